package vertexcover_test

import (
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"danf/vertexcover"
)

// nodes is few enough to find the smallest cover by trying every set.
const nodes = 9

// covers reports whether a set, one bit to a node, holds an end of every arc.
func (g *graph) covers(set uint) bool {
	for u, out := range g.out {
		for _, v := range out {
			if int(v) != u && set>>u&1 == 0 && set>>v&1 == 0 {
				return false
			}
		}
	}
	return true
}

// optimum returns the fewest nodes that cover what the pins do not.
func (g *graph) optimum(pins uint) int {
	best := nodes
	for set := range uint(1 << nodes) {
		if bits.OnesCount(set) < best && g.covers(set|pins) {
			best = bits.OnesCount(set)
		}
	}
	return best
}

func TestCoverStaysValidAndWithinItsBound(t *testing.T) {
	for seed := range uint64(60) {
		rng, g := rand.New(rand.NewPCG(seed, 0)), newGraph(nodes)
		var pins, announced uint
		cover := vertexcover.New(g, func(v uint32) { announced ^= 1 << v })
		for step := range 300 {
			u, v := rng.Uint32N(nodes), rng.Uint32N(nodes)
			switch {
			case seed%2 == 1 && rng.IntN(8) == 0:
				pin := rng.IntN(3) == 0
				cover.Pin(u, pin)
				if pins &^= 1 << u; pin {
					pins |= 1 << u
				}
			case slices.Contains(g.out[u], v):
				g.remove(u, v)
				cover.Delete(u, v)
			case rng.Uint64N(12) <= seed%6:
				g.add(u, v)
				cover.Insert(u, v)
			}

			var set uint
			for v := range uint32(nodes) {
				if cover.Contains(v) {
					set |= 1 << v
				}
			}
			bound := bits.OnesCount(pins) + 2*g.optimum(pins)
			if !g.covers(set) || pins&^set != 0 || set != announced || cover.Len() != bits.OnesCount(set) || cover.Len() > bound {
				t.Fatalf("seed %d, step %d: cover %09b of %d (announced %09b, bound %d) for pins %09b and arcs %v",
					seed, step, set, cover.Len(), announced, bound, pins, g.out)
			}
		}
	}
}

// benchmark times the cover and the plain lists under it, for one arc of a random
// graph of a million.
func benchmark(b *testing.B, timeInsert bool) {
	const nodes, arcs = 1 << 17, 1 << 20
	g := newGraph(nodes)
	cover := vertexcover.New(g, nil)
	for left := b.N; left > 0; left -= arcs {
		for _, insert := range []bool{true, false} {
			if b.StopTimer(); insert == timeInsert {
				b.StartTimer()
			}
			rng := rand.New(rand.NewPCG(1, 1))
			for range min(left, arcs) {
				if u, v := rng.Uint32N(nodes), rng.Uint32N(nodes); insert {
					g.add(u, v)
					cover.Insert(u, v)
				} else {
					g.remove(u, v)
					cover.Delete(u, v)
				}
			}
		}
	}
}

func BenchmarkInsert(b *testing.B) { benchmark(b, true) }
func BenchmarkDelete(b *testing.B) { benchmark(b, false) }
