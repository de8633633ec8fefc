package danf

import "unsafe"

// held returns the memory of the graph and its counters, the cover's four bytes
// a slot included.
func (g *Graph) held() int {
	return g.nodes.bytes() + g.lists.bytes() + g.counters.bytes() + 4*int(g.nodes.end)
}

// wasteful reports whether the graph holds over twice the memory that it would
// if it were built afresh.
func (g *Graph) wasteful() bool {
	const perNode = int(unsafe.Sizeof(node{})) + 40 // the index and the arrays by slot
	rows := min(g.counters.first.len(), g.cover.Len()) + g.cover.Len()*(g.cfg.Depth-1)
	needed := (g.present+g.cover.Len())*perNode + 4*(g.lists.blockCells+g.lists.tableCells) + rows*g.counters.registers()
	return g.held() > 2*needed+(g.cfg.Depth+4)*pageBytes
}

// compact moves a settled graph to new memory of the right size, and leaves it
// with no counters. Slots, blocks and rows are all reused as they come free, but
// only this returns them. Half the graph has gone since the last time, so its
// cost is constant for each removal.
func (g *Graph) compact() {
	nodes, lists, outcome := g.nodes, g.lists, g.outcome
	g.reset()
	g.journal.overflowed = true
	moved := make([]slot, nodes.end)
	for v := range nodes.end {
		if n := nodes.at(v); n.is(inUse) {
			moved[v] = g.intern(n.id)
			g.Pin(n.id, n.is(pinned))
		}
	}
	for v := range nodes.end {
		if nodes.at(v).is(looped) {
			g.add(moved[v], moved[v])
		}
		for _, u := range lists.cells(nodes.at(v).out) {
			if u != v {
				g.add(moved[v], moved[u])
			}
		}
	}
	g.outcome.reset(int(g.nodes.end))
	g.settle()
	g.outcome.gone, g.outcome.unpinned = outcome.gone, outcome.unpinned
}
