package deploy

import (
	"os"
	"testing"

	"golang.org/x/tools/go/packages"
)

// Checking types from source takes a tenth of the time of building for a platform.
func TestTheProgramIsWellTypedOnOtherPlatforms(t *testing.T) {
	const fromSource = packages.NeedImports | packages.NeedDeps | packages.NeedTypes | packages.NeedSyntax
	for _, platform := range []struct{ os, arch string }{{"darwin", "arm64"}, {"windows", "amd64"}} {
		env := append(os.Environ(), "GOOS="+platform.os, "GOARCH="+platform.arch, "CGO_ENABLED=0")
		loaded, err := packages.Load(&packages.Config{Mode: fromSource, Env: env}, "danf/...")
		if err != nil || len(loaded) == 0 {
			t.Fatalf("%v: loaded %d packages: %v", platform, len(loaded), err)
		}
		for p := range packages.Postorder(loaded) {
			for _, err := range p.Errors {
				t.Errorf("%v: %v", platform, err)
			}
		}
	}
}
