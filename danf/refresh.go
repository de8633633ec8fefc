package danf

import "math"

// workspace is the working memory of refreshes.
type workspace struct {
	rebuilder *rebuilder
	updater   *updater
	forecast  forecast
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
	if path != Rebuild && g.journal.empty() {
		return g.described(Stats{})
	}
	var stats Stats
	if path != Rebuild && !g.journal.overflowed && (path == Update || !g.wasteful()) {
		stats = g.update(path == Update)
	}
	g.settle()
	if stats.Path != Update {
		stats.Path, stats.Work = Rebuild, stats.Work+g.rebuildCost()
		g.rebuild()
	}
	g.checkInvariants()
	return g.described(stats)
}

// update applies the journal, unless it is not forced to and a rebuild proves or
// promises to be cheaper.
func (g *Graph) update(forced bool) Stats {
	forecast, expected := &g.work.forecast, g.expect()
	forecast.age()
	predicted := forecast.cost(expected)
	if !forced && predicted > 1 {
		return Stats{}
	}

	// What counts is the time taken, and so the work of the busiest worker. The
	// budget is generous, because work already done is no reason to start again.
	rebuild := g.rebuildCost() + 1
	par, budget := rebuild/g.workersFor(rebuild), math.MaxInt
	if !forced {
		budget = par * 3 / 2
	}
	if g.work.updater == nil {
		g.work.updater = newUpdater(g)
	}
	changes := g.journal.net()
	work, ok := g.work.updater.run(changes, g.workersFor(int(predicted*float64(rebuild))), budget)
	if !ok {
		// How far the other workers had come depends on the scheduler, so it is not reported.
		forecast.learn(expected, 2)
		return Stats{Abandoned: true, Work: budget}
	}
	overhead := len(changes) * costChange
	forecast.learn(expected, float64(work.longest+overhead)/float64(par))
	return Stats{Path: Update, Work: work.total + overhead}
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

// settle makes the present graph the one of the last refresh. It demotes the nodes
// that should not store counters, and forgets those that have gone.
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
	if n.before != 0 || !n.is(known) {
		g.counters.hints[v] = g.hintFor(v, n)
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
