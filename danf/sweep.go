package danf

import (
	"slices"

	"danf/msbfs"
)

// A sweeper deals with the registers that change nearly everywhere.
//
// A node with a rare hash is the maximum of one register in nearly every large
// ball. When it comes or goes, travelers would cross most of the graph for that one
// register, at a cache miss an arc, and its rechecks would find no witness. A sweep
// is cheaper: HyperANF on that register alone, whose values for all the nodes are a
// byte each and stay in the cache. It serves the last level, where travelers have
// fanned out the most and none need go on.
type sweeper struct {
	sweepCost    int
	load         []int   // by register, what it has cost at the last level
	swept        []bool  // by register
	below, above []uint8 // by slot, the register at two levels
}

func newSweeper(registers int) sweeper {
	return sweeper{load: make([]int, registers), swept: make([]bool, registers)}
}

func (s *sweeper) reset(sweepCost int) {
	s.sweepCost = sweepCost
	clear(s.load)
	clear(s.swept)
}

// charge counts work at the last level against a register, and sweeps it once that
// comes to more than the sweep.
func (c *courier) charge(j uint16, work int) {
	if c.load[j] += work; c.load[j] > c.sweepCost && !c.swept[j] && !c.spent() {
		c.sweep(j)
		c.swept[j], c.work = true, c.work+c.sweepCost
	}
}

// fewRegisters is the most that share a charge. Work done for more at once would
// not be saved by sweeping one of them.
const fewRegisters = 4

func (c *courier) chargeMarks(marks []mark, work int) {
	if len(marks) <= fewRegisters {
		for _, m := range marks {
			c.charge(m.register(), work/len(marks))
		}
	}
}

// chargeCrossings charges each register for the arcs that its travelers are about
// to cross.
func (c *courier) chargeCrossings(frontier []msbfs.Departure[traveler]) {
	for i, d := range frontier {
		if i+ahead < len(frontier) {
			prefetch(c.g.nodes.at(frontier[i+ahead].From))
		}
		c.chargeMarks(c.contents(d.Traveler), int(c.g.nodes.at(d.From).in.n)*(costSeed+costRegister+costArrival))
	}
}

// chargeRound charges for the neighbours that a recheck has just heard.
func (c *courier) chargeRound(open []doubt, perCell int) {
	for _, d := range open {
		if suspects := c.suspects[d.from:d.to]; len(suspects) <= fewRegisters {
			c.charge(suspects[0], int(d.latest)*perCell/len(suspects))
		}
	}
}

// isSwept reports whether sweeps have done all that a traveler would.
func (c *courier) isSwept(tr traveler) bool {
	return !slices.ContainsFunc(c.contents(tr), func(m mark) bool { return !c.swept[m.register()] })
}

// sweep recomputes register j of the last level. The levels below are final, so it
// reads those where they are stored.
func (c *courier) sweep(j uint16) {
	g, last := c.g, c.g.cfg.Depth
	c.below, c.above = extend(c.below, int(g.nodes.end)), extend(c.above, int(g.nodes.end))
	for v, seed := range g.counters.seeds[:g.nodes.end] {
		c.above[v] = seed.value() * uint8(count(seed.register() == j))
	}
	for t := 1; t <= last; t++ {
		c.below, c.above = c.above, c.below
		level := g.counters.level(t)
		for v := range g.nodes.end {
			if next := v + ahead; next < g.nodes.end {
				c.prefetchSweep(next, &level, j, t == last)
			}
			switch row := level.rowOf[v]; {
			case row == 0 && t < last:
				c.above[v] = c.step(v)
			case t < last:
				c.above[v] = *level.register(row, j)
			case row != 0:
				if register, value := level.register(row, j), c.step(v); *register != value {
					*register = value
					g.outcome.note(v, false)
				}
			}
		}
	}
}

func (c *courier) prefetchSweep(v slot, level *level, j uint16, last bool) {
	row := level.rowOf[v]
	if row != 0 {
		prefetch(level.register(row, j))
	}
	if (row != 0) == last {
		c.g.lists.prefetch(c.g.nodes.at(v).out)
	}
}

// step is the level step for the register being swept.
func (c *courier) step(v slot) uint8 {
	below := c.below
	best := uint32(below[v])
	for _, u := range c.g.out(v) {
		best = max(best, uint32(below[u]))
	}
	return uint8(best)
}

func (s *sweeper) bytes() int {
	return bytesOf(s.load) + bytesOf(s.swept) + bytesOf(s.below) + bytesOf(s.above)
}
