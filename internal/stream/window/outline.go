package window

import (
	"iter"
	"slices"

	"danf/internal/anf"
	"danf/internal/base/packed"
	"danf/internal/stream/terms"
)

// An Outline is a node of the graph at one moment.
type Outline struct {
	Node    uint32 // a number that passes to another node when this one has left
	Seed    anf.Seed
	Gone    bool // in [Graph.Changes], the node has ceased to be like this
	Terms   []terms.Slot
	Bridges []terms.Slot // the first of those
}

// outlines is some outlines, and the memory of their terms.
type outlines struct {
	all   []Outline
	terms []terms.Slot
}

func (o *outlines) clear() { o.all, o.terms = o.all[:0], o.terms[:0] }

func (o *outlines) add(w *Window, number uint32, gone bool) {
	n, start := w.node(number), len(o.terms)
	o.terms = slices.Grow(o.terms, n.terms.Len())[:start+n.terms.Len()]
	slots := o.terms[start:]
	front, back := 0, len(slots)-1
	for _, m := range w.lists.Items(n.terms) {
		slots[front], slots[back] = m.term(), m.term()
		front, back = front+packed.Count(m.isBridge()), back-packed.Count(!m.isBridge())
	}
	o.all = append(o.all, Outline{number, w.graph.counters.Seed(nodeSlot(number)), gone, slots, slots[:front]})
}

// Outlines yields some nodes as they are now, a few at a time. Each slice is valid until
// the next is yielded.
func (g *Graph) Outlines(nodes []uint32) iter.Seq[[]Outline] {
	const together = 64
	return func(yield func([]Outline) bool) {
		var o outlines
		for some := range slices.Chunk(nodes, together) {
			for _, number := range some {
				packed.Prefetch(g.w.node(number))
			}
			for _, number := range some {
				g.w.lists.Prefetch(g.w.node(number).terms)
			}
			o.clear()
			for _, number := range some {
				o.add(g.w, number, false)
			}
			if !yield(o.all) {
				return
			}
		}
	}
}

// NodesOf returns the nodes that have any of some terms, each once.
func (g *Graph) NodesOf(slots []terms.Slot) []uint32 {
	var nodes packed.Bits
	nodes.Reserve(g.numbers())
	for _, s := range slots {
		if uint(s) >= g.w.postings.Len() {
			continue
		}
		for _, at := range g.w.places.Items(g.w.posting(s).places) {
			nodes.Add(g.w.log.nodeAt(at))
		}
	}
	nodes.Remove(0) // the dead documents'
	return slices.Collect(nodes.All())
}

// NodesValued yields the nodes whose seeds have a value from least to most. Some may have
// left, and so have no terms.
func (g *Graph) NodesValued(least, most uint8) iter.Seq2[uint32, anf.Seed] {
	return func(yield func(uint32, anf.Seed) bool) {
		for number, end := uint32(1), uint32(g.numbers()); number < end; number++ {
			seed := g.counters.Seed(nodeSlot(number))
			if seed.Value-least <= most-least && !yield(number, seed) {
				return
			}
		}
	}
}

// numbers is above the number of every node.
func (g *Graph) numbers() int { return g.w.size.Nodes + len(g.w.freeNodes) + 1 }

// Seed returns the counter of a term alone. The slot must have had mentions.
func (g *Graph) Seed(s terms.Slot) anf.Seed { return g.counters.Seed(termSlot(s)) }

// Precision returns log₂ of the registers in a counter.
func (g *Graph) Precision() int { return g.counters.Precision }
