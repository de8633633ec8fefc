package hll

import (
	"encoding/binary"
	"fmt"
	"math/bits"

	metro "github.com/dgryski/go-metro"
)

// The precision of a counter is log₂ of the number of its registers.
const (
	MinPrecision = 4
	MaxPrecision = 16
)

// seed is the one that axiomhq/hyperloglog gives to MetroHash64.
const seed = 1337

// A Counter is the registers of a HyperLogLog counter, one byte each. Any
// zeroed slice of 2^precision bytes is an empty counter, so that many can
// share one array. Methods that only read it may run concurrently.
type Counter []byte

// New returns an empty counter of 2^precision registers.
func New(precision int) (Counter, error) {
	if precision < MinPrecision || precision > MaxPrecision {
		return nil, fmt.Errorf("hll: precision %d is outside %d..%d", precision, MinPrecision, MaxPrecision)
	}
	return make(Counter, 1<<precision), nil
}

// Hash returns the hash of an item, for [Counter.Add] and [Locate].
func Hash(item []byte) uint64 { return metro.Hash64(item, seed) }

// HashUint64 returns the hash of x's eight bytes, least significant first.
func HashUint64(x uint64) uint64 {
	var item [8]byte
	binary.LittleEndian.PutUint64(item[:], x)
	return Hash(item[:])
}

// Locate returns the register that a hash falls in, which is its first
// precision bits, and the value it offers that register, which is the position
// of the first 1 among the other bits: from 1 to 65 − precision.
func Locate(hash uint64, precision int) (register int, value uint8) {
	rest := hash<<precision | 1<<(precision-1)
	return int(hash >> (64 - precision)), uint8(bits.LeadingZeros64(rest)) + 1
}

// Precision returns log₂ of the number of registers.
func (c Counter) Precision() int { return bits.TrailingZeros(uint(len(c))) }

// Add counts the item with the given hash, and reports whether c changed.
func (c Counter) Add(hash uint64) bool {
	register, value := Locate(hash, c.Precision())
	if value <= c[register] {
		return false
	}
	c[register] = value
	return true
}

// Union makes c count the items of other too, and reports whether c changed.
// Registers are independent, so it also works on the same run of registers cut
// from each of two counters. It panics if the lengths differ.
func (c Counter) Union(other Counter) bool {
	if len(c) != len(other) {
		panic("hll: union of counters of different lengths")
	}
	return union(c, other)
}
