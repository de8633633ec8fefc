package main

import "github.com/spf13/pflag"

// stateDir is the setting that names the state's directory.
type stateDir string

func (d *stateDir) Flags(fs *pflag.FlagSet) {
	fs.StringVar((*string)(d), "state", "", "`directory` that holds the state; one process may use it at a time")
}
