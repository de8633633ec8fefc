package storage

import (
	"bytes"
	"errors"
	"io/fs"
	"os"
	"path/filepath"
	"sync"

	"danf/internal/disk"
)

// blobs holds the long values. A blob is written once and never changed. The
// methods are safe for concurrent use.
type blobs interface {
	write(name string, value []byte) error
	// sync makes the blobs that were written durable.
	sync() error
	read(name string) ([]byte, error)
	remove(name string) error
}

// blobFiles is a directory with a file for each blob.
type blobFiles string

func (dir blobFiles) path(name string) string { return filepath.Join(string(dir), name) }

func (dir blobFiles) write(name string, value []byte) error {
	return writeSynced(dir.path(name), value)
}
func (dir blobFiles) sync() error                      { return disk.SyncDirectory(string(dir)) }
func (dir blobFiles) read(name string) ([]byte, error) { return os.ReadFile(dir.path(name)) }
func (dir blobFiles) remove(name string) error         { return os.Remove(dir.path(name)) }

// sweep removes the files that are not in use: those of an unfinished commit, and
// those that a crash or a snapshot kept from being removed.
func (dir blobFiles) sweep(used map[string]bool) error {
	if err := os.MkdirAll(string(dir), 0o750); err != nil {
		return err
	}
	files, err := os.ReadDir(string(dir))
	for _, f := range files {
		if !used[f.Name()] {
			err = errors.Join(err, dir.remove(f.Name()))
		}
	}
	return err
}

// blobMap keeps blobs in memory.
type blobMap struct{ values sync.Map }

func (m *blobMap) write(name string, value []byte) error {
	m.values.Store(name, bytes.Clone(value))
	return nil
}

func (m *blobMap) sync() error { return nil }

func (m *blobMap) read(name string) ([]byte, error) {
	value, ok := m.values.Load(name)
	if !ok {
		return nil, fs.ErrNotExist
	}
	return bytes.Clone(value.([]byte)), nil
}

func (m *blobMap) remove(name string) error {
	m.values.Delete(name)
	return nil
}
