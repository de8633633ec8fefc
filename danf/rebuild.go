package danf

import "danf/hll"

// A rebuilder is HyperANF on a cover. Each level is two passes, in both of which
// a row has one writer, so that there are no locks:
//
//   - Each stored counter pulls in the stored counters of its out-neighbours.
//   - Each derived counter of the level below is computed once, and pushed to its
//     in-neighbours. Pulling it would derive it again for every one of them.
type rebuilder struct {
	g       *Graph
	crew    crew
	folders []*folder
	workers int
	level   int

	// bipartite says that no arc joins two nodes of the cover, as when one side of
	// a two-sided graph is pinned. Then there are no stored counters to pull.
	bipartite bool

	// The derived counters are pushed a block at a time, so that only a block of
	// them exists at once.
	block  []slot
	buffer []byte

	pull, derive, push func(worker, i int) // kept, since making them allocates
}

const (
	pullSlots   = 1024    // in one task
	deriveSlots = 256     // in one task
	blockBytes  = 4 << 20 // large enough to dwarf the wait for the other workers
)

func newRebuilder(g *Graph) *rebuilder {
	r := &rebuilder{g: g}
	r.pull, r.derive, r.push = r.pullTask, r.deriveTask, r.pushTask
	return r
}

// run computes every counter of a graph whose journal is empty.
func (r *rebuilder) run(workers int) {
	g := r.g
	r.workers = workers
	for len(r.folders) < workers {
		r.folders = append(r.folders, g.newFolder())
	}
	r.assignRows()
	for r.level = 1; r.level <= g.cfg.Depth; r.level++ {
		r.crew.run(workers, tasks(int(g.nodes.end), pullSlots), r.pull)
		if r.level > 1 {
			r.pushDerived()
		}
	}
}

// assignRows hands out rows in the order of slots, which is the order in which a
// pass writes them.
func (r *rebuilder) assignRows() {
	g, c := r.g, &r.g.counters
	c.first.revokeAll()
	c.deep.revokeAll()
	arcs, uncovered := 0, 0 // those with an end outside the cover
	for v := range g.nodes.end {
		n := g.nodes.at(v)
		arcs += int(n.out.n)
		if !g.cover.Contains(v) {
			uncovered += int(n.out.n) + int(n.in.n)
			continue
		}
		c.deep.grant(v)
		if worthStoring(n) {
			c.first.grant(v)
		}
	}
	r.bipartite = uncovered == arcs
	c.reserve()
}

func (r *rebuilder) pullTask(worker, task int) {
	g, f, t := r.g, r.folders[worker], r.level
	level := g.counters.level(t)
	f.wants = storedOnly
	for v, end := slot(task*pullSlots), min(slot(task+1)*pullSlots, g.nodes.end); v < end; v++ {
		if v+ahead < end && level.rowOf[v+ahead] != 0 {
			g.lists.prefetch(g.nodes.at(v + ahead).out)
		}
		if level.rowOf[v] == 0 {
			continue
		}
		target := f.targetIn(level.row(level.rowOf[v]))
		f.plant(target, v)
		if t == 1 || !r.bipartite {
			f.fold(target, v, g.out(v), t-1)
		}
	}
	f.flush()
	f.dropTargets()
	f.wants = everyCounter
}

func (r *rebuilder) pushDerived() {
	g := r.g
	rowOf, size := g.counters.rows(r.level-1).of, blockBytes/g.counters.registers()
	for v := slot(1); v < g.nodes.end; {
		for r.block = r.block[:0]; v < g.nodes.end && len(r.block) < size; v++ {
			if rowOf[v] == 0 && g.nodes.at(v).in.n > 0 {
				r.block = append(r.block, v)
			}
		}
		r.buffer = extend(r.buffer, len(r.block)*g.counters.registers())
		r.crew.run(r.workers, tasks(len(r.block), deriveSlots), r.derive)
		r.crew.run(r.workers, r.workers, r.push)
	}
}

func (r *rebuilder) buffered(i int) hll.Counter {
	m := r.g.counters.registers()
	return r.buffer[i*m:][:m]
}

func (r *rebuilder) deriveTask(worker, task int) {
	f, nodes := r.folders[worker], share(r.block, task, deriveSlots)
	f.prefetchOut(nodes)
	for i, u := range nodes {
		f.derive(f.targetIn(r.buffered(task*deriveSlots+i)), u, r.level-1)
	}
	f.flush()
	f.dropTargets()
}

// pushTask pushes the whole block, but only to the rows that fall to one owner.
func (r *rebuilder) pushTask(worker, owner int) {
	g, f := r.g, r.folders[worker]
	arcs := &f.queues[0]
	for i, u := range r.block {
		if i+ahead < len(r.block) {
			g.lists.prefetch(g.nodes.at(r.block[i+ahead]).in)
		}
		for in := g.in(u); len(in) > 0; {
			if in = arcs.add(uint32(i), u, in); arcs.full() {
				r.pushArcs(f, arcs.take(), owner)
			}
		}
	}
	r.pushArcs(f, arcs.take(), owner)
}

// pushArcs deals the rows among owners by a hash, so that each has a fair share of
// the hubs.
func (r *rebuilder) pushArcs(f *folder, arcs []link, owner int) {
	level, n := r.g.counters.level(r.level), 0
	stored, _ := f.sieve.sift(arcs, level.rowOf)
	for i := range stored {
		stored[n].tag, stored[n].row = stored[i].tag, stored[i].row
		n += count(homeCell(stored[i].row/8, r.workers) == owner)
	}
	for i, a := range stored[:n] {
		f.pairs[i].Dst = level.row(a.row)
		f.pairs[i].Src = r.buffered(int(a.tag))
	}
	hll.UnionAll(f.pairs[:n])
}

func (r *rebuilder) bytes() int { return bytesOf(r.block) + bytesOf(r.buffer) }
