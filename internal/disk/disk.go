// Package disk makes changes to a directory last through a power cut.
package disk

import (
	"cmp"
	"os"
	"runtime"
)

// SyncDirectory flushes a directory's entries, as a new or renamed file needs. It
// does nothing on Windows, which cannot.
func SyncDirectory(path string) error {
	if runtime.GOOS == "windows" {
		return nil
	}
	f, err := os.Open(path)
	if err != nil {
		return err
	}
	return cmp.Or(f.Sync(), f.Close())
}
