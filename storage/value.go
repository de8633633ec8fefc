package storage

import (
	"encoding/binary"
	"errors"

	"github.com/cespare/xxhash/v2"
	"github.com/dgraph-io/badger/v4"
)

// In Badger, each value has an entry, and a long one also has pieces:
//
//	'e' key           → | size: 8 | checksum: 8 | the value, if size <= inlineSize |
//	'p' key | i: 4 |  → | bytes i*pieceSize and on of the value                     |
//
// Numbers are big-endian. Entries stay small because a commit reads those that it
// replaces.
const (
	entryPrefix = "e"
	piecePrefix = "p"
	entrySize   = 16
	inlineSize  = 1 << 10
	pieceSize   = 256 << 10
)

// entry describes a value. The zero entry describes the absence of one.
type entry struct {
	size, checksum uint64
	inline         []byte
}

func newEntry(key string, value []byte) entry {
	e := entry{size: uint64(len(value)), checksum: checksum(key, value)}
	if e.pieces() == 0 {
		e.inline = value
	}
	return e
}

func checksum(key string, value []byte) uint64 {
	var d xxhash.Digest
	d.ResetWithSeed(xxhash.Sum64String(key))
	_, _ = d.Write(value) // it never fails
	return d.Sum64()
}

func (e entry) pieces() int {
	if e.size <= inlineSize {
		return 0
	}
	return int((e.size-1)/pieceSize) + 1
}

func (e entry) encode() []byte {
	b := make([]byte, 0, entrySize+len(e.inline))
	b = binary.BigEndian.AppendUint64(b, e.size)
	b = binary.BigEndian.AppendUint64(b, e.checksum)
	return append(b, e.inline...)
}

func entryKey(key string) []byte { return []byte(entryPrefix + key) }

func pieceKey(key string, i int) []byte {
	return binary.BigEndian.AppendUint32([]byte(piecePrefix+key), uint32(i))
}

func decodeEntry(key string, item *badger.Item) (entry, error) {
	b, err := item.ValueCopy(nil)
	if err != nil {
		return entry{}, err
	}
	if len(b) < entrySize {
		return entry{}, damaged("the entry of %q is cut short", key)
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
	e, err = decodeEntry(key, item)
	return e, true, err
}

// readValue returns the value that e describes, which is never nil.
func readValue(txn *badger.Txn, key string, e entry) ([]byte, error) {
	value := e.inline
	for i := range e.pieces() {
		item, err := txn.Get(pieceKey(key, i))
		if err == nil {
			err = item.Value(func(piece []byte) error {
				value = append(value, piece...)
				return nil
			})
		}
		if err != nil {
			return nil, damaged("read piece %d of %q: %v", i, key, err)
		}
	}
	if checksum(key, value) != e.checksum {
		return nil, damaged("the checksum of %q does not match", key)
	}
	return value, nil
}
