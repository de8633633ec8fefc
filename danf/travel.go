package danf

import (
	"slices"

	"danf/hll"
	"danf/msbfs"
)

// cross takes each traveler backwards over the arcs into its node, and sends it
// to those whose counter at level t it may change. Nearly all end here instead, at
// the cost of reading a register.
func (c *courier) cross(frontier []msbfs.Departure[traveler], t int) {
	g := c.g
	if t == g.cfg.Depth {
		c.chargeCrossings(frontier)
	}
	for batch := range slices.Chunk(frontier, maxBatch) {
		for _, d := range batch {
			prefetch(g.nodes.at(d.From))
		}
		for _, d := range batch {
			g.lists.prefetch(g.nodes.at(d.From).in)
		}
		for _, d := range batch {
			for in := g.in(d.From); len(in) > 0 && !c.spent() && !c.isSwept(d.Traveler); {
				if in = c.crossings.add(uint32(d.Traveler), d.From, in); c.crossings.full() {
					c.land(t)
				}
			}
		}
		c.work += len(batch) * costDerive
	}
	c.land(t)
}

// land decides the queued crossings.
func (c *courier) land(t int) {
	level := c.g.counters.level(t)
	stored, derived := c.sieve.sift(c.crossings.take(), level.rowOf)
	c.work += (len(stored) + len(derived)) * costSeed
	c.landOnStored(stored, &level, t == c.g.cfg.Depth)
	// A derived counter matters only for the stored ones of the next level.
	if t < c.g.cfg.Depth {
		c.landOnDerived(derived, t)
	}
}

// landOnStored sends a traveler to a node if any of its marks matters there. A gain
// at the last level goes no further, so it is made on the spot, while the register
// is in the cache.
func (c *courier) landOnStored(links []storedLink, level *level, last bool) {
	for _, l := range links {
		if marks := c.contents(traveler(l.tag)); len(marks) == 1 {
			prefetch(level.register(l.row, marks[0].register()))
		} else {
			c.prefetchRow(level.row(l.row))
		}
	}
	for _, l := range links {
		row, marks := level.row(l.row), c.contents(traveler(l.tag))
		c.work += costRegister + len(marks)*costMark
		raised, toVisit := false, false
		for _, m := range marks {
			if !m.matters(row[m.register()]) {
				continue
			}
			if toVisit = m.isLoss() || !last; toVisit {
				break
			}
			row[m.register()], raised = m.value(), true
		}
		if raised {
			c.g.outcome.note(l.node, false)
		}
		if toVisit {
			c.search.Send(traveler(l.tag), l.node)
			c.work += costArrival
		}
		if toVisit && last {
			c.chargeMarks(marks, costDoubt)
		}
	}
}

// landOnDerived lets a traveler through a node, unless the node's other
// out-neighbours outdo all that it carries. It looks only where that is cheaper
// than going on to the in-neighbours.
func (c *courier) landOnDerived(links []link, t int) {
	g, below := c.g, c.g.counters.level(t-1)
	links = c.dropOutguided(links, &below)
	c.work += len(links) * costDerive
	for _, l := range links {
		prefetch(g.nodes.at(l.node))
	}
	for _, l := range links {
		g.lists.prefetch(g.nodes.at(l.node).out)
	}
	for _, l := range links {
		n := g.nodes.at(l.node)
		if n.in.n > 0 && (n.out.n > 2*n.in.n || !c.outdone(traveler(l.tag), g.lists.cells(n.out), &below)) {
			c.search.Send(traveler(l.tag), l.node)
			c.work += costArrival
		}
	}
}

// outdone reports whether the stored counters of some nodes outdo every mark of a
// traveler. A node without a row reads as the empty one, which outdoes nothing.
func (c *courier) outdone(tr traveler, nodes []slot, level *level) bool {
	for _, m := range c.contents(tr) {
		i := 0
		for i < len(nodes) && !m.outdone(*level.register(level.rowOf[nodes[i]], m.register())) {
			i++
		}
		c.work += i * costRegister
		if i == len(nodes) {
			return false
		}
	}
	return true
}

func (c *courier) approach(v slot, t int, tr traveler) {
	prefetch(&c.marks[c.parcels[tr].from])
	if row := c.g.counters.stored(v, t); row != nil {
		c.prefetchRow(row)
	}
}

// visit applies a traveler to v's counter at level t. What goes on is the registers
// that it raised; those that it put in doubt are left for the recheck. A traveler
// that did neither stops here.
func (c *courier) visit(v slot, t int, tr *traveler) (goOn bool) {
	if c.spent() {
		return false
	}
	c.work += costVisit
	from := len(c.marks)
	switch row := c.g.counters.stored(v, t); {
	case row != nil:
		c.apply(*tr, v, row)
		if len(c.marks) == from || !c.noteChange(v, t, from) {
			return false
		}
	case c.parcels[*tr].next == 0:
		return true
	default:
		c.repack(*tr, 0)
		c.repack(*tr, lost)
	}
	*tr = c.wrap(from)
	return true
}

// noteChange records that v's level t has changed by the marks from the given one,
// and reports whether there is a level for them to go on to. If not it drops them.
func (c *courier) noteChange(v slot, t, from int) (goOn bool) {
	goOn = t < c.g.cfg.Depth
	c.g.outcome.note(v, goOn)
	if !goOn {
		c.marks = c.marks[:from]
	}
	return goOn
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
func (c *courier) apply(tr traveler, v slot, row hll.Counter) {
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
				c.suspects, c.unpacked[j] = append(c.suspects, j), doubted
			}
		}
		c.work += len(c.contents(tr)) * costMark
	}

	end := firstSuspect
	for _, j := range c.suspects[firstSuspect:] {
		c.suspects[end] = j
		end += count(c.unpacked[j] == doubted)
		c.unpacked[j] = 0
	}
	if c.suspects = c.suspects[:end]; end > firstSuspect {
		c.doubts = append(c.doubts, doubt{v: v, from: uint32(firstSuspect), to: uint32(end)})
	}
	for i, m := range c.marks[firstMark:] {
		c.marks[firstMark+i], c.unpacked[m.register()] = newMark(int(m.register()), row[m.register()]), 0
	}
}
