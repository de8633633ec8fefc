package window

import (
	"danf/internal/base/packed"
)

// A node is a document together with its copies. They are numbered from 1, and a
// number is reused.
type node struct {
	id uint64
	// Until it has had a copy, terms is the list of its only document, and there are no counts.
	union
	bridges uint32 // among its terms
	copies  uint32
}

func (w *Window) node(number uint32) *node { return w.nodes.At(uint(number)) }

// join counts one more copy of a node, and returns the node's number.
func (w *Window) join(id uint64) uint32 {
	number, found := w.byTitle.Get(id)
	if !found {
		if last := len(w.freeNodes) - 1; last >= 0 {
			number, w.freeNodes = w.freeNodes[last], w.freeNodes[:last]
		} else {
			number = uint32(w.size.Nodes + 1)
			w.nodes.Reserve(uint(number) + 1)
		}
		w.node(number).id = id
		if id&shared != 0 {
			w.byTitle.Put(id, number)
		}
		w.size.Nodes++
		w.graph.counters.Name(nodeSlot(number), id)
	}
	w.node(number).copies++
	return number
}

// part counts one copy of a node fewer.
func (w *Window) part(number uint32) {
	n := w.node(number)
	n.copies--
	if n.copies == 0 {
		w.byTitle.Delete(n.id)
		*n, w.freeNodes = node{}, append(w.freeNodes, number)
		w.size.Nodes--
	}
}

// pool gives a node lists of its own, for its first copy. Most never need them.
func (w *Window) pool(number uint32) {
	if n := w.node(number); n.counts.Len() == 0 {
		only := w.lists.Items(n.terms)
		n.terms = packed.List{}
		for _, m := range only {
			w.extend(&n.union, number, m)
		}
	}
}

// crowd returns how many terms a node has if it is crowded, and otherwise 0.
func (n *node) crowd() int { return n.terms.Len() * packed.Count(n.terms.Len() > crowdedTerms) }
