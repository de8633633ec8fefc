package anf

import (
	"slices"

	"danf/hll"
	"danf/internal/flat"
	"danf/msbfs"
)

// cross takes each traveler backwards over the arcs into its node, and sends it
// to those whose counter at level t it may change. Nearly all end here instead, at
// the cost of reading a register.
func (c *courier) cross(frontier []msbfs.Departure[traveler], t int) {
	for batch := range slices.Chunk(frontier, maxBatch) {
		if c.giveUpAt(0) {
			break
		}
		links := c.links[:len(batch)]
		for i, d := range batch {
			links[i] = Link{uint32(d.Traveler), d.From}
			if c.u.severedHeads.Has(d.From) {
				c.crossSevered(d)
			}
		}
		c.crossings.expand(c.g, links, In, func() { c.land(t) })
		c.work += len(batch) * costList
	}
	c.land(t)
}

// crossSevered takes a traveler's losses over the deleted arcs into its node.
func (c *courier) crossSevered(d msbfs.Departure[traveler]) {
	from := len(c.marks)
	c.repack(d.Traveler, lost)
	losses, severed := c.wrap(from), c.u.severed
	if losses == 0 {
		return
	}
	i, _ := slices.BinarySearch(severed, newChange(d.From, 0, 0))
	for ; i < len(severed) && severed[i].tail() == d.From; i++ {
		c.search.Send(losses, severed[i].head())
		c.work += costArrival
	}
}

// land decides the queued crossings.
func (c *courier) land(t int) {
	level, last := &c.c.levels[t], t == c.c.Depth
	links := c.crossings.take()
	rows := c.crossings.rowsOf(links, level)
	for i, l := range links {
		if marks := c.contents(traveler(l.Tag)); len(marks) == 1 {
			flat.Prefetch(level.register(rows[i], marks[0].register()))
		} else {
			c.prefetchRow(level.row(rows[i]))
		}
	}
	for i, l := range links {
		switch tr := traveler(l.Tag); {
		case rows[i] == 0 && last:
			c.c.changed.Share(l.Node)
		case rows[i] == 0 || c.needsVisit(tr, l.Node, level.row(rows[i]), last):
			c.search.Send(tr, l.Node)
			c.work += costArrival
		}
	}
	c.work += len(links) * costCrossing
}

// needsVisit reports whether any of a traveler's marks matters to v's row. A gain at
// the last level goes no further, so it is made on the spot, while the register is in
// the cache.
func (c *courier) needsVisit(tr traveler, v Slot, row hll.Counter, last bool) bool {
	marks := c.contents(tr)
	c.work += len(marks) * costMark
	for _, m := range marks {
		if !m.matters(row[m.register()]) {
			continue
		}
		if m.isLoss() || !last {
			return true
		}
		row[m.register()] = m.value()
		c.c.changed.Share(v)
	}
	return false
}

func (c *courier) approach(v Slot, t int, tr traveler) {
	flat.Prefetch(&c.marks[c.parcels[tr].from])
	if level := &c.c.levels[t]; t > 0 && level.rowOf[v] != 0 {
		c.prefetchRow(level.row(level.rowOf[v]))
	}
}

// visit applies a traveler to v's counter at level t. What goes on is the registers
// that it raised; those that it put in doubt are left for the recheck. A traveler
// that did neither stops here. One that meets a derived counter waits for [courier.pass].
func (c *courier) visit(v Slot, t int, tr *traveler) (goOn bool) {
	c.work += costVisit
	from := len(c.marks)
	if level := &c.c.levels[t]; t > 0 && level.rowOf[v] != 0 {
		c.apply(*tr, v, level.row(level.rowOf[v]))
		*tr = c.depart(v, t, from)
		return *tr != 0
	}
	if c.c.changed.Share(v); t == c.c.Depth {
		return false
	}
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
		if c.giveUpAt(0) {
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

// apply raises v's row by a traveler's gains, and appends a mark for each register
// that rose. It raises a doubt about the registers whose value the traveler may
// have lost, unless a gain has lifted them above it.
func (c *courier) apply(tr traveler, v Slot, row hll.Counter) {
	const raised, doubted = 1, 2
	firstMark, firstSuspect := len(c.marks), len(c.suspects)
	for ; tr != 0; tr = c.parcels[tr].next {
		for _, m := range c.contents(tr) {
			switch j := m.register(); {
			case !m.matters(row[j]):
			case !m.isLoss():
				if c.unpacked[j] != raised {
					c.marks = append(c.marks, m)
				}
				row[j], c.unpacked[j] = m.value(), raised
			case c.unpacked[j] == 0:
				c.suspects, c.unpacked[j] = append(c.suspects, newMark(int(j), row[j])), doubted
			}
		}
		c.work += len(c.contents(tr)) * costMark
	}

	end := firstSuspect
	for _, m := range c.suspects[firstSuspect:] {
		c.suspects[end] = m
		end += flat.Count(c.unpacked[m.register()] == doubted)
		c.unpacked[m.register()] = 0
	}
	if c.suspects = c.suspects[:end]; end > firstSuspect {
		c.doubts = append(c.doubts, doubt{v: v, from: uint32(firstSuspect), to: uint32(end)})
	}
	for i, m := range c.marks[firstMark:] {
		c.marks[firstMark+i], c.unpacked[m.register()] = newMark(int(m.register()), row[m.register()]), 0
	}
}
