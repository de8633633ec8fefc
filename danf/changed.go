package danf

import (
	"iter"
	"slices"
)

// outcome is what the last refresh changed.
type outcome struct {
	everything bool   // it was a rebuild, which does not compare
	changed    bitset // the nodes whose degree or stored counters changed
	inner      bitset // those that changed below the last level
	gone       []Node
	unpinned   []Node
}

func (o *outcome) reset(slots int) {
	o.everything = false
	o.changed, o.inner = o.changed.emptied(slots), o.inner.emptied(slots)
	o.gone, o.unpinned = emptied(o.gone, slots), emptied(o.unpinned, slots)
}

// emptied returns s with no items, and without its memory if that is out of all
// proportion to the graph.
func emptied(s []Node, slots int) []Node {
	if cap(s) > 2*slots {
		return nil
	}
	return s[:0]
}

func (o *outcome) note(v slot, inner bool) {
	o.changed.add(v)
	if inner {
		o.inner.add(v)
	}
}

func (o *outcome) bytes() int {
	return bytesOf(o.changed) + bytesOf(o.inner) + bytesOf(o.gone) + bytesOf(o.unpinned)
}

// Changed yields, once each, at least every node whose Reach changed in the last
// refresh, those that have gone included. After a rebuild that is every node.
//
// An update leaves alone the nodes outside the cover, so Changed has to find them,
// and yields all that have an arc to a node that changed. Where only pinned nodes
// are of interest, [Graph.ChangedPins] is much cheaper.
func (g *Graph) Changed() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		// Once arcs have changed again, the in-lists no longer say who was affected.
		if g.outcome.everything || !g.journal.empty() {
			g.yieldAll(yield, known, g.outcome.gone)
			return
		}
		affected := slices.Clone(g.outcome.changed)
		for u := range g.outcome.inner.all() {
			for _, v := range g.in(u) {
				if g.counters.deep.of[v] == 0 {
					affected.add(v)
				}
			}
		}
		g.yieldSome(yield, affected, known, g.outcome.gone)
	}
}

// ChangedPins yields, once each, at least every pinned node whose Reach changed
// in the last refresh, and every node that had been pinned or unpinned since the
// refresh before. It yields no others.
func (g *Graph) ChangedPins() iter.Seq[Node] {
	return func(yield func(Node) bool) {
		if g.outcome.everything {
			g.yieldAll(yield, wasPinned, g.outcome.unpinned)
		} else {
			g.yieldSome(yield, g.outcome.changed, wasPinned, g.outcome.unpinned)
		}
	}
}

func (g *Graph) yieldAll(yield func(Node) bool, with flags, others []Node) {
	for v := range g.nodes.end {
		if n := g.nodes.at(v); n.is(with) && !yield(n.id) {
			return
		}
	}
	slices.Values(others)(yield)
}

func (g *Graph) yieldSome(yield func(Node) bool, among bitset, with flags, others []Node) {
	for v := range among.all() {
		if n := g.nodes.at(v); n.is(with) && !yield(n.id) {
			return
		}
	}
	slices.Values(others)(yield)
}
