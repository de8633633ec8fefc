package anf

import (
	"encoding/binary"
	"math/bits"
	"slices"

	"danf/hll"
	"danf/internal/flat"
	"danf/msbfs"
)

// cross takes each traveler backwards over the arcs into its node, to the counters
// of level t. Nearly all end there, at the cost of reading a register.
func (c *courier) cross(frontier []msbfs.Departure[traveler], t int) {
	for batch := range slices.Chunk(frontier, maxBatch) {
		if c.spent() {
			break
		}
		links := c.links[:len(batch)]
		for i, d := range batch {
			links[i] = Link{uint32(d.Traveler), d.From}
			if c.u.severedHeads.Has(d.From) {
				c.crossSevered(d, t)
			}
		}
		c.crossings.expand(c.g, links, In, func() { c.land(t) })
		c.work += len(batch) * costList
	}
	c.land(t)
}

// crossSevered takes a traveler's losses over the deleted arcs into its node.
func (c *courier) crossSevered(d msbfs.Departure[traveler], t int) {
	from := len(c.marks)
	c.repack(d.Traveler, lost)
	losses, severed := c.wrap(from), c.u.severed
	if losses == 0 {
		return
	}
	i, _ := slices.BinarySearch(severed, newChange(d.From, 0, 0))
	for ; i < len(severed) && severed[i].tail() == d.From; i++ {
		c.send(losses, severed[i].head(), t)
		c.work += costArrival
	}
}

// land ends the queued crossings, whose travelers come in long runs.
func (c *courier) land(t int) {
	level, links := &c.c.levels[t], c.crossings.take()
	rows := c.crossings.rowsOf(links, level)
	for from, to := 0, 0; from < len(links); from = to {
		to = endOfRun(links, from)
		c.prefetchMarks(c.contents(traveler(links[from].Tag)), level.table, rows[from:to])
	}
	for from, to := 0, 0; from < len(links); from = to {
		to = endOfRun(links, from)
		tr := traveler(links[from].Tag)
		for _, i := range c.crossings.within(c.contents(tr), level.table, rows[from:to]) {
			c.send(tr, links[from+int(i)].Node, t)
		}
		c.work += (to - from) * len(c.contents(tr)) * costMark
	}
	c.work += len(links) * costCrossing
	c.announce()
}

func endOfRun(links []Link, from int) int {
	to := from + 1
	for to < len(links) && links[to].Tag == links[from].Tag {
		to++
	}
	return to
}

// prefetchMarks starts to fetch what some marks need of each of some rows.
func (c *courier) prefetchMarks(marks []mark, of table, rows []uint32) {
	first, last := marks[0].register(), marks[len(marks)-1].register()
	switch {
	case len(marks) > 2:
		for _, row := range rows {
			c.prefetchRow(of.row(row))
		}
	case first/cacheLine != last/cacheLine:
		for _, row := range rows {
			flat.PrefetchBoth(of.register(row, first), of.register(row, last))
		}
	default:
		for i := 0; i < len(rows); i += 2 {
			flat.PrefetchBoth(of.register(rows[i], first), of.register(rows[min(i+1, len(rows)-1)], first))
		}
	}
}

// within returns the positions of the rows that some mark is high enough to matter to.
// Those are few. A derived counter reads as the empty row, and so is always among them.
func (q *queue) within(marks []mark, of table, rows []uint32) []uint16 {
	n := 0
	for i, row := range rows {
		registers, matters := of.row(row), 0
		for _, m := range marks {
			matters |= flat.Count(m.value()+uint8(flat.Count(m.isLoss())) > registers[m.register()]&valueBits)
		}
		q.picked[n%queueSize] = uint16(i)
		n += matters
	}
	return q.picked[:n]
}

// announce tells the search of the arrivals so far. Each is a cache miss there, and in a
// loop of their own those overlap.
func (c *courier) announce() {
	for _, l := range c.arrivals {
		c.search.Send(traveler(l.Tag), l.Node)
	}
	c.work, c.arrivals = c.work+len(c.arrivals)*costArrival, c.arrivals[:0]
}

// send has a traveler arrive at v's counter of level t.
func (c *courier) send(tr traveler, v Slot, t int) {
	switch level := &c.c.levels[t]; {
	case level.rowOf[v] != 0:
		c.apply(c.contents(tr), v, level.row(level.rowOf[v]), t)
	case t == c.c.Depth:
		c.c.changed.Share(v)
	default:
		c.arrivals = append(c.arrivals, Link{uint32(tr), v})
	}
}

// A register's value takes six bits. While its level is being updated, the other two say
// what travelers have done to it. The same loss often comes by hundreds of paths, and this
// way all but the first end where they land.
const (
	doubted   = 1 << 6
	raised    = 1 << 7
	valueBits = doubted - 1
)

// apply raises v's row by the gains among some marks, and puts in doubt each register
// whose value they may have lost, unless a gain has lifted it. It leaves a notice for the
// visit to v, except of gains at the last level, which go no further.
func (c *courier) apply(marks []mark, v Slot, row hll.Counter, t int) {
	var parts traveler
	for _, m := range marks {
		switch j, held := m.register(), row[m.register()]; {
		case m.isLoss():
			if held-1 < m.value() { // from 1 to its value, and so with neither flag
				row[j], parts = held|doubted, parts|c.partOf(j)
			}
		case m.value() <= held&valueBits:
		case t < c.c.Depth:
			row[j], parts = m.value()|raised, parts|c.partOf(j)
		default:
			row[j] = m.value()
			c.c.changed.Share(v)
		}
	}
	if c.work += len(marks) * costMark; parts != 0 {
		c.arrivals = append(c.arrivals, Link{uint32(notice | parts), v})
	}
}

