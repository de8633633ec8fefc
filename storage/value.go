package storage

import (
	"encoding/binary"
	"errors"
	"fmt"
	"io/fs"

	"github.com/cespare/xxhash/v2"
	"github.com/dgraph-io/badger/v4"
)

// In Badger, each key has an entry, of big-endian numbers:
//
//	'e' key → | size: 8 | checksum: 8 | the value, or the name of the blob that holds it |
//
// The prefix keeps keys clear of those that Badger reserves.
const (
	entryPrefix = "e"
	entrySize   = 16
	inlineSize  = 8 << 10 // a longer value is a blob
)

// entry describes a value. The zero entry describes the absence of one.
type entry struct {
	size, checksum uint64
	rest           []byte
}

func checksum(key string, value []byte) uint64 {
	var d xxhash.Digest
	d.ResetWithSeed(xxhash.Sum64String(key))
	_, _ = d.Write(value) // it never fails
	return d.Sum64()
}

// blob returns the blob that holds the value, if one does.
func (e entry) blob() (_ blob, ok bool) {
	if e.size <= inlineSize {
		return blob{}, false
	}
	return decodeBlob(e.rest), true
}

func (e entry) encode() []byte {
	b := make([]byte, 0, entrySize+len(e.rest))
	b = binary.BigEndian.AppendUint64(b, e.size)
	b = binary.BigEndian.AppendUint64(b, e.checksum)
	return append(b, e.rest...)
}

func entryKey(key string) []byte { return []byte(entryPrefix + key) }

func keyOf(item *badger.Item) string { return string(item.Key()[len(entryPrefix):]) }

func decodeEntry(item *badger.Item) (entry, error) {
	b, err := item.ValueCopy(nil)
	if err != nil {
		return entry{}, err
	}
	if len(b) < entrySize {
		return entry{}, damaged("the entry of %q is cut short", keyOf(item))
	}
	return entry{binary.BigEndian.Uint64(b), binary.BigEndian.Uint64(b[8:]), b[entrySize:]}, nil
}

func readEntry(txn *badger.Txn, key string) (e entry, found bool, err error) {
	item, err := txn.Get(entryKey(key))
	if errors.Is(err, badger.ErrKeyNotFound) {
		return entry{}, false, nil
	} else if err != nil {
		return entry{}, false, err
	}
	e, err = decodeEntry(item)
	return e, true, err
}

// readValue returns the value that e describes, which is never nil.
func (s *Store) readValue(key string, e entry) (value []byte, err error) {
	value = e.rest
	if b, ok := e.blob(); ok {
		value, err = s.blobs.read(b, int(e.size))
		if errors.Is(err, fs.ErrNotExist) {
			return nil, damaged("the file of %q, %s/%s, is missing", key, blobsName, b.file)
		} else if err != nil {
			return nil, fmt.Errorf("read %q: %w", key, err)
		}
	}
	if checksum(key, value) != e.checksum {
		return nil, damaged("the checksum of %q does not match", key)
	}
	return value, nil
}
