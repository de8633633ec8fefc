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
// A register never depends on a different one. So for 2 and 3 each worker is a
// courier with its own stripe of the registers, and they never wait for each other.
type updater struct {
	g        *Graph
	crew     crew
	couriers []*courier

	inserted, deleted []bundle
	heads             []slot
	newFirst, newDeep []slot // promoted at level 1, and at the deeper levels
	filling           int    // the level
	abandoned         atomic.Bool

	fill, deliver func(worker, i int) // kept, since making them allocates
}

// A bundle is the arcs from one tail to heads[from:to].
type bundle struct {
	tail     slot
	from, to uint32
}

// effort is the work of all the couriers, and of the busiest.
type effort struct{ total, longest int }

// cacheLine is the least stripe: two workers must not write to the same line.
const cacheLine = 64

func newUpdater(g *Graph) *updater {
	u := &updater{g: g}
	u.fill = u.fillTask
	u.deliver = func(_, stripe int) { u.couriers[stripe].run() }
	return u
}

// run applies the journal's net changes. If that takes more work than the budget
// it gives up, and leaves the counters fit only for a rebuild.
func (u *updater) run(changes []change, workers, budget int) (work effort, ok bool) {
	u.heads = u.heads[:0]
	u.inserted = u.bundle(u.inserted[:0], changes, inserted)
	u.deleted = u.bundle(u.deleted[:0], changes, deleted)
	u.promote(changes)

	m := u.g.counters.registers()
	lines := max(m/cacheLine, 1)
	stripes := min(workers, lines)
	for len(u.couriers) < stripes {
		u.couriers = append(u.couriers, newCourier(u))
	}
	filled := u.fillPromoted(stripes)
	for i, c := range u.couriers[:stripes] {
		c.lo, c.hi = i*lines/stripes*cacheLine, min((i+1)*lines/stripes*cacheLine, m)
		c.work, c.budget = filled/stripes, budget
	}
	u.abandoned.Store(false)
	u.crew.run(stripes, stripes, u.deliver)
	for _, c := range u.couriers[:stripes] {
		work = effort{work.total + c.work, max(work.longest, c.work)}
	}
	return work, !u.abandoned.Load()
}

// bundle appends the changes of one kind, which are sorted, grouped by tail.
func (u *updater) bundle(bundles []bundle, changes []change, kind change) []bundle {
	for _, c := range changes {
		if c.kind() != kind {
			continue
		}
		if len(bundles) == 0 || bundles[len(bundles)-1].tail != c.tail() {
			bundles = append(bundles, bundle{tail: c.tail(), from: uint32(len(u.heads))})
		}
		u.heads = append(u.heads, c.head())
		bundles[len(bundles)-1].to = uint32(len(u.heads))
	}
	return bundles
}

func (u *updater) promote(changes []change) {
	g := u.g
	u.newFirst, u.newDeep = u.newFirst[:0], u.newDeep[:0]
	for _, c := range changes {
		u.grant(c.tail(), true)
		g.outcome.note(c.tail(), true) // its degree is part of its reach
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

func (u *updater) promoted(t int) []slot {
	if t == 1 {
		return u.newFirst
	}
	return u.newDeep
}

// fillPromoted gives the promoted nodes their counters as they were, and returns
// the work. Here the workers share out the nodes, not the registers.
func (u *updater) fillPromoted(workers int) (work int) {
	for _, c := range u.couriers[:workers] {
		c.lo, c.hi, c.work = 0, u.g.counters.registers(), 0
	}
	for u.filling = 1; u.filling <= u.g.cfg.Depth; u.filling++ {
		u.crew.run(workers, tasks(len(u.promoted(u.filling)), maxBatch), u.fill)
	}
	for _, c := range u.couriers[:workers] {
		work += c.work
	}
	return work
}

func (u *updater) fillTask(worker, task int) {
	f, t := &u.couriers[worker].folder, u.filling
	nodes := share(u.promoted(t), task, maxBatch)
	f.prefetchOut(nodes)
	for _, v := range nodes {
		f.derive(f.targetIn(u.g.counters.stored(v, t)), v, t)
	}
	f.flush()
	f.dropTargets()
	f.work += len(nodes) * costTail
}

func (u *updater) bytes() int {
	total := bytesOf(u.inserted) + bytesOf(u.deleted) + bytesOf(u.heads) + bytesOf(u.newFirst) + bytesOf(u.newDeep)
	for _, c := range u.couriers {
		total += c.bytes()
	}
	return total
}
