package danf

import "danf/hll"

// A traveler's marks are of two kinds. A gain says that a register is now at
// least its value. A loss says that one of the sources of its value may have
// gone. It is always safe to deliver one, so all that follows is about when one
// need not be: that is the pruning.

// matters reports whether a mark can change a register that holds value.
func (m mark) matters(value uint8) bool {
	if m.lost {
		return m.value == value
	}
	return m.value > value
}

// outdone reports whether a mark makes no difference to a derived register that
// has value from elsewhere. An equal value does not outdo a gain: it may be the
// same gain on another path, and each would stop the other.
func (m mark) outdone(value uint8) bool { return int(value)+count(m.lost) > int(m.value) }

// routeFrom returns the in-neighbours of u whose counters at level t a traveler
// may change. Nearly all travelers end here, at the cost of reading a register.
func (c *courier) routeFrom(u slot, t int, tr traveler) []slot {
	c.route = c.route[:0]
	marks := c.contents(tr)
	var buffer [chunk + 1]slot
	for in := c.g.in(u); len(in) > 0 && !c.spent(); in = in[min(chunk, len(in)):] {
		part := in[:min(chunk, len(in))]
		c.routeToStored(u, part, t, marks)
		// A derived counter matters only for the stored ones of the next level.
		if t < c.g.cfg.Depth {
			c.routeToDerived(c.derived(&buffer, u, part, t), t, marks)
		}
	}
	c.work += costVisit + len(c.route)*costArrival
	return c.route
}

func (c *courier) routeToStored(u slot, part []slot, t int, marks []mark) {
	level, n := c.g.counters.level(t), 0
	for _, v := range part {
		c.picked[n] = v
		n += count(v != u) & count(level.rowOf[v] != 0)
	}
	c.work += len(part) * costSeed
	rest := c.picked[:n]
	for _, m := range marks {
		if len(rest) == 0 {
			return
		}
		c.work += len(rest) * costRegister
		var reached [chunk + 1]slot
		kept, n := 0, 0
		for _, v := range rest {
			matters := count(m.matters(level.register(level.rowOf[v], m.register)))
			reached[n], rest[kept] = v, v
			n, kept = n+matters, kept+1-matters
		}
		c.route, rest = append(c.route, reached[:n]...), rest[:kept]
	}
}

// routeToDerived lets the traveler through a node unless the node's other
// out-neighbours outdo all that it carries. It looks only where that is cheaper
// than going on to the in-neighbours.
func (c *courier) routeToDerived(nodes []slot, t int, marks []mark) {
	for _, v := range nodes {
		n := c.g.nodes.at(v)
		if n.in.n > 0 && (n.out.n > 2*n.in.n || !c.allOutdone(marks, c.g.lists.cells(n.out), t-1)) {
			c.route = append(c.route, v)
		}
	}
}

func (c *courier) allOutdone(marks []mark, nodes []slot, t int) bool {
	for _, m := range marks {
		if !m.outdone(c.peakStored(nodes, t, m.register)) {
			return false
		}
	}
	return true
}

// visit applies a traveler to v's counter at level t, and leaves in it what
// really changed. It stops there if nothing did.
func (c *courier) visit(v slot, t int, tr *traveler) (goOn bool) {
	if c.spent() {
		return false
	}
	c.work += costVisit
	row, from := c.g.counters.stored(v, t), len(c.marks)
	if row == nil {
		if c.parcels[*tr].next != 0 {
			c.repack(*tr, false)
			c.repack(*tr, true)
			*tr = c.wrap(from)
		}
		return true
	}

	c.apply(*tr, row)
	if len(c.suspects) > 0 {
		c.recheck(v, t, row)
	}
	if len(c.marks) == from {
		return false
	}
	last := t == c.g.cfg.Depth
	c.g.outcome.note(v, !last)
	if last {
		c.marks = c.marks[:from]
		return false
	}
	*tr = c.wrap(from)
	return true
}

// repack appends the greatest gain, or the greatest loss, that a traveler has for
// each register. A smaller one cannot have been a derived register's value.
func (c *courier) repack(tr traveler, lost bool) {
	from := len(c.marks)
	for ; tr != 0; tr = c.parcels[tr].next {
		for _, m := range c.contents(tr) {
			if m.lost == lost && m.value > c.unpacked[m.register] {
				if c.unpacked[m.register] == 0 {
					c.marks = append(c.marks, m)
				}
				c.unpacked[m.register] = m.value
			}
		}
		c.work += len(c.contents(tr)) * costMark
	}
	for i, m := range c.marks[from:] {
		c.marks[from+i].value, c.unpacked[m.register] = c.unpacked[m.register], 0
	}
}

// apply raises row by a traveler's gains, and appends a mark for each register
// that rose. It leaves in suspects those that its losses put in doubt, and that
// no gain has lifted above the value lost.
func (c *courier) apply(tr traveler, row hll.Counter) {
	const raised, doubted = 1, 2
	from := len(c.marks)
	c.suspects = c.suspects[:0]
	for ; tr != 0; tr = c.parcels[tr].next {
		for _, m := range c.contents(tr) {
			j := m.register
			if !m.matters(row[j]) {
				continue
			}
			if m.lost && c.unpacked[j] == 0 {
				c.suspects, c.unpacked[j] = append(c.suspects, j), doubted
			} else if !m.lost {
				if c.unpacked[j] != raised {
					c.marks = append(c.marks, m)
				}
				row[j], c.unpacked[j] = m.value, raised
			}
		}
		c.work += len(c.contents(tr)) * costMark
	}
	n := 0
	for _, j := range c.suspects {
		c.suspects[n] = j
		n += count(c.unpacked[j] == doubted)
		c.unpacked[j] = 0
	}
	c.suspects = c.suspects[:n]
	for i, m := range c.marks[from:] {
		c.marks[from+i].value, c.unpacked[m.register] = row[m.register], 0
	}
}

// fewSuspects is the most that are cheaper to look up one by one than to fold.
const fewSuspects = 3

// recheck looks among v's out-neighbours for a witness to each suspect register,
// one that still supplies its value, and stops when all have one. A register that
// has none falls to the best that was seen, and its old value travels on as a loss.
func (c *courier) recheck(v slot, t int, row hll.Counter) {
	best := c.scratch
	c.start(best, v)
	// The parts start small because a witness is often the first neighbour.
	out := c.g.out(v)
	for size := 4; c.acquit(best, row) && len(out) > 0 && !c.spent(); size = min(2*size, 4*chunk) {
		part := out[:min(size, len(out))]
		out = out[len(part):]
		if len(c.suspects) > fewSuspects || t == 1 {
			c.fold(best, v, part, t-1)
			continue
		}
		for _, j := range c.suspects {
			best[j] = max(best[j], c.peak(v, part, t-1, j))
		}
	}
	for _, j := range c.suspects {
		c.marks = append(c.marks, mark{j, row[j], true})
		row[j] = best[j]
	}
}

// acquit drops the suspects that have a witness, and reports whether any is left.
func (c *courier) acquit(best, row hll.Counter) bool {
	n := 0
	for _, j := range c.suspects {
		c.suspects[n] = j
		n += count(best[j] < row[j])
	}
	c.work += len(c.suspects) * costMark
	c.suspects = c.suspects[:n]
	return n > 0
}