// partSize is log₂ of the registers that a bit of a notice stands for.
func (c *courier) partSize() int { return max(c.c.Precision-4, 3) }

func (c *courier) partOf(j uint16) traveler { return 1 << (j >> c.partSize() & 15) }

func (c *courier) approach(v Slot, t int, tr traveler) {
	if level := &c.c.levels[t]; tr&notice != 0 {
		flat.Prefetch(level.register(level.rowOf[v], uint16(bits.TrailingZeros32(uint32(tr))<<c.partSize())))
	} else {
		flat.Prefetch(&c.parcels[tr])
	}
}

// visit sees what has arrived at v's counter of level t. From a stored one, the registers
// that rose go on, and those in doubt are left for the recheck. If there are neither, the
// search stops here. At a derived counter, travelers wait for [courier.pass].
func (c *courier) visit(v Slot, t int, tr *traveler) (goOn bool) {
	c.work += costVisit
	from := len(c.marks)
	if level := &c.c.levels[t]; *tr&notice != 0 {
		c.collect(v, level.row(level.rowOf[v]), *tr&^notice)
		*tr = c.depart(v, t, from)
		return *tr != 0
	}
	c.c.changed.Share(v)
	if c.parcels[*tr].next != 0 {
		c.repack(*tr, 0)
		c.repack(*tr, lost)
		*tr = c.wrap(from)
	}
	if t > 0 {
		c.passing = append(c.passing, Link{uint32(*tr), v})
	}
	return t == 0
}

// collect takes the flags off some parts of v's row. It appends a mark for each register
// that rose, and raises a doubt about the others.
func (c *courier) collect(v Slot, row hll.Counter, parts traveler) {
	const flags = (doubted | raised) * eachByte
	firstSuspect := len(c.suspects)
	for ; parts != 0; parts &= parts - 1 {
		part := bits.TrailingZeros32(uint32(parts))
		for i := max(part<<c.partSize(), c.lo); i < min((part+1)<<c.partSize(), c.hi); i += 8 {
			for found := binary.LittleEndian.Uint64(row[i:]) & flags; found != 0; found &= found - 1 {
				j := i + bits.TrailingZeros64(found)/8
				if m := newMark(j, row[j]&valueBits); row[j]&raised != 0 {
					c.marks = append(c.marks, m)
				} else {
					c.suspects = append(c.suspects, m)
				}
				row[j] &= valueBits
			}
		}
	}
	if len(c.suspects) > firstSuspect {
		c.doubts = append(c.doubts, doubt{v: v, from: uint32(firstSuspect), to: uint32(len(c.suspects))})
	}
}

// depart records that v's row at level t has changed by the marks from the given one,
// if there are any. It returns a traveler with them, or nobody after the last level.
func (c *courier) depart(v Slot, t, from int) traveler {
	if len(c.marks) > from {
		c.c.changed.Share(v)
	}
	if t == c.c.Depth {
		c.marks = c.marks[:from]
	}
	return c.wrap(from)
}

// pass lets the travelers that wait at derived counters of level t go on, less the
// marks that the node's other out-neighbours outdo. It looks only at those that are
// stored, and only where that is cheaper than going on to the in-neighbours.
func (c *courier) pass(t int) {
	c.storedOnly = true
	for batch := range slices.Chunk(c.passing, c.batch) {
		if c.spent() {
			break
		}
		c.g.Prefetch(batch)
		links := c.links[:0]
		for i, l := range batch {
			if out, in := c.g.Degrees(l.Node); out <= 2*in {
				links = append(links, Link{uint32(i), l.Node})
			}
		}
		c.clearScratch(len(batch))
		c.derive(links, t)
		c.flush(t - 1)
		for i, l := range batch {
			from, now := len(c.marks), c.scratch.row(uint32(i))
			for _, m := range c.contents(traveler(l.Tag)) {
				if m.explains(now[m.register()]) {
					c.marks = append(c.marks, m)
				}
			}
			c.search.Resume(l.Node, c.wrap(from))
		}
		c.work += len(batch) * costVisit
	}
	c.passing, c.storedOnly = c.passing[:0], false
}

// repack appends the greatest gain, or the greatest loss, that a traveler has for
// each register. A smaller one cannot have been a derived register's value.
func (c *courier) repack(tr traveler, kind mark) {
	from := len(c.marks)
	for ; tr != 0; tr = c.parcels[tr].next {
		for _, m := range c.contents(tr) {
			if m&lost == kind && m.value() > c.unpacked[m.register()] {
				if c.unpacked[m.register()] == 0 {
					c.marks = append(c.marks, m)
				}
				c.unpacked[m.register()] = m.value()
			}
		}
		c.work += len(c.contents(tr)) * costMark
	}
	for i, m := range c.marks[from:] {
		c.marks[from+i], c.unpacked[m.register()] = newMark(int(m.register()), c.unpacked[m.register()])|kind, 0
	}
}
