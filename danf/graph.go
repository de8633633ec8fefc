package danf

import (
	"iter"
	"slices"
	"sync"

	"danf/vertexcover"
)

// A Graph is a set of arcs, with the counters that estimate how far each node
// reaches. A node exists while it has arcs.
//
// Add, Remove and Pin are cheap, and leave the counters for Refresh. The methods
// that only read (Reach, ReachAll, Counter, Exact, Nodes, Changed, ChangedPins) may run
// concurrently with each other, but not with the rest.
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
	folders  sync.Pool // of *folder, for readers
	searches sync.Pool // of *msbfs.Balls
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
}

// adjacency shows the lists to the cover and the search, without exporting them.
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

// AddAll adds each arc, and returns how many were new. On a graph that has
// outgrown the processor's cache it is faster than Add, from about ten arcs.
func (g *Graph) AddAll(arcs []Arc) (added int) {
	var buffer [2 * arcGroup]slot
	for group := range slices.Chunk(arcs, arcGroup) {
		ends := g.findEnds(&buffer, group)
		for i, a := range group {
			v, u := ends[2*i], ends[2*i+1]
			if v == 0 {
				v = g.intern(a.From)
			}
			if u == 0 {
				u = g.intern(a.To)
			}
			ends[2*i], ends[2*i+1] = v, u
		}
		added += g.applyAll(ends, g.add)
	}
	return added
}

// RemoveAll removes each arc, and returns how many were there. It gains on
// Remove as AddAll does on Add.
func (g *Graph) RemoveAll(arcs []Arc) (removed int) {
	var buffer [2 * arcGroup]slot
	for group := range slices.Chunk(arcs, arcGroup) {
		removed += g.applyAll(g.findEnds(&buffer, group), g.remove)
	}
	return removed
}

// arcGroup is how many arcs go through the stages of a batch together. Each end of
// an arc costs three cache misses in a row (the index, the node, its list), and
// those of a group overlap.
const arcGroup = 32

// findEnds returns the slots of each arc's tail and head, side by side. Arcs tend to
// come with an end in common, which is looked up once.
func (g *Graph) findEnds(buffer *[2 * arcGroup]slot, group []Arc) []slot {
	var ids [2 * arcGroup]Node
	var slots [2 * arcGroup]slot
	ends, n := buffer[:2*len(group)], slot(0)
	for i, a := range group {
		for side, id := range [2]Node{a.From, a.To} {
			if i > 0 && ids[ends[2*i-2+side]] == id {
				ends[2*i+side] = ends[2*i-2+side]
			} else {
				ids[n], ends[2*i+side] = id, n
				n++
			}
		}
	}
	g.nodes.findAll(slots[:], ids[:n])
	for i, place := range ends {
		ends[i] = slots[place]
	}
	return ends
}

func (g *Graph) applyAll(ends []slot, apply func(v, u slot) bool) (applied int) {
	for i := 0; i < len(ends); i += 2 {
		v, u := ends[i], ends[i+1]
		g.lists.prefetchCell(g.nodes.at(v).out, u)
		g.lists.prefetchCell(g.nodes.at(u).in, v)
	}
	for i := 0; i < len(ends); i += 2 {
		applied += count(apply(ends[i], ends[i+1]))
	}
	return applied
}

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
