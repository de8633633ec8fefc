package danf

import (
	"encoding/binary"
	"math/bits"

	"danf/hll"
	"danf/msbfs"
)

// A courier carries out an update for one stripe of the registers. The depth of
// its search is the level that it is changing.
type courier struct {
	folder
	u      *updater
	budget int
	search msbfs.Search[traveler]

	marks   []mark
	parcels []parcel
	losses  []shipment // those of the deleted arcs, in order of level

	route    []slot
	suspects []uint16
	unpacked hll.Counter // all zeros between visits
}

// A traveler is the number of its first parcel. A parcel is a run of marks and
// the number of the next, so travelers share their marks, and merge in O(1) time.
type traveler uint32

type parcel struct {
	from, to uint32
	next     traveler
}

type shipment struct {
	level    int32
	to       slot
	traveler traveler
}

func newCourier(u *updater) *courier {
	c := &courier{folder: *u.g.newFolder(), u: u, unpacked: make(hll.Counter, u.g.counters.registers())}
	c.search = msbfs.Search[traveler]{Route: c.routeFrom, Merge: c.merge, Visit: c.visit}
	return c
}

func (c *courier) run() {
	depth := c.g.cfg.Depth
	c.marks, c.parcels, c.losses = c.marks[:0], append(c.parcels[:0], parcel{}), c.losses[:0]
	for t := 1; t <= depth; t++ {
		c.fillPromoted(t)
	}
	for t := 1; t <= depth; t++ {
		c.noteLosses(t)
	}

	c.search.Reset(int(c.g.nodes.end))
	c.search.Step() // level 0 never changes
	losses := c.losses
	for t := 1; t <= depth && !c.spent(); t++ {
		for ; len(losses) > 0 && int(losses[0].level) == t; losses = losses[1:] {
			c.search.Send(losses[0].to, losses[0].traveler)
		}
		c.sendGains(t)
		c.search.Step()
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

func (c *courier) fillPromoted(t int) {
	promoted := c.u.newDeep
	if t == 1 {
		promoted = c.u.newFirst
	}
	for _, v := range promoted {
		if c.spent() {
			return
		}
		clear(c.stripe(c.scratch))
		c.derive(c.scratch, v, t)
		copy(c.stripe(c.g.counters.stored(v, t)), c.stripe(c.scratch))
		c.work += costTail
	}
}

// across returns the union of what some arcs of v bring to its level t.
func (c *courier) across(v slot, heads []slot, t int) hll.Counter {
	clear(c.stripe(c.scratch))
	c.fold(c.scratch, v, heads, t-1)
	c.work += costTail
	return c.scratch
}

// noteLosses finds the registers that deleted arcs put in doubt: those where what
// came through them equals what the tail has.
func (c *courier) noteLosses(t int) {
	for _, tail := range c.u.tails {
		if tail.from == tail.split || c.spent() {
			continue
		}
		through := c.across(tail.v, c.u.heads[tail.from:tail.split], t)
		if lost := c.compare(through, c.g.counters.stored(tail.v, t), true); lost != 0 {
			c.losses = append(c.losses, shipment{int32(t), tail.v, lost})
		}
	}
}

// sendGains sends each tail the registers that its new arcs raise. From the last
// level nothing travels on, so there a union does.
func (c *courier) sendGains(t int) {
	for _, tail := range c.u.tails {
		if tail.split == tail.to || c.spent() {
			continue
		}
		through := c.across(tail.v, c.u.heads[tail.split:tail.to], t)
		if row := c.g.counters.stored(tail.v, t); t < c.g.cfg.Depth {
			c.search.Send(tail.v, c.compare(through, row, false))
		} else {
			c.stripe(row).Union(c.stripe(through))
		}
	}
}

// compare returns a traveler with the registers of through that matter to row, as
// losses or as gains. It takes eight at a time: no register has its top bit set,
// so that bit of (a | top) − b says whether a ≥ b, and no byte borrows.
func (c *courier) compare(through, row hll.Counter, lost bool) traveler {
	const top, one = 0x8080808080808080, 0x0101010101010101
	from := len(c.marks)
	for i := c.lo; i < c.hi; i += 8 {
		a, b := binary.LittleEndian.Uint64(through[i:]), binary.LittleEndian.Uint64(row[i:])
		found := ^((b | top) - a) // a > b
		if lost {
			found = ((a | top) - b) & ((a | top) - one) // a ≥ b, and a > 0
		}
		for found &= top; found != 0; found &= found - 1 {
			j := i + bits.TrailingZeros64(found)/8
			c.marks = append(c.marks, mark{uint16(j), through[j], lost})
		}
	}
	return c.wrap(from)
}

// wrap returns a traveler with the marks from the given one to the last, or
// nobody if there are none.
func (c *courier) wrap(from int) traveler {
	if from == len(c.marks) {
		return 0
	}
	c.work += (len(c.marks) - from) * costMark
	c.parcels = append(c.parcels, parcel{from: uint32(from), to: uint32(len(c.marks))})
	return traveler(len(c.parcels) - 1)
}

// merge chains the parcels. An arriving traveler has only one, since a visit
// repacks what goes on.
func (c *courier) merge(waiting, arriving traveler) traveler {
	if waiting == 0 {
		return arriving
	}
	p := c.parcels[arriving]
	c.parcels = append(c.parcels, parcel{p.from, p.to, waiting})
	return traveler(len(c.parcels) - 1)
}

func (c *courier) contents(tr traveler) []mark { return c.marks[c.parcels[tr].from:c.parcels[tr].to] }

func (c *courier) bytes() int {
	return bytesOf(c.marks) + bytesOf(c.parcels) + bytesOf(c.losses) + bytesOf(c.route)
}
