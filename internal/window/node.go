package window

import (
	"slices"

	"danf/internal/flat"
)

// A node is a document together with its copies. They are numbered from 1, and a
// number is reused.
type node struct {
	id uint64
	// terms is the list of its only document, until it has had a copy. From then on it
	// is the union of its live copies' lists, in order and without sentiments, and counts
	// says how many of them have each term.
	terms, counts flat.List
	bridges       uint32 // among its terms
	copies        uint32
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
		if w.node(number).id = id; id&titled != 0 {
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
	if n.copies--; n.copies == 0 {
		w.byTitle.Delete(n.id)
		*n, w.freeNodes = node{}, append(w.freeNodes, number)
		w.size.Nodes--
	}
}

// pool gives a node lists of its own, for its first copy. Most never need them.
func (w *Window) pool(n *node) {
	if n.counts.Len() > 0 {
		return
	}
	only := w.lists.Items(n.terms)
	n.terms = flat.List{}
	union, counts := w.lists.Resize(&n.terms, len(only)), w.lists.Resize(&n.counts, len(only))
	for i, m := range only {
		union[i], counts[i] = m.toneless(), 1
	}
	slices.Sort(union)
}

// unite counts one more copy with a term, and reports whether it is the first.
func (w *Window) unite(n *node, m mention) bool {
	i, found := slices.BinarySearch(w.lists.Items(n.terms), m.toneless())
	if found {
		w.lists.Items(n.counts)[i]++
		return false
	}
	size := n.terms.Len()
	_ = slices.Insert(w.lists.Resize(&n.terms, size+1)[:size], i, m.toneless())
	_ = slices.Insert(w.lists.Resize(&n.counts, size+1)[:size], i, 1)
	return true
}

// divide counts one fewer, and reports whether it was the last.
func (w *Window) divide(n *node, m mention) bool {
	union, counts := w.lists.Items(n.terms), w.lists.Items(n.counts)
	i, _ := slices.BinarySearch(union, m.toneless())
	if counts[i]--; counts[i] > 0 {
		return false
	}
	w.lists.Resize(&n.terms, len(slices.Delete(union, i, i+1)))
	w.lists.Resize(&n.counts, len(slices.Delete(counts, i, i+1)))
	return true
}
