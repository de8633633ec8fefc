package danf

import (
	"runtime"

	"danf/hll"
)

// chunk is how many neighbours a loop takes through its stages at a time: enough
// for their cache misses to overlap, and few enough to stay in the first cache.
const chunk = 64

// A folder takes the level step that a rebuild, an update and a reader share:
//
//	R(v,t) = {v} ∪ ⋃ R(u,t−1) over the arcs v → u
//
// It belongs to one goroutine. It reads only the registers from lo to hi, so that
// other folders can work on other registers of the same rows. The counters that
// it writes to are of full length; what it leaves outside its stripe is
// meaningless.
type folder struct {
	g       *Graph
	lo, hi  int
	work    int
	scratch hll.Counter
	picked  [chunk + 1]uint32
	sources [chunk]hll.Counter
}

func (g *Graph) newFolder() *folder {
	m := g.counters.registers()
	return &folder{g: g, hi: m, scratch: make(hll.Counter, m)}
}

func (f *folder) stripe(c hll.Counter) hll.Counter { return c[f.lo:f.hi] }

// start makes dst the counter of v alone.
func (f *folder) start(dst hll.Counter, v slot) {
	clear(f.stripe(dst))
	seed := f.g.counters.seeds[v]
	dst[seed.register] = seed.value
}

// counter returns v's counter at level t: its row, or else the scratch counter.
func (f *folder) counter(v slot, t int) hll.Counter {
	if row := f.g.counters.stored(v, t); row != nil {
		return row
	}
	clear(f.stripe(f.scratch))
	f.derive(f.scratch, v, t)
	return f.scratch
}

// derive adds to dst v's counter at level t, computed from the level below over
// the arcs of the last refresh.
func (f *folder) derive(dst hll.Counter, v slot, t int) {
	seed := f.g.counters.seeds[v]
	dst[seed.register] = max(dst[seed.register], seed.value)
	if t > 0 {
		_, out := f.g.outBefore(f.g.nodes.at(v))
		f.fold(dst, v, out, t-1)
	}
}

// fold adds to dst the counters at level t of some of v's out-neighbours.
func (f *folder) fold(dst hll.Counter, v slot, neighbours []slot, t int) {
	if t == 0 {
		f.foldSeeds(dst, neighbours)
		return
	}
	for len(neighbours) > 0 {
		part := neighbours[:min(chunk, len(neighbours))]
		neighbours = neighbours[len(part):]
		if f.foldStored(dst, v, part, t) {
			f.foldDerived(dst, v, part, t)
		}
	}
}

func (f *folder) foldSeeds(dst hll.Counter, nodes []slot) {
	seeds := f.g.counters.seeds
	for _, u := range nodes {
		seed := seeds[u]
		dst[seed.register] = uint8(max(uint32(dst[seed.register]), uint32(seed.value)))
	}
	f.work += len(nodes) * costSeed
}

// foldStored folds those of a chunk of neighbours that have rows, and reports
// whether there are others.
func (f *folder) foldStored(dst hll.Counter, v slot, part []slot, t int) (others bool) {
	level := f.g.counters.level(t)
	n, derived := 0, 0
	for _, u := range part {
		row, isArc := level.rowOf[u], count(u != v)
		f.picked[n] = row
		n += isArc & count(row != 0)
		derived |= isArc & count(row == 0)
	}
	if n > 0 {
		f.stripe(dst).Gather(f.rows(&level, f.picked[:n]))
	}
	f.work += n * costUnion
	return derived != 0
}

// rows returns the folder's stripe of each row.
func (f *folder) rows(level *level, rows []uint32) []hll.Counter {
	for i, row := range rows {
		f.sources[i] = f.stripe(level.row(row))
	}
	return f.sources[:len(rows)]
}

func (f *folder) foldDerived(dst hll.Counter, v slot, part []slot, t int) {
	var buffer [chunk + 1]slot // on the stack, because deriving folds again
	for _, u := range f.derived(&buffer, v, part, t) {
		f.derive(dst, u, t)
	}
}

// derived returns those of a chunk of v's neighbours that have no row at level t,
// with their out-lists on the way into the cache.
func (f *folder) derived(buffer *[chunk + 1]slot, v slot, part []slot, t int) []slot {
	rowOf, n := f.g.counters.rows(t).of, 0
	for _, u := range part {
		buffer[n] = u
		n += count(u != v) & count(rowOf[u] == 0)
	}
	f.prefetch(buffer[:n])
	return buffer[:n]
}

// prefetch reads the nodes, then the start of each one's out-list. Met one by one,
// each would cost two cache misses in a row.
func (f *folder) prefetch(nodes []slot) {
	f.work += len(nodes) * costDerive
	if len(nodes) < 2 {
		return
	}
	var fetched uint32
	for _, u := range nodes {
		fetched += f.g.nodes.at(u).out.at
	}
	for _, u := range nodes {
		fetched += f.g.lists.peek(f.g.nodes.at(u).out, 0)
	}
	runtime.KeepAlive(fetched)
}

// peak is fold for the one register j: it returns the greatest value that j has
// in the counters at level t of some of v's out-neighbours.
func (f *folder) peak(v slot, neighbours []slot, t int, j uint16) uint8 {
	if t == 0 {
		return f.peakSeed(neighbours, j)
	}
	var best uint8
	var buffer [chunk + 1]slot
	for len(neighbours) > 0 {
		part := neighbours[:min(chunk, len(neighbours))]
		neighbours = neighbours[len(part):]
		derived := f.derived(&buffer, v, part, t)
		best = max(best, f.peakStored(part, t, j), f.peakSeed(derived, j))
		for _, u := range derived {
			best = max(best, f.peak(u, f.g.out(u), t-1, j))
		}
	}
	return best
}

func (f *folder) peakSeed(nodes []slot, j uint16) uint8 {
	seeds, best := f.g.counters.seeds, 0
	for _, u := range nodes {
		seed := seeds[u]
		best = max(best, int(seed.value)&-count(seed.register == j))
	}
	f.work += len(nodes) * costSeed
	return uint8(best)
}

// peakStored passes over the nodes that have no row, by reading the empty one.
func (f *folder) peakStored(nodes []slot, t int, j uint16) uint8 {
	level, best := f.g.counters.level(t), 0
	for _, u := range nodes {
		best = max(best, int(level.register(level.rowOf[u], j)))
	}
	f.work += len(nodes) * costRegister
	return uint8(best)
}
