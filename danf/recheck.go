package danf

import (
	"slices"

	"danf/hll"
)

// A doubt is a node with registers whose value may have lost its only source.
type doubt struct {
	v        slot
	from, to uint32 // the registers, in the courier's suspects
	searched uint32 // how many cells of v's out-list
	latest   uint32 // how many of them in the latest round
	target   uint32 // the best values found in them
}

// recheck settles the doubts about level t. It looks among each node's
// out-neighbours for a witness to each suspect register, one that still supplies
// its value, and stops when all have one. A register that has none falls to the
// best that was seen, and its old value travels on as a loss.
func (c *courier) recheck(t int) {
	g := c.g
	c.wants = soughtOnly
	for open := range slices.Chunk(c.doubts, c.batch) {
		if c.spent() {
			break
		}
		for _, d := range open {
			prefetch(g.nodes.at(d.v))
			prefetch(&g.counters.stored(d.v, t)[c.suspects[d.from]])
		}
		for i, d := range open {
			g.lists.prefetch(g.nodes.at(d.v).out)
			open[i].target = c.newTarget()
			c.plant(open[i].target, d.v)
		}
		c.work += len(open) * costTail
		for len(open) > 0 && !c.spent() {
			open = c.hear(open, t)
		}
		c.dropTargets()
	}
	c.doubts, c.suspects, c.wants = c.doubts[:0], c.suspects[:0], everyCounter
}

// hear takes each open doubt through some more neighbours, and returns those that
// are still open. It starts with few, because a witness is often the first, and
// then takes half as many again as it has seen.
func (c *courier) hear(open []doubt, t int) []doubt {
	cells, workBefore := 0, c.work
	for i := range open {
		d := &open[i]
		out := c.g.out(d.v)[d.searched:]
		out = out[:min(len(out), 4+int(d.searched)/2)]
		d.latest = uint32(len(out))
		d.searched, cells = d.searched+d.latest, cells+len(out)
		c.narrow(d)
		c.fold(d.target, d.v, out, t-1)
	}
	c.flush()
	if t == c.g.cfg.Depth {
		c.chargeRound(open, (c.work-workBefore)/max(cells, 1))
	}

	still := open[:0]
	for _, d := range open {
		row, best := c.g.counters.stored(d.v, t), c.targets[d.target].counter
		switch {
		case !c.acquit(&d, row, best):
		case int(d.searched) < len(c.g.out(d.v)):
			still = append(still, d)
		default:
			c.lower(d, t, row, best)
		}
	}
	return still
}

// narrow confines a doubt's target to what could change the verdict on its
// suspects. Often there is one, and then a neighbour costs a cache line rather than
// a row, or only a hint.
func (c *courier) narrow(d *doubt) {
	target := &c.targets[d.target]
	lo, hi, classes, anyLow := c.hi, c.lo, uint32(0), 0
	for _, j := range c.suspects[d.from:d.to] {
		lo, hi, classes = min(lo, int(j)), max(hi, int(j)), classes|classOf(j)
		anyLow |= count(target.counter[j] < lowValue)
	}
	target.lo, target.hi = uint32(lo&^(cacheLine-1)), uint32(min(hi&^(cacheLine-1)+cacheLine, c.hi))
	target.seeks = classes * uint32(1-anyLow)
}

// acquit drops the suspects that have a witness or were swept, and reports whether
// any is left.
func (c *courier) acquit(d *doubt, row, best hll.Counter) bool {
	suspects, n := c.suspects[d.from:d.to], 0
	for _, j := range suspects {
		suspects[n] = j
		n += count(best[j] < row[j]) &^ count(c.swept[j])
	}
	c.work += costArrival + len(suspects)*costMark
	d.to = d.from + uint32(n)
	return n > 0
}

func (c *courier) lower(d doubt, t int, row, best hll.Counter) {
	from := len(c.marks)
	for _, j := range c.suspects[d.from:d.to] {
		c.marks = append(c.marks, newMark(int(j), row[j])|lost)
		row[j] = best[j]
	}
	if c.noteChange(d.v, t, from) {
		c.search.Resume(d.v, c.wrap(from))
	}
}
