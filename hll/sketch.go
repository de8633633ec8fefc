package hll

import (
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/axiomhq/hyperloglog"
)

// A dense sketch of axiomhq/hyperloglog keeps its registers private, but shows
// them in its binary form:
//
//	| 2 | precision | 0 | 0 | register count, 4 bytes big-endian | registers |
const (
	sketchVersion = 2
	sketchHeader  = 8
)

// Sketch returns a copy of c as a sketch of axiomhq/hyperloglog, whose
// MarshalBinary is the form in which to store or send a counter. It fails if c
// has a length or a value that no counter can have.
func (c Counter) Sketch() (*hyperloglog.Sketch, error) {
	data := make([]byte, 0, sketchHeader+len(c))
	data = append(data, sketchVersion, byte(c.Precision()), 0, 0)
	data = binary.BigEndian.AppendUint32(data, uint32(len(c)))
	sketch := new(hyperloglog.Sketch)
	if err := sketch.UnmarshalBinary(append(data, c...)); err != nil {
		return nil, fmt.Errorf("hll: make a sketch of %d registers: %w", len(c), err)
	}
	return sketch, nil
}

// FromSketch returns a copy of the registers of a sketch, sparse or dense. It
// fails if the sketch's precision is above [MaxPrecision].
func FromSketch(sketch *hyperloglog.Sketch) (Counter, error) {
	if sketch == nil {
		return nil, errors.New("hll: read sketch: it is nil")
	}
	data, err := sketch.MarshalBinary()
	if err != nil {
		return nil, fmt.Errorf("hll: read sketch: %w", err)
	}
	c, err := New(int(data[1]))
	if err != nil {
		return nil, err
	}
	// Merging into a dense sketch is the library's only way to unpack a sparse one.
	dense, err := c.Sketch()
	if err == nil {
		err = dense.Merge(sketch)
	}
	if err == nil {
		data, err = dense.MarshalBinary()
	}
	if err != nil {
		return nil, fmt.Errorf("hll: read sketch: %w", err)
	}
	copy(c, data[sketchHeader:])
	return c, nil
}
