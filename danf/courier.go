package danf

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"danf/hll"
	"danf/msbfs"
)

// A courier carries out an update for one stripe of the registers. The depth of
// its search is the level that it is changing.
type courier struct {
	folder
	baggage
	sweeper
	u      *updater
	budget int
	search msbfs.Search[traveler]

	losses    []shipment // those of the deleted arcs, in order of level
	crossings queue
	doubts    []doubt
	suspects  []uint16    // the doubts' registers
	unpacked  hll.Counter // a value or a state for each register; all zeros between visits
}

type shipment struct {
	level    int32
	to       slot
	traveler traveler
}

func newCourier(u *updater) *courier {
	m := u.g.counters.registers()
	c := &courier{folder: *u.g.newFolder(), sweeper: newSweeper(m), u: u, unpacked: make(hll.Counter, m)}
	c.search = msbfs.Search[traveler]{Cross: c.cross, Merge: c.merge, Visit: c.visit, Approach: c.approach}
	return c
}

func (c *courier) run() {
	depth := c.g.cfg.Depth
	c.baggage.reset()
	c.sweeper.reset(c.g.sweepCost())
	c.losses = c.losses[:0]
	for t := 1; t <= depth; t++ {
		c.through(c.u.deleted, t, func(v slot, through, row hll.Counter) {
			if tr := c.compare(through, row, lost); tr != 0 {
				c.losses = append(c.losses, shipment{int32(t), v, tr})
			}
		})
	}

	c.search.Reset(int(c.g.nodes.end))
	c.search.Step() // level 0 never changes
	losses := c.losses
	for t := 1; t <= depth && !c.spent(); t++ {
		for ; len(losses) > 0 && int(losses[0].level) == t; losses = losses[1:] {
			c.search.Send(losses[0].traveler, losses[0].to)
		}
		c.through(c.u.inserted, t, func(v slot, through, row hll.Counter) {
			if t < depth {
				c.search.Send(c.compare(through, row, 0), v)
			} else { // nothing travels on, so there is no need to know what rose
				c.stripe(row).Union(c.stripe(through))
			}
		})
		c.search.Step()
		c.recheck(t)
	}
}

// spent reports whether this courier or another has run out of budget. Nothing
// that any of them does matters after that.
func (c *courier) spent() bool {
	if c.work > c.budget {
		c.u.abandoned.Store(true)
	}
	return c.u.abandoned.Load()
}

// through calls use for each bundle, with the union of what its arcs bring to the
// tail's level t, and the tail's own counter there.
func (c *courier) through(bundles []bundle, t int, use func(v slot, through, row hll.Counter)) {
	for batch := range slices.Chunk(bundles, c.batch) {
		if c.spent() {
			return
		}
		for _, b := range batch {
			c.prefetchRow(c.g.counters.stored(b.tail, t))
			c.fold(c.newTarget(), b.tail, c.u.heads[b.from:b.to], t-1)
		}
		c.flush()
		for i, b := range batch {
			use(b.tail, c.targets[i].counter, c.g.counters.stored(b.tail, t))
		}
		c.dropTargets()
		c.work += len(batch) * costTail
	}
}

// prefetchRow starts to fetch the stripe of a row, or enough of a long one for the
// processor to carry on by itself.
func (c *courier) prefetchRow(row hll.Counter) {
	for i := c.lo; i < min(c.hi, c.lo+4*cacheLine); i += cacheLine {
		prefetch(&row[i])
	}
}

// compare returns a traveler with the registers of through that matter to row, as
// losses or as gains. It takes eight at a time: no register has its top bit set,
// so that bit of (a | top) − b says whether a ≥ b, and no byte borrows.
func (c *courier) compare(through, row hll.Counter, kind mark) traveler {
	const top, one = 0x8080808080808080, 0x0101010101010101
	from := len(c.marks)
	for i := c.lo; i < c.hi; i += 8 {
		a, b := binary.LittleEndian.Uint64(through[i:]), binary.LittleEndian.Uint64(row[i:])
		found := ^((b | top) - a) // a > b
		if kind == lost {
			found = ((a | top) - b) & ((a | top) - one) // a ≥ b, and a > 0
		}
		for found &= top; found != 0; found &= found - 1 {
			j := i + bits.TrailingZeros64(found)/8
			c.marks = append(c.marks, newMark(j, through[j])|kind)
		}
	}
	c.work += (len(c.marks) - from) * costMark
	return c.wrap(from)
}

func (c *courier) bytes() int {
	return c.baggage.bytes() + c.sweeper.bytes() + bytesOf(c.losses) + bytesOf(c.doubts) + bytesOf(c.suspects)
}
