package danf

import (
	"cmp"
	"fmt"
	"runtime"

	"danf/hll"
)

// A Node is a stable identity, chosen by the caller: a small integer serves as
// well as a hash. It is counted as [hll.HashUint64] of its value.
type Node uint64

// An Arc leads from one node to another, and reach follows it that way.
type Arc struct{ From, To Node }

// MaxDepth is the greatest [Config.Depth].
const MaxDepth = 255

// Config shapes a [Graph]. A zero field takes its default.
type Config struct {
	// Depth is the greatest radius of the balls that are counted; 3 by default.
	// Memory and the time of a rebuild grow in proportion to it, and the time of
	// an update faster, since a change travels that far.
	Depth int

	// Precision is log₂ of the registers in a counter, from 4 to 16; 8 by default,
	// for a standard error of 6.5%. Two more halve the error, for four times the
	// memory and time.
	Precision int

	// Workers is the most goroutines that Refresh and Exact use; GOMAXPROCS by
	// default. It changes no result.
	Workers int
}

func (c Config) resolved() (Config, error) {
	c.Depth = cmp.Or(c.Depth, 3)
	c.Precision = cmp.Or(c.Precision, 8)
	c.Workers = cmp.Or(c.Workers, runtime.GOMAXPROCS(0))
	switch {
	case c.Depth < 1 || c.Depth > MaxDepth:
		return c, fmt.Errorf("danf: depth %d is outside 1..%d", c.Depth, MaxDepth)
	case c.Precision < hll.MinPrecision || c.Precision > hll.MaxPrecision:
		return c, fmt.Errorf("danf: precision %d is outside %d..%d", c.Precision, hll.MinPrecision, hll.MaxPrecision)
	case c.Workers < 0:
		return c, fmt.Errorf("danf: workers %d is negative", c.Workers)
	}
	return c, nil
}
