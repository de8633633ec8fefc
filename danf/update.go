package danf

import "sync/atomic"

// An updater brings the counters from the graph of the last refresh to the
// present one, by way of the arcs that changed. The order matters:
//
//  1. Promote. Every tail of a changed arc, and every node that has joined the
//     cover, is given the rows that it lacks, filled from the graph as it was. From
//     here on, any counter that is still derived has the same arcs before and after.
//  2. Take note, at every level, of what each tail had through its deleted arcs,
//     while the rows still hold the old values.
//  3. Level by level from 1, send each tail that loss and what it gains through its
//     new arcs, and move on the travelers of the level below, which is now final.
//  4. Demote, which is left to the caller: until the end, a derived counter may
//     depend on the row of a node that has left the cover.
//
// A register never depends on a different one. So each worker is a courier that
// does all of 1 to 3 for its own stripe of the registers, and they never wait for
// each other.
type updater struct {
	g        *Graph
	crew     crew
	couriers []*courier
	deliver  func(worker, stripe int)

	tails     []tail
	heads     []slot
	newFirst  []slot // promoted at level 1
	newDeep   []slot // promoted at the deeper levels
	abandoned atomic.Bool
}

// A tail is a node whose out-list changed. It lost the arcs to heads[from:split]
// and gained those to heads[split:to].
type tail struct {
	v               slot
	from, split, to uint32
}

// cacheLine is the least stripe: two workers must not write to the same line.
const cacheLine = 64

func newUpdater(g *Graph) *updater {
	u := &updater{g: g}
	u.deliver = func(_, stripe int) { u.couriers[stripe].run() }
	return u
}

// run applies the journal's net changes. If that takes more work than the budget
// it gives up, and leaves the counters fit only for a rebuild.
func (u *updater) run(changes []change, workers, budget int) (work int, ok bool) {
	u.groupByTail(changes)
	u.promote()

	m := u.g.counters.registers()
	lines := max(m/cacheLine, 1)
	stripes := min(workers, lines)
	for len(u.couriers) < stripes {
		u.couriers = append(u.couriers, newCourier(u))
	}
	for i, c := range u.couriers[:stripes] {
		c.lo, c.hi = i*lines/stripes*cacheLine, min((i+1)*lines/stripes*cacheLine, m)
		c.work, c.budget = 0, budget
	}
	u.abandoned.Store(false)
	u.crew.run(stripes, stripes, u.deliver)
	for _, c := range u.couriers[:stripes] {
		work = max(work, c.work)
	}
	return work, !u.abandoned.Load()
}

func (u *updater) groupByTail(changes []change) {
	u.tails, u.heads = u.tails[:0], u.heads[:0]
	for len(changes) > 0 {
		v, n := changes[0].tail(), 1
		for n < len(changes) && changes[n].tail() == v {
			n++
		}
		from := uint32(len(u.heads))
		split := u.appendHeads(changes[:n], deleted)
		u.tails = append(u.tails, tail{v, from, split, u.appendHeads(changes[:n], inserted)})
		changes = changes[n:]
	}
}

func (u *updater) appendHeads(changes []change, kind change) (end uint32) {
	for _, c := range changes {
		if c.kind() == kind {
			u.heads = append(u.heads, c.head())
		}
	}
	return uint32(len(u.heads))
}

func (u *updater) promote() {
	g := u.g
	u.newFirst, u.newDeep = u.newFirst[:0], u.newDeep[:0]
	for _, t := range u.tails {
		u.grant(t.v, true)
		g.outcome.note(t.v, true) // its degree is part of its reach
	}
	for _, v := range g.journal.touched {
		if g.cover.Contains(v) {
			u.grant(v, worthStoring(g.nodes.at(v)))
		}
	}
	g.counters.reserve()
}

func (u *updater) grant(v slot, first bool) {
	if first && u.g.counters.first.grant(v) {
		u.newFirst = append(u.newFirst, v)
	}
	if u.g.counters.deep.grant(v) {
		u.newDeep = append(u.newDeep, v)
	}
}

func (u *updater) bytes() int {
	total := bytesOf(u.tails) + bytesOf(u.heads) + bytesOf(u.newFirst) + bytesOf(u.newDeep)
	for _, c := range u.couriers {
		total += c.bytes()
	}
	return total
}
