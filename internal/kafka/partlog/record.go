package partlog

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/klauspost/compress/s2"
)

// A record's value is a part of a message, or its end. Numbers are uvarints.
//
//	| 'p' | block                                   |
//	| 'm' | number of parts | their offsets | block |
//
// Each block is some of the message, compressed by S2.
const (
	partRecord = 'p'
	endRecord  = 'm'
)

// MaxMessage is the most bytes in a message.
const MaxMessage = 1<<31 - 1

var errForeign = errors.New("it is not one of danf's messages; does another program write to this topic?")

type record struct {
	end   bool
	parts []int64
	data  []byte // the block of one that has been read
}

// appendHead appends what comes before the block.
func (r record) appendHead(dst []byte) []byte {
	if !r.end {
		return append(dst, partRecord)
	}
	dst = binary.AppendUvarint(append(dst, endRecord), uint64(len(r.parts)))
	for _, offset := range r.parts {
		dst = binary.AppendUvarint(dst, uint64(offset))
	}
	return dst
}

func parseRecord(value []byte) (record, error) {
	if len(value) == 0 || value[0] != partRecord && value[0] != endRecord {
		return record{}, errForeign
	}
	r := record{end: value[0] == endRecord, data: value[1:]}
	if !r.end {
		return r, nil
	}
	count, ok := r.number()
	for ; ok && count > 0; count-- {
		var offset int64
		offset, ok = r.number()
		r.parts = append(r.parts, offset)
	}
	if !ok {
		return record{}, errForeign
	}
	return r, nil
}

// number takes a number off the front of the data.
func (r *record) number() (int64, bool) {
	x, n := binary.Uvarint(r.data)
	r.data = r.data[max(n, 0):]
	return int64(x), n > 0 && int64(x) >= 0
}

// decompress returns what some blocks hold, joined.
func decompress(blocks [][]byte) ([]byte, error) {
	size := 0
	for _, block := range blocks {
		n, err := s2.DecodedLen(block)
		if size += n; err != nil || n > requestBytes || size > MaxMessage {
			return nil, errForeign
		}
	}
	message := make([]byte, 0, size)
	for _, block := range blocks {
		plain, err := s2.Decode(message[len(message):size], block)
		if err != nil {
			return nil, fmt.Errorf("%w (%w)", errForeign, err)
		}
		message = message[:len(message)+len(plain)]
	}
	return message, nil
}
