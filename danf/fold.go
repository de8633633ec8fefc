package danf

import "danf/hll"

// A folder takes the level step that a rebuild, an update and a reader share:
//
//	R(v,t) = {v} ∪ ⋃ R(u,t−1) over the arcs v → u
//
// It works on many counters at once, so that their cache misses overlap. The
// caller makes some targets, says what each is to include, and flushes; only then
// are they complete. A folder belongs to one goroutine.
type folder struct {
	g      *Graph
	lo, hi int // the stripe of registers that new targets are for
	work   int

	wants wants

	targets []target
	batch   int    // the most targets that newTarget has memory for
	scratch []byte // that memory

	// The counters that are still to be included. Those of a level can only add to
	// the queue of the level below, and only one level down, so two queues serve.
	queues [2]queue
	levels [2]int

	sieve sieve
	seeds [queueSize]mark
	hints [queueSize]hint
	pairs [queueSize]hll.Pair
}

// wants says which derived counters a folder includes.
type wants int

const (
	everyCounter wants = iota
	storedOnly         // none, for a caller that pushes them
	soughtOnly         // those that may have what their target seeks
)

// A target is a counter being computed. Only its registers from lo to hi have a
// meaning, and only those of other counters are read for it.
type target struct {
	counter hll.Counter
	lo, hi  uint32

	// seeks, unless it is zero, says that only values above lowValue in these classes
	// of registers are of any use.
	seeks uint32
}

const maxBatch = 128

func (g *Graph) newFolder() *folder {
	m := g.counters.registers()
	batch := min(maxBatch, pageBytes/m)
	return &folder{g: g, hi: m, batch: batch, scratch: make([]byte, batch*m)}
}

func (f *folder) stripe(c hll.Counter) hll.Counter { return c[f.lo:f.hi] }

// newTarget returns the number of an empty target in the folder's own memory.
func (f *folder) newTarget() uint32 {
	m := f.g.counters.registers()
	return f.targetIn(f.scratch[len(f.targets)*m:][:m])
}

// targetIn is newTarget for a counter in the caller's memory.
func (f *folder) targetIn(c hll.Counter) uint32 {
	clear(f.stripe(c))
	f.targets = append(f.targets, target{counter: c, lo: uint32(f.lo), hi: uint32(f.hi)})
	return uint32(len(f.targets) - 1)
}

func (f *folder) dropTargets() { f.targets = f.targets[:0] }

// include adds to a target v's counter at level t, stored or not.
func (f *folder) include(target uint32, v slot, t int) { f.fold(target, 0, []slot{v}, t) }

// derive adds to a target v's counter at level t, computed from the level below
// over the arcs of the last refresh.
func (f *folder) derive(target uint32, v slot, t int) {
	_, out := f.g.outBefore(f.g.nodes.at(v))
	f.plant(target, v)
	f.fold(target, v, out, t-1)
}

// fold adds to a target the counters at level t of some of v's out-neighbours.
// Between two flushes, a caller must ask for one level only.
func (f *folder) fold(target uint32, v slot, cells []slot, t int) {
	if t == 0 {
		f.foldSeeds(target, cells)
		return
	}
	q := &f.queues[t%2]
	f.levels[t%2] = t
	for len(cells) > 0 {
		if cells = q.add(target, v, cells); q.full() {
			f.drain(t % 2)
		}
	}
}

// foldSeeds is fold for level 0, where a counter is a single register. It reads
// the seeds before it writes any, for the same reason as a sieve.
func (f *folder) foldSeeds(target uint32, nodes []slot) {
	dst, seeds := f.targets[target].counter, f.g.counters.seeds
	f.work += len(nodes) * costSeed
	for len(nodes) > 0 {
		read := f.seeds[:min(len(nodes), len(f.seeds))]
		for i, u := range nodes[:len(read)] {
			read[i] = seeds[u]
		}
		for _, seed := range read {
			seed.raise(dst)
		}
		nodes = nodes[len(read):]
	}
}

// plant adds to a target v itself.
func (f *folder) plant(target uint32, v slot) { f.g.counters.seeds[v].raise(f.targets[target].counter) }

// prefetchOut starts to fetch some nodes, and then their out-lists.
func (f *folder) prefetchOut(nodes []slot) {
	for _, v := range nodes {
		prefetch(f.g.nodes.at(v))
	}
	for _, v := range nodes {
		f.g.lists.prefetch(f.g.nodes.at(v).out)
	}
}

// flush completes the targets.
func (f *folder) flush() {
	for i := 0; f.queues[0].n+f.queues[1].n > 0; i = 1 - i {
		if f.queues[i].n > 0 {
			f.drain(i)
		}
	}
}

// drain includes what a queue holds. A derived counter takes two more cache misses
// to reach, its node and then its list, and the first are hidden behind the unions.
func (f *folder) drain(queue int) {
	g, t := f.g, f.levels[queue]
	level := g.counters.level(t)
	stored, derived := f.sieve.sift(f.queues[queue].take(), level.rowOf)
	f.work += len(derived) * costSeed
	if f.wants == storedOnly {
		derived = nil
	} else if f.wants == soughtOnly && t == 1 {
		derived = f.dropBarren(derived)
	}
	f.work += len(stored)*costUnion(f.hi-f.lo) + len(derived)*costDerive

	for _, l := range derived {
		prefetchBoth(g.nodes.at(l.node), &g.counters.seeds[l.node])
	}
	for i, l := range stored {
		// Field by field, since a Pair built whole goes through the stack and stalls.
		to, pair := &f.targets[l.tag], &f.pairs[i]
		pair.Dst = to.counter[to.lo:to.hi]
		pair.Src = level.part(l.row, to.lo, to.hi)
	}
	hll.UnionAll(f.pairs[:len(stored)])
	for _, l := range derived {
		g.lists.prefetch(g.nodes.at(l.node).out)
	}
	for _, l := range derived {
		f.derive(l.tag, l.node, t)
	}
}
