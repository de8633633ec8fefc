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

	// The derived counters are pushed a block at a time, so that only a block of
	// them exists at once.
	block  []slot
	buffer []byte

	pull, derive, push func(worker, i int)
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

func tasks(items, each int) int { return (items + each - 1) / each }

// assignRows hands out rows in the order of slots, which is the order in which a
// pass writes them.
func (r *rebuilder) assignRows() {
	g, c := r.g, &r.g.counters
	c.first.revokeAll()
	c.deep.revokeAll()
	for v := range g.nodes.end {
		if g.cover.Contains(v) {
			c.deep.grant(v)
			if worthStoring(g.nodes.at(v)) {
				c.first.grant(v)
			}
		}
	}
	c.reserve()
}

func (r *rebuilder) pullTask(worker, task int) {
	g, f, t := r.g, r.folders[worker], r.level
	level := g.counters.level(t)
	for v := slot(task * pullSlots); v < min(slot(task+1)*pullSlots, g.nodes.end); v++ {
		if level.rowOf[v] == 0 {
			continue
		}
		row, out := level.row(level.rowOf[v]), g.out(v)
		f.start(row, v)
		if t == 1 {
			f.foldSeeds(row, out)
			continue
		}
		for ; len(out) > 0; out = out[min(chunk, len(out)):] {
			f.foldStored(row, v, out[:min(chunk, len(out))], t-1)
		}
	}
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
	f := r.folders[worker]
	for i := task * deriveSlots; i < min((task+1)*deriveSlots, len(r.block)); i++ {
		clear(r.buffered(i))
		f.derive(r.buffered(i), r.block[i], r.level-1)
	}
}

// pushTask pushes the whole block, but only to the rows that fall to one owner.
// They are dealt by a hash, so that each owner has a fair share of the hubs.
func (r *rebuilder) pushTask(worker, owner int) {
	f, level := r.folders[worker], r.g.counters.level(r.level)
	for i, u := range r.block {
		for in := r.g.in(u); len(in) > 0; in = in[min(chunk, len(in)):] {
			n := 0
			for _, v := range in[:min(chunk, len(in))] {
				row := level.rowOf[v]
				f.picked[n] = row
				n += count(v != u) & count(row != 0) & count(homeCell(row/8, r.workers) == owner)
			}
			if n > 0 {
				r.buffered(i).Scatter(f.rows(&level, f.picked[:n]))
			}
		}
	}
}

func (r *rebuilder) bytes() int { return bytesOf(r.block) + bytesOf(r.buffer) }
