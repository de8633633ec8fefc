package danf

import "slices"

// The journal is what has happened since the last refresh. It serves the next
// update, and lets readers go on seeing the graph as it was.
type journal struct {
	changes []change
	tally   byKind[int] // of the changes
	touched []slot      // the nodes whose arcs, pin or place in the cover changed

	// overflowed says that both lists were dropped, because they had grown too
	// long for an update to pay. This is what bounds the journal.
	overflowed bool

	// before holds a record for each node whose out-list has changed, written just
	// before the first change:
	//
	//	| out-degree | cells | that many cells |
	//
	// The cells are left out if the node stores all its counters, since only a
	// derived counter is read from them. So a hub is not copied, and the whole is
	// smaller than the graph was.
	before []uint32
}

// The journal overflows at a sixteenth of the arcs, far above the batch at which
// a rebuild wins, or at minJournal entries if that is more.
const minJournal = 1 << 16

// A change is an arc with what happened to it, packed to sort by tail and head:
//
//	| tail, 32 bits | head, 31 bits | inserted or deleted |
type change uint64

const (
	inserted change = iota
	deleted
)

func newChange(tail, head slot, kind change) change {
	return change(tail)<<32 | change(head)<<1 | kind
}

func (c change) tail() slot   { return slot(c >> 32) }
func (c change) head() slot   { return slot(c) >> 1 }
func (c change) kind() change { return c & 1 }

func (j *journal) empty() bool { return !j.overflowed && len(j.touched) == 0 }

// record notes a change that is about to be made to the lists.
func (g *Graph) record(c change, tail, head *node) {
	if tail.before == 0 && tail.is(known) {
		g.preserve(c.tail(), tail)
	}
	if g.journal.overflowed {
		return
	}
	g.journal.changes = append(g.journal.changes, c)
	g.journal.tally[c.kind()]++
	g.journal.list(c.tail(), tail)
	g.journal.list(c.head(), head)
	g.limitJournal()
}

func (g *Graph) touch(v slot) {
	if !g.journal.overflowed {
		g.journal.list(v, g.nodes.at(v))
		g.limitJournal()
	}
}

func (j *journal) list(v slot, n *node) {
	if !n.is(touched) {
		n.flags |= touched
		j.touched = append(j.touched, v)
	}
}

func (g *Graph) limitJournal() {
	j := &g.journal
	if limit := max(minJournal, g.arcs/16); len(j.changes) > limit || len(j.touched) > 2*limit {
		j.changes, j.touched, j.overflowed = nil, nil, true
	}
}

func (g *Graph) preserve(v slot, n *node) {
	var cells []slot
	if g.counters.first.of[v] == 0 {
		cells = g.lists.cells(n.out)
	}
	j := &g.journal
	n.before = uint32(len(j.before)) + 1
	j.before = append(append(j.before, n.out.n, uint32(len(cells))), cells...)
}

// outBefore returns a node's out-degree at the last refresh and, if any of its
// counters was derived, its out-list then.
func (g *Graph) outBefore(n *node) (degree uint32, cells []slot) {
	switch {
	case !n.is(known):
		return 0, nil
	case n.before == 0:
		return n.out.n, g.lists.cells(n.out)
	}
	record := g.journal.before[n.before-1:]
	return record[0], record[2:][:record[1]]
}

// forgetIfTransient frees the slot of a node that came and went between two
// refreshes, once the journal no longer names it. Any other node keeps its slot
// until the next refresh, for readers and for the update.
func (g *Graph) forgetIfTransient(v slot) {
	if n := g.nodes.at(v); g.journal.overflowed && !n.is(known|pinned) && !n.hasArcs() {
		g.nodes.delete(v)
	}
}

// net sorts the changes and cancels those that undo each other. The changes to
// one arc alternate, so the sum of a run is −1, 0 or 1.
func (j *journal) net() []change {
	slices.Sort(j.changes)
	net := j.changes[:0]
	for _, c := range j.changes {
		if last := len(net) - 1; last >= 0 && net[last]^c == deleted {
			net = net[:last]
		} else {
			net = append(net, c)
		}
	}
	j.changes = net
	return net
}

func (j *journal) clear() {
	if j.overflowed {
		*j = journal{}
	}
	j.changes, j.touched, j.before = j.changes[:0], j.touched[:0], j.before[:0]
	j.tally = byKind[int]{}
}

func (j *journal) bytes() int { return bytesOf(j.changes) + bytesOf(j.touched) + bytesOf(j.before) }
