//go:build invariants

package danf

import (
	"bytes"
	"fmt"
)

// checkInvariants panics if a refresh has left the graph or its counters wrong.
// It costs several rebuilds, so it passes over graphs large enough for that to
// hurt; the tests' oracle covers those.
func (g *Graph) checkInvariants() {
	if (g.arcs+g.nodes.len())*g.cfg.Depth*g.counters.registers() > 1<<21 {
		return
	}
	f, arcs, present := g.newFolder(), 0, 0
	for v := range g.nodes.end {
		n := g.nodes.at(v)
		covered := g.cover.Contains(v)
		must(covered == (g.counters.deep.of[v] != 0), "the rows are not the cover's", n)
		must(covered || g.counters.first.of[v] == 0, "level 1 is stored outside the cover", n)
		if !n.is(inUse) {
			continue
		}
		must(g.nodes.find(n.id) == v, "the index has lost it", n)
		must(n.is(known) && !n.is(touched) && n.before == 0, "it is not settled", n)
		must(n.hasArcs() || n.is(pinned), "it should have gone", n)
		must(covered || !n.is(pinned), "its pin is not in the cover", n)
		g.checkArcs(v)
		g.checkCounters(f, v)
		arcs += int(n.out.n) + count(n.is(looped))
		present += count(n.hasArcs())
	}
	if arcs != g.arcs || present != g.present {
		panic(fmt.Sprintf("danf: %d arcs and %d nodes are counted as %d and %d", arcs, present, g.arcs, g.present))
	}
}

func (g *Graph) checkArcs(v slot) {
	n, degree := g.nodes.at(v), uint32(0)
	for _, u := range g.out(v) {
		if u != v {
			degree++
			must(g.lists.contains(g.nodes.at(u).in, u, v), "an arc is missing from the transpose", n)
			must(g.cover.Contains(v) || g.cover.Contains(u), "an arc is not covered", n)
		}
	}
	must(degree == n.out.n, "its degree is miscounted", n)
}

// checkCounters holds the law by induction: each stored counter is the level
// step of those below it.
func (g *Graph) checkCounters(f *folder, v slot) {
	for t := 1; t <= g.cfg.Depth; t++ {
		if row := g.counters.stored(v, t); row != nil {
			f.derive(f.newTarget(), v, t)
			f.flush()
			must(bytes.Equal(row, f.targets[0].counter), "a counter differs from a rebuild", g.nodes.at(v))
			f.dropTargets()
		}
	}
}

func must(ok bool, otherwise string, n *node) {
	if !ok {
		panic(fmt.Sprintf("danf: node %d: %s", n.id, otherwise))
	}
}
