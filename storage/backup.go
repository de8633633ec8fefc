package storage

import (
	"bufio"
	"bytes"
	"cmp"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
)

// A backup is a gzip stream of a first line and then, in the order of their keys,
// records up to its end:
//
//	danf backup, format 2\n
//	| key's size: uvarint | key | value's size: uvarint | value | ...
const backupLine = "danf backup, format %d\n"

// Backup writes the snapshot to w, for [Restore]. Commits go on meanwhile.
func (sn *Snapshot) Backup(w io.Writer) error {
	return sn.BackupOf(w, func(string) bool { return true })
}

// BackupOf is Backup for only the keys that are wanted. The others' values are not read.
func (sn *Snapshot) BackupOf(w io.Writer, wanted func(key string) bool) error {
	zw, _ := gzip.NewWriterLevel(w, gzip.BestSpeed) // the level is valid
	if _, err := fmt.Fprintf(zw, backupLine, sn.head.format); err != nil {
		return err
	}
	put := func(key string, value []byte) error {
		return cmp.Or(writeField(zw, []byte(key)), writeField(zw, value))
	}
	write := sn.reading(put)
	if mirror := sn.store.opts.Mirror; mirror != nil {
		write = sn.reading(func(key string, value []byte) error { return mirror.Expand(key, value, put) })
	}
	err := sn.scanAll(func(key string, e entry) error {
		if !wanted(key) {
			return nil
		}
		return write(key, e)
	})
	if err != nil {
		return fmt.Errorf("back up state: %w", err)
	}
	return zw.Close()
}

func writeField(w io.Writer, field []byte) error {
	if _, err := w.Write(binary.AppendUvarint(nil, uint64(len(field)))); err != nil {
		return err
	}
	_, err := w.Write(field)
	return err
}

// Restore makes the state in dir from a backup. It refuses a directory that holds
// state already, and one that it fails in is left holding none.
func Restore(dir string, backup io.Reader) error {
	r, version, err := openBackup(backup)
	if err != nil {
		return err
	}
	s, err := Open(dir, Options{})
	if err != nil {
		return err
	}
	if !s.head.empty() {
		return errors.Join(fmt.Errorf("%s holds state already; restore into a new directory", dir), s.Close())
	}
	err = s.commit(func(w *writer) error {
		w.head.format = version
		return readBackup(r, w.change)
	})
	return errors.Join(err, s.Close())
}

// CheckBackup reads a backup to its end, and reports whether it is whole.
func CheckBackup(backup io.Reader) error {
	r, _, err := openBackup(backup)
	if err != nil {
		return err
	}
	return readBackup(r, func(string, []byte) error { return nil })
}

func openBackup(backup io.Reader) (r *bufio.Reader, version int, err error) {
	zr, err := gzip.NewReader(backup)
	if err == nil {
		r = bufio.NewReader(zr)
		_, err = fmt.Fscanf(r, backupLine, &version)
	}
	if err != nil {
		return nil, 0, fmt.Errorf("this is not a backup of danf's state: %w", err)
	}
	if version > format {
		return nil, 0, newerFormat(version)
	}
	return r, version, nil
}

// readBackup relies on gzip's own checksum and length, which it checks at the end.
func readBackup(r *bufio.Reader, put func(key string, value []byte) error) error {
	for {
		_, err := r.Peek(1)
		if err == io.EOF {
			return nil
		}
		key, keyErr := readField(r)
		value, valueErr := readField(r)
		if err := cmp.Or(err, keyErr, valueErr); err != nil {
			return fmt.Errorf("the backup is damaged or cut short: %w", err)
		}
		if err := put(string(key), value); err != nil {
			return err
		}
	}
}

func readField(r *bufio.Reader) ([]byte, error) {
	size, err := binary.ReadUvarint(r)
	if err != nil {
		return nil, err
	}
	// The buffer grows as bytes arrive, since a damaged size could be anything.
	field := bytes.NewBuffer([]byte{})
	_, err = io.CopyN(field, r, int64(min(size, math.MaxInt64)))
	return field.Bytes(), err
}
