package main

import (
	"flag"
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"
)

var update = flag.Bool("update", false, "rewrite the expected output in testdata, and the reference")

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"danf": main})
}

func TestScripts(t *testing.T) {
	testscript.Run(t, testscript.Params{
		Dir:           "testdata/script",
		UpdateScripts: *update,
		Setup: func(env *testscript.Env) error {
			env.Setenv("DATA", os.Getenv("DANF_DATA"))
			return nil
		},
		// [data] guards the lines that need the public data sets.
		Condition: func(cond string) (bool, error) {
			return cond == "data" && os.Getenv("DANF_DATA") != "", nil
		},
	})
}
