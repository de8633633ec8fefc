package danf

import (
	"math"
	"unsafe"
)

// workspace is the working memory of refreshes.
type workspace struct {
	rebuilder *rebuilder
	updater   *updater
}

// Refresh brings the counters up to date with the arcs, by whichever path it
// expects to be cheaper. Either way every register ends as a build from scratch
// would leave it, so how often Refresh is called changes no result.
//
// It also gives memory back, once the graph needs less than half of what it holds.
func (g *Graph) Refresh() Stats { return g.RefreshBy(None) }

// RefreshBy is Refresh by a given path, for measuring and testing; None leaves
// the choice open. Rebuild runs even if nothing changed. Update runs whatever it
// costs, provided that the changes are still on record: past 65,536 of them and a
// sixteenth of the arcs they are dropped, and the Stats will show a rebuild.
func (g *Graph) RefreshBy(path Path) Stats {
	g.outcome.reset(int(g.nodes.end))
	var stats Stats
	switch {
	case path == Rebuild || g.journal.overflowed:
	case g.journal.empty():
		return g.described(stats)
	case path == Update:
		stats = g.update(math.MaxInt)
	case !g.wasteful():
		stats = g.update(g.rebuildCost() / g.workersFor(g.rebuildCost()))
	}
	g.settle()
	if stats.Path != Update {
		stats.Path, stats.Work = Rebuild, g.rebuildCost()
		g.rebuild()
	}
	g.checkInvariants()
	return g.described(stats)
}

func (g *Graph) update(budget int) Stats {
	if g.work.updater == nil {
		g.work.updater = newUpdater(g)
	}
	changes := g.journal.net()
	work, ok := g.work.updater.run(changes, g.workersFor(len(changes)*1000), budget)
	if !ok {
		return Stats{Abandoned: true}
	}
	return Stats{Path: Update, Work: work}
}

func (g *Graph) rebuild() {
	if g.wasteful() {
		g.compact()
	}
	if g.work.rebuilder == nil {
		g.work.rebuilder = newRebuilder(g)
	}
	g.work.rebuilder.run(g.workersFor(g.rebuildCost()))
	g.outcome.everything = true
}

// settle makes the present graph the one of the last refresh.
func (g *Graph) settle() {
	if g.journal.overflowed {
		for v := range g.nodes.end {
			if g.nodes.at(v).is(inUse) {
				g.settleNode(v)
			}
		}
	}
	for _, v := range g.journal.touched {
		g.settleNode(v)
	}
	g.journal.clear()
}

func (g *Graph) settleNode(v slot) {
	n, covered := g.nodes.at(v), g.cover.Contains(v)
	if !covered {
		g.counters.deep.revoke(v)
	}
	if !covered || !worthStoring(n) {
		g.counters.first.revoke(v)
	}
	switch {
	case n.is(wasPinned) && !n.is(pinned):
		g.outcome.unpinned = append(g.outcome.unpinned, n.id)
	case n.is(pinned) && !n.is(wasPinned):
		g.outcome.note(v, false)
	}
	if !n.is(pinned) && !n.hasArcs() {
		if n.is(known) {
			g.outcome.gone = append(g.outcome.gone, n.id)
		}
		g.nodes.delete(v)
		return
	}
	n.before, n.flags = 0, n.flags&^touched|known
	n.set(wasPinned, n.is(pinned))
}

func (g *Graph) described(s Stats) Stats {
	s.Nodes, s.Arcs, s.Cover = g.present, g.arcs, g.cover.Len()
	s.Bytes = g.held() + g.journal.bytes() + g.outcome.bytes()
	if r := g.work.rebuilder; r != nil {
		s.Bytes += r.bytes()
	}
	if u := g.work.updater; u != nil {
		s.Bytes += u.bytes()
	}
	return s
}

// held returns the memory of the graph and its counters, the cover's four bytes
// a slot included.
func (g *Graph) held() int {
	return g.nodes.bytes() + g.lists.bytes() + g.counters.bytes() + 4*int(g.nodes.end)
}

// wasteful reports whether the graph holds over twice the memory that it would
// if it were built afresh.
func (g *Graph) wasteful() bool {
	const perNode = int(unsafe.Sizeof(node{})) + 32 // the index and the arrays by slot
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
