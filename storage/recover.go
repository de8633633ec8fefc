package storage

import (
	"errors"
	"fmt"
	"io/fs"
	"math"
	"os"
	"path/filepath"

	"github.com/dgraph-io/badger/v4"
	"github.com/dgraph-io/badger/v4/options"
	"github.com/dgraph-io/badger/v4/table"
	"github.com/dgraph-io/ristretto/v2/z"
)

const manifestName = badger.ManifestFilename

// openBadger opens Badger's files, whichever way their last user ended.
func openBadger(dir string) (*badger.DB, error) {
	if err := removeEmptyLogs(dir); err != nil {
		return nil, err
	}
	opts := badgerOptions(dir)
	err := checkTables(opts)
	var db *badger.DB
	if err == nil {
		db, err = badger.OpenManaged(opts)
	}
	if err != nil && !errors.Is(err, fs.ErrPermission) {
		err = damaged("%v", err)
	}
	return db, err
}

// removeEmptyLogs removes the logs that a crash caught as they were being created
// or deleted. Badger refuses to open with one.
func removeEmptyLogs(dir string) error {
	entries, err := os.ReadDir(dir)
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	}
	for _, e := range entries {
		if ext := filepath.Ext(e.Name()); ext != ".mem" && ext != ".vlog" {
			continue
		}
		if info, statErr := e.Info(); statErr == nil && info.Size() == 0 {
			err = errors.Join(err, os.Remove(filepath.Join(dir, e.Name())))
		}
	}
	return err
}

// checkTables reads every table before Badger does. Badger would panic over a
// damaged one in a goroutine of its own, or compact it away.
func checkTables(opts badger.Options) error {
	f, err := os.Open(filepath.Join(opts.Dir, manifestName))
	if errors.Is(err, fs.ErrNotExist) {
		return nil
	} else if err != nil {
		return err
	}
	defer f.Close()
	manifest, _, err := badger.ReplayManifestFile(f, opts.ExternalMagicVersion, opts)
	if err != nil {
		return err
	}
	for id := range manifest.Tables {
		if err := checkTable(table.NewFilename(id, opts.Dir)); err != nil {
			return fmt.Errorf("table %s: %w", table.IDToFilename(id), err)
		}
	}
	return nil
}

func checkTable(path string) (err error) {
	file, err := z.OpenMmapFile(path, os.O_RDONLY, 0)
	if err != nil {
		return err
	}
	defer func() {
		if recover() != nil {
			err = errors.New("its index is not readable")
		}
	}()
	t, err := table.OpenTable(file, table.Options{ReadOnly: true, Compression: options.None})
	if err != nil {
		return errors.New("its index does not match its checksum")
	}
	defer t.Close(-1)
	if t.VerifyChecksum() != nil {
		return errors.New("a block does not match its checksum")
	}
	return nil
}

func (s *Store) verify() error {
	snapshot := s.Snapshot()
	defer snapshot.Close()
	return snapshot.scanAll(func(string, []byte) error { return nil })
}

// undo hides what an unfinished commit wrote, under a new commit that puts back
// the last finished one's values. A crash in it only leaves more to undo.
func (s *Store) undo() error {
	written := s.db.MaxVersion()
	if written <= s.head.commit {
		return nil
	}
	txn := s.db.NewTransactionAt(math.MaxUint64, false)
	defer txn.Discard()
	it := txn.NewIterator(badger.IteratorOptions{AllVersions: true, SinceTs: s.head.commit})
	defer it.Close()
	return s.commitAs(written+1, func(w *writer) error {
		for it.Rewind(); it.Valid(); it.Next() {
			key := it.Item().KeyCopy(nil)
			var value []byte
			item, err := w.before.Get(key)
			if err == nil {
				value, err = item.ValueCopy(nil)
			}
			if err != nil && !errors.Is(err, badger.ErrKeyNotFound) {
				return err
			}
			if err := w.write(key, value); err != nil {
				return err
			}
		}
		return nil
	})
}
