// Package persist lays values out in the store. It has three ways, by the size of what
// is stored and how often it changes:
//
//   - [Put] and [Get] keep a small struct under one key.
//   - The Append functions and [Reader] write and read the fields of records that come
//     by the million. Numbers are as in encoding/binary, little-endian where fixed.
//   - A [Journal] keeps a large table whose small rows change often.
package persist

import (
	"bytes"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"

	"danf/storage"
)

// AppendUint64 appends v in eight bytes.
func AppendUint64(dst []byte, v uint64) []byte { return binary.LittleEndian.AppendUint64(dst, v) }

// AppendBytes appends v after its length.
func AppendBytes[T string | []byte](dst []byte, v T) []byte {
	return append(binary.AppendUvarint(dst, uint64(len(v))), v...)
}

var errShort = errors.New("the record ends early")

// Reader takes fields off the front of a record. Past the end it returns zeros
// and remembers the fault, so that a caller checks Err once.
type Reader struct {
	data []byte
	err  error
}

// NewReader returns a reader of data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// More reports whether there is anything left to read.
func (r *Reader) More() bool { return len(r.data) > 0 }

// Len returns how many bytes are left.
func (r *Reader) Len() int { return len(r.data) }

// Rest returns what is left to read, without taking it.
func (r *Reader) Rest() []byte { return r.data }

// Err reports whether a read went past the end.
func (r *Reader) Err() error { return r.err }

// Take reads n bytes. The result is part of the record.
func (r *Reader) Take(n uint64) []byte {
	if n > uint64(len(r.data)) {
		r.data, r.err = nil, errShort
		return nil
	}
	field := r.data[:n:n]
	r.data = r.data[n:]
	return field
}

// Byte reads one byte.
func (r *Reader) Byte() byte {
	if field := r.Take(1); field != nil {
		return field[0]
	}
	return 0
}

// Uint64 reads what [AppendUint64] wrote.
func (r *Reader) Uint64() uint64 {
	if field := r.Take(8); field != nil {
		return binary.LittleEndian.Uint64(field)
	}
	return 0
}

// Uvarint reads what [binary.AppendUvarint] wrote.
func (r *Reader) Uvarint() uint64 {
	v, n := binary.Uvarint(r.data)
	if n <= 0 {
		r.data, r.err = nil, errShort
		return 0
	}
	r.data = r.data[n:]
	return v
}

// Varint reads what [binary.AppendVarint] wrote.
func (r *Reader) Varint() int64 {
	v := r.Uvarint()
	return int64(v>>1) ^ -int64(v&1)
}

// Bytes reads what [AppendBytes] wrote. The result is part of the record.
func (r *Reader) Bytes() []byte { return r.Take(r.Uvarint()) }

// Put stores a small structure, off the hot path, with encoding/gob. Gob keeps
// floats and strings exact and goes by the names of exported fields: a field may
// be added, but renaming one loses its data. So v is a struct that exists only to be
// stored, and a test pins its fields with package persisttest.
func Put(b *storage.Batch, key string, v any) error {
	data, err := Encode(v)
	if err != nil {
		return fmt.Errorf("encode %s: %w", key, err)
	}
	b.Put(key, data)
	return nil
}

// Get reads what [Put] stored into v, which must be zero, since gob leaves zero
// fields out. It reports whether the key was there.
func Get(r storage.Reader, key string, v any) (bool, error) {
	data, err := r.Get(key)
	if err != nil || data == nil {
		return false, err
	}
	if err := Decode(data, v); err != nil {
		return false, Damaged(key, err)
	}
	return true, nil
}

// Damaged reports a stored value that makes no sense.
func Damaged(key string, cause error) error {
	return fmt.Errorf("%w: %s: %w", storage.ErrDamaged, key, cause)
}

// Encode returns a value in gob.
func Encode(v any) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(v)
	return data.Bytes(), err
}

// Decode reads what Encode wrote into v.
func Decode(data []byte, v any) error { return gob.NewDecoder(bytes.NewReader(data)).Decode(v) }
