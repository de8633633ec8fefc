package danf

import "danf/hll"

// counters holds the history: for each level t from 1 to the depth, the counters
// of the balls of radius t.
//
// A node's counter at a level is either stored in a row, or derived when it is
// needed from its out-neighbours' counters one level down:
//
//   - Level 0 is the node alone, which is one register: its seed.
//   - Level 1 is stored for the nodes of the cover where that pays. Seeds are always
//     at hand, so any other node can derive it.
//   - Deeper levels are stored for the cover. Every neighbour of any other node is
//     in the cover.
//
// So deriving never goes more than two arcs deep.
type counters struct {
	precision int
	seeds     []mark        // by slot
	hints     []hint        // by slot
	first     rows          // of level 1
	deep      rows          // of all deeper levels
	levels    []paged[byte] // levels[t] has the rows of level t
}

// rows hands out the rows of a level. No node has row 0, which stays empty.
type rows struct {
	of   []uint32 // by slot, or 0 for a counter that is derived
	free []uint32
	last uint32
}

// A mark is a register and a value for it. It is the whole counter of a single
// node, and the unit of what travelers carry. It is a word rather than a struct so
// that it moves in one instruction:
//
//	| register, 16 bits | 7 unused | lost | value, 8 bits |
type mark uint32

// lost says, in a traveler, that the value may have gone rather than come.
const lost mark = 1 << 8

func newMark(register int, value uint8) mark { return mark(register)<<16 | mark(value) }

func (m mark) register() uint16 { return uint16(m >> 16) }
func (m mark) value() uint8     { return uint8(m) }
func (m mark) isLoss() bool     { return m&lost != 0 }

// raise takes the maximum in 32 bits, where Go does it without a branch.
func (m mark) raise(c hll.Counter) {
	c[m.register()] = uint8(max(uint32(c[m.register()]), uint32(m.value())))
}

func newCounters(cfg Config) counters {
	c := counters{precision: cfg.Precision, levels: make([]paged[byte], cfg.Depth+1)}
	c.admit(0, 0)
	return c
}

// admit prepares for a new node in slot v.
func (c *counters) admit(v slot, id Node) {
	n := int(v) + 1
	c.seeds, c.hints = extend(c.seeds, n), extend(c.hints, n)
	c.first.of, c.deep.of = extend(c.first.of, n), extend(c.deep.of, n)
	c.seeds[v] = newMark(hll.Locate(hll.HashUint64(uint64(id)), c.precision))
}

func (c *counters) registers() int { return 1 << c.precision }

func (c *counters) rows(t int) *rows {
	if t == 1 {
		return &c.first
	}
	return &c.deep
}

// A level is a view of one level's stored counters, for a loop to hold.
type level struct {
	rowOf     []uint32
	memory    paged[byte]
	precision uint
}

func (c *counters) level(t int) level { return level{c.rows(t).of, c.levels[t], uint(c.precision)} }

func (l *level) row(r uint32) hll.Counter {
	return l.memory.run(uint(r)<<(l.precision&31), 1<<(l.precision&31))
}

// part returns the registers of a row from lo to hi.
func (l *level) part(r, lo, hi uint32) hll.Counter {
	return l.memory.run(uint(r)<<(l.precision&31)+uint(lo), uint(hi-lo))
}

func (l *level) register(r uint32, j uint16) *uint8 {
	return l.memory.at(uint(r)<<(l.precision&31) + uint(j))
}

// stored returns v's counter at level t, or nil if it is derived.
func (c *counters) stored(v slot, t int) hll.Counter {
	if c.rows(t).of[v] == 0 {
		return nil
	}
	l := c.level(t)
	return l.row(l.rowOf[v])
}

// reserve finds memory for the rows that have been handed out.
func (c *counters) reserve() {
	for t := 1; t < len(c.levels); t++ {
		c.levels[t].reserve(uint(c.rows(t).last+1) << c.precision)
	}
}

func (c *counters) bytes() int {
	total := bytesOf(c.seeds) + bytesOf(c.hints) + c.first.bytes() + c.deep.bytes()
	for _, level := range c.levels {
		total += level.bytes()
	}
	return total
}

// grant gives v a row if it has none, and reports whether it did. The row holds
// whatever it held before.
func (r *rows) grant(v slot) bool {
	if r.of[v] != 0 {
		return false
	}
	if last := len(r.free) - 1; last >= 0 {
		r.of[v], r.free = r.free[last], r.free[:last]
	} else {
		r.last++
		r.of[v] = r.last
	}
	return true
}

func (r *rows) revoke(v slot) {
	if r.of[v] != 0 {
		r.of[v], r.free = 0, append(r.free, r.of[v])
	}
}

func (r *rows) revokeAll() {
	clear(r.of)
	r.free, r.last = r.free[:0], 0
}

func (r *rows) len() int { return int(r.last) - len(r.free) }

func (r *rows) bytes() int { return bytesOf(r.of) + bytesOf(r.free) }

// worthStoring reports whether a node of the cover should store level 1. Deriving
// it reads every out-neighbour, once for each in-neighbour and once for the
// caller. Most nodes of a skewed graph have few of either, and a row of theirs
// would be nearly all zeros.
func worthStoring(n *node) bool { return uint64(n.out.n)*uint64(n.in.n+1) >= 48 }
