package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

func read(t *testing.T, path string) string {
	t.Helper()
	text, err := os.ReadFile(filepath.Join("../..", path))
	if err != nil {
		t.Fatal(err)
	}
	return strings.ReplaceAll(string(text), "\r\n", "\n")
}

func TestReferenceListsEveryCommandAndSetting(t *testing.T) {
	root := newRoot(&app{})
	commands := "| command | does |\n|---|---|\n"
	for _, cmd := range root.Commands() {
		commands += fmt.Sprintf("| `danf %s` | %s |\n", strings.NewReplacer(" [flags]", "", "|", `\|`).Replace(cmd.Use), cmd.Short)
	}
	got := read(t, "docs/reference.md")
	want := got
	for name, table := range map[string]string{"commands": commands, "settings": allSettings(root).Reference()} {
		start := "<!-- " + name + " -->\n"
		want = regexp.MustCompile("(?s)"+start+".*?<!-- end -->").ReplaceAllLiteralString(want, start+table+"<!-- end -->")
	}
	if *update {
		if err := os.WriteFile("../../docs/reference.md", []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	} else if got != want {
		t.Error("docs/reference.md is out of date; run: go test ./cmd/danf -run Reference -update")
	}
}

// manual returns the paths of the README and of every page.
func manual(t *testing.T) []string {
	t.Helper()
	pages, err := filepath.Glob("../../docs/*.md")
	if err != nil {
		t.Fatal(err)
	}
	for i, page := range pages {
		pages[i] = "docs/" + filepath.Base(page)
	}
	return append(pages, "README.md")
}

func TestManualsLinksLeadSomewhere(t *testing.T) {
	link := regexp.MustCompile(`\]\(([^):#]*)(?:#([^)]*))?\)`)
	for _, page := range manual(t) {
		for _, m := range link.FindAllStringSubmatch(read(t, page), -1) {
			target := page
			if m[1] != "" {
				target = filepath.Join(filepath.Dir(page), m[1])
			}
			if _, err := os.Stat(filepath.Join("../..", target)); err != nil {
				t.Errorf("%s: %v", page, err)
			} else if heading := `(?im)^#+ ` + strings.ReplaceAll(m[2], "-", `\W+`) + `$`; m[2] != "" && !regexp.MustCompile(heading).MatchString(read(t, target)) {
				t.Errorf("%s: %s has no heading %s", page, target, m[2])
			}
		}
	}
}

func TestManualUsesOnlyFlagsThatExist(t *testing.T) {
	root := newRoot(&app{})
	use, flag := regexp.MustCompile("danf ([a-z]+) ([^`|#\n]*)"), regexp.MustCompile(`--([a-z-]+)`)
	for _, page := range manual(t) {
		for _, m := range use.FindAllStringSubmatch(read(t, page), -1) {
			cmd, _, err := root.Find(m[1:2])
			if err != nil {
				continue // a sentence about danf
			}
			own, _, _ := strings.Cut(m[2], "&&")
			for _, f := range flag.FindAllStringSubmatch(own, -1) {
				if cmd.Flag(f[1]) == nil && f[1] != "help" {
					t.Errorf("%s: danf %s has no %s", page, m[1], f[0])
				}
			}
		}
	}
}
