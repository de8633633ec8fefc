package danf

import (
	"fmt"
	"slices"

	"danf/hll"
)

// Reach appends to dst the size of v's ball for each radius from 1 to the depth,
// as of the last refresh: how many other nodes v reaches in at most that many arcs.
// They are zeros for a node that did not exist, and never decrease.
//
// Radius 1 is the out-degree, and exact. Each further one is the degree plus the
// growth of the estimate since radius 1, so that the error of the part that is
// known cancels, and a ball that stops at radius 1 is exact at every radius.
//
// It takes O(depth · m) time for m registers if v is in the cover, and its
// out-degree times that if not. [Graph.Pin] puts it there.
func (g *Graph) Reach(dst []float64, v Node) []float64 {
	dst, added := grown(dst, g.cfg.Depth)
	f := g.folders.Get().(*folder)
	defer g.folders.Put(f)
	f.reach(added, []Node{v})
	return dst
}

// ReachAll appends to dst the Reach of each of vs, one after another. For more than
// a few nodes it is much faster, because it fetches ahead and runs in parallel.
func (g *Graph) ReachAll(dst []float64, vs []Node) []float64 {
	const each = 4096 // nodes in one task
	depth := g.cfg.Depth
	dst, added := grown(dst, len(vs)*depth)
	new(crew).run(g.cfg.Workers, tasks(len(vs), each), func(_, task int) {
		f := g.folders.Get().(*folder)
		defer g.folders.Put(f)
		for i, end := task*each, min((task+1)*each, len(vs)); i < end; i += f.batch {
			f.reach(added[i*depth:], vs[i:min(i+f.batch, end)])
		}
	})
	return dst
}

// reach sets the start of dst to the reach of a batch of nodes.
func (f *folder) reach(dst []float64, ids []Node) {
	g, depth := f.g, f.g.cfg.Depth
	var (
		slots [maxBatch]slot
		first [maxBatch]float64 // the estimate at radius 1
	)
	g.nodes.findAll(slots[:], ids)
	for i := range ids {
		degree, _ := g.outBefore(g.nodes.at(slots[i]))
		for t := range depth {
			dst[i*depth+t] = float64(degree)
		}
	}
	for t := 1; t <= depth && depth > 1; t++ {
		for i := range ids {
			if target := f.newTarget(); dst[i*depth] > 0 {
				f.include(target, slots[i], t)
			}
		}
		f.flush()
		for i, target := range f.targets {
			switch reach := dst[i*depth:]; {
			case reach[0] == 0:
			case t == 1:
				first[i] = target.counter.Estimate()
			default:
				reach[t-1] = max(reach[t-2], reach[0]+(target.counter.Estimate()-first[i]))
			}
		}
		f.dropTargets()
	}
}

// grown returns s with n more items, and those items.
func grown[S ~[]T, T any](s S, n int) (whole, added S) {
	whole = slices.Grow(s, n)[:len(s)+n]
	return whole, whole[len(s):]
}

// Counter appends to dst the registers of v's ball of the given radius, as of the
// last refresh. The ball includes v, and is v alone if v did not exist. The union
// of several such counters counts the nodes that any of them reaches, in one graph
// or in several of the same precision. It panics if the radius is outside 0 to
// the depth.
func (g *Graph) Counter(dst hll.Counter, v Node, radius int) hll.Counter {
	if radius < 0 || radius > g.cfg.Depth {
		panic(fmt.Sprintf("danf: radius %d is outside 0..%d", radius, g.cfg.Depth))
	}
	dst, counter := grown(dst, g.counters.registers())
	clear(counter)
	counter.Add(hll.HashUint64(uint64(v)))
	if s := g.nodes.find(v); radius > 0 && g.nodes.at(s).is(known) {
		f := g.folders.Get().(*folder)
		defer g.folders.Put(f)
		f.include(f.newTarget(), s, radius)
		f.flush()
		copy(counter, f.targets[0].counter)
		f.dropTargets()
	}
	return dst
}

// Harmonic returns the harmonic centrality of a node within the radius of its
// reach, as given by [Graph.Reach]:
//
//	H(v) = Σ (|B(v,t)| − |B(v,t−1)|) / t, for t = 1..len(reach)
//
// B(v,t) is the set of nodes at most t arcs from v, so each adds the inverse of
// its distance. Ball sizes are estimates, so close scores may swap rank.
func Harmonic(reach []float64) float64 {
	var sum, inner float64
	for i, ball := range reach {
		sum += (ball - inner) / float64(i+1)
		inner = ball
	}
	return sum
}
