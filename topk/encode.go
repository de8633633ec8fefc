package topk

import (
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
)

// A tracker is stored in pieces, so that a caller can write only the keys that
// changed, under names of its own:
//
//	stream  format (1 byte) | time (8) | days (4) | series
//	key     series
//	series  sum, day errors, short errors (4 each) | which counts and then which
//	        excesses are not zero (5, a bit each; the last bit marks a common
//	        key) | those (uvarint each)
const (
	format      = 1
	streamBytes = 13
	seriesBytes = 17
	commonBit   = 1 << 39
)

var errEncoding = errors.New("topk: not a tracker's state, or from a newer version")

// AppendStream appends the part of the tracker's state that belongs to no key.
func (t *Tracker) AppendStream(dst []byte) []byte {
	dst = binary.LittleEndian.AppendUint64(append(dst, format), uint64(t.now))
	return t.stream.append(appendFloat(dst, t.days))
}

// AppendKey appends a key's state, or nothing if the key is unknown.
func (t *Tracker) AppendKey(dst []byte, key uint32) []byte {
	if s := (series{}); t.read(key, &s) {
		return s.append(dst)
	}
	return dst
}

// LoadKey restores what AppendKey wrote, under any key.
func (t *Tracker) LoadKey(key uint32, data []byte) error {
	var s series
	if err := s.load(data); err != nil {
		return err
	}
	t.replace(key, &s)
	return nil
}

// LoadStream restores what AppendStream wrote.
func (t *Tracker) LoadStream(data []byte) error {
	if len(data) < streamBytes || data[0] != format {
		return errEncoding
	}
	t.now, t.days = int64(binary.LittleEndian.Uint64(data[1:])), readFloat(data[9:])
	return t.stream.load(data[streamBytes:])
}

func (s *series) append(dst []byte) []byte {
	dst = appendFloat(appendFloat(appendFloat(dst, s.sum), s.dayErrors), s.shortErrors)
	mask := len(dst)
	dst = append(dst, 0, 0, 0, 0, 0)
	var present uint64
	if s.common {
		present = commonBit
	}
	for i, count := range s.counts {
		if count != 0 {
			dst, present = binary.AppendUvarint(dst, uint64(count)), present|1<<i
		}
	}
	for i, x := range s.excess {
		if x != 0 {
			dst, present = binary.AppendUvarint(dst, uint64(x)), present|1<<(blocks+i)
		}
	}
	binary.LittleEndian.PutUint32(dst[mask:], uint32(present))
	dst[mask+4] = byte(present >> 32)
	return dst
}

func (s *series) load(data []byte) error {
	if len(data) < seriesBytes {
		return errEncoding
	}
	*s = series{learned: learned{sum: readFloat(data), dayErrors: readFloat(data[4:]), shortErrors: readFloat(data[8:])}}
	present := uint64(binary.LittleEndian.Uint32(data[12:])) | uint64(data[16])<<32
	s.common, present = present&commonBit != 0, present&^commonBit
	for data = data[seriesBytes:]; present != 0; present &= present - 1 {
		x, n := binary.Uvarint(data)
		switch i := bits.TrailingZeros64(present); {
		case n <= 0 || i >= blocks+remembered:
			return errEncoding
		case i < blocks:
			s.counts[i] = uint32(x)
		default:
			s.excess[i-blocks] = tiny(x)
		}
		data = data[n:]
	}
	if len(data) > 0 {
		return errEncoding
	}
	return nil
}

func appendFloat(dst []byte, x float32) []byte {
	return binary.LittleEndian.AppendUint32(dst, math.Float32bits(x))
}

func readFloat(data []byte) float32 { return math.Float32frombits(binary.LittleEndian.Uint32(data)) }
