package danf

import (
	"iter"
	"sync"

	"danf/msbfs"
	"danf/vertexcover"
)

// A Graph is a set of arcs, with the counters that estimate how far each node
// reaches. A node exists while it has arcs.
//
// Add, Remove and Pin are cheap, and leave the counters for Refresh. The methods
// that only read (Reach, ReachAll, Counter, Exact, Nodes, Changed and ChangedPins)
// may run concurrently with each other, but not with the rest.
type Graph struct {
	cfg Config

	// The graph as it is now.
	nodes   nodeTable
	lists   lists
	cover   *vertexcover.Cover
	arcs    int
	present int // nodes that have arcs

	// The graph as it was at the last refresh, and what has happened since.
	counters counters
	outcome  outcome
	journal  journal

	// Working memory, kept so that steady use allocates nothing.
	work     workspace
	folders  *sync.Pool // of *folder, for readers
	searches *sync.Pool // of *msbfs.Balls
}

// New returns an empty graph.
func New(cfg Config) (*Graph, error) {
	cfg, err := cfg.resolved()
	if err != nil {
		return nil, err
	}
	g := &Graph{cfg: cfg}
	g.reset()
	return g, nil
}

// reset empties the graph and lets go of its memory.
func (g *Graph) reset() {
	*g = Graph{cfg: g.cfg, nodes: newNodeTable(), lists: newLists(), counters: newCounters(g.cfg)}
	g.cover = vertexcover.New(adjacency{g}, g.touch)
	g.folders = &sync.Pool{New: func() any { return g.newFolder() }}
	g.searches = &sync.Pool{New: func() any { return msbfs.NewBalls(g.out) }}
}

// adjacency shows the lists to the cover, without exporting them.
type adjacency struct{ g *Graph }

func (a adjacency) Out(v slot) []slot { return a.g.out(v) }
func (a adjacency) In(v slot) []slot  { return a.g.in(v) }

func (g *Graph) out(v slot) []slot { return g.lists.cells(g.nodes.at(v).out) }
func (g *Graph) in(v slot) []slot  { return g.lists.cells(g.nodes.at(v).in) }

// Add inserts the arc from → to, and reports whether it is new. A self-loop is an
// arc like any other, though it changes no reach. It takes O(1) amortised time.
func (g *Graph) Add(from, to Node) bool { return g.add(g.intern(from), g.intern(to)) }

// Remove deletes the arc from → to, and reports whether it was there. It takes
// O(1) amortised time, unless the cover had matched the two ends and must search
// their neighbours.
func (g *Graph) Remove(from, to Node) bool { return g.remove(g.nodes.find(from), g.nodes.find(to)) }

// Pin holds v in the vertex cover, or lets it go. It changes no result, only
// who pays: a node in the cover stores its counters, so that reading it is cheap,
// and a node whose neighbours are all pinned stores none. A pin lasts until it is
// taken off, even while v has no arcs. It is cheapest to put on before v's first
// arc, and to take off after its last.
func (g *Graph) Pin(v Node, pin bool) {
	s := g.nodes.find(v)
	if pin == g.nodes.at(s).is(pinned) {
		return
	}
	if s == 0 {
		s = g.intern(v)
	}
	g.nodes.at(s).set(pinned, pin)
	g.cover.Pin(s, pin)
	g.touch(s)
	g.forgetIfTransient(s)
}

// Nodes yields the nodes that have arcs now. The order depends only on the calls
// that built the graph: while none was removed, it is that of first appearance.
func (g *Graph) Nodes() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		for v := range g.nodes.end {
			if n := g.nodes.at(v); n.hasArcs() && !yield(n.id) {
				return
			}
		}
	}
}

// intern returns id's slot, which it gives one if need be.
func (g *Graph) intern(id Node) slot {
	v := g.nodes.find(id)
	if v == 0 {
		v = g.nodes.insert(id)
		g.counters.admit(v, id)
	}
	return v
}

func (g *Graph) has(v, u slot) bool {
	switch tail, head := g.nodes.at(v), g.nodes.at(u); {
	case v == u:
		return tail.is(looped)
	case tail.out.n < head.in.n:
		return g.lists.contains(tail.out, v, u)
	default:
		return g.lists.contains(head.in, u, v)
	}
}

func (g *Graph) add(v, u slot) bool {
	if g.has(v, u) {
		return false
	}
	tail, head := g.nodes.at(v), g.nodes.at(u)
	g.arcs++
	g.present += count(!tail.hasArcs())
	if v == u {
		tail.set(looped, true)
		g.touch(v)
		return true
	}
	g.present += count(!head.hasArcs())
	g.record(newChange(v, u, inserted), tail, head)
	g.lists.add(&tail.out, v, u)
	g.lists.add(&head.in, u, v)
	if !tail.is(pinned) && !head.is(pinned) { // else spare the cover a cache miss
		g.cover.Insert(v, u)
	}
	return true
}

func (g *Graph) remove(v, u slot) bool {
	if v == 0 || u == 0 || !g.has(v, u) {
		return false
	}
	tail, head := g.nodes.at(v), g.nodes.at(u)
	g.arcs--
	if v == u {
		tail.set(looped, false)
		g.touch(v)
	} else {
		g.record(newChange(v, u, deleted), tail, head)
		g.lists.remove(&tail.out, v, u)
		g.lists.remove(&head.in, u, v)
		if !tail.is(pinned) && !head.is(pinned) {
			g.cover.Delete(v, u)
		}
		g.departIfBare(u, head)
	}
	g.departIfBare(v, tail)
	return true
}

func (g *Graph) departIfBare(v slot, n *node) {
	if !n.hasArcs() {
		g.present--
		g.forgetIfTransient(v)
	}
}
