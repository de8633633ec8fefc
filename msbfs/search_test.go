package msbfs_test

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"danf/msbfs"
)

type graph [][]uint32

func randomGraph(rng *rand.Rand, nodes, arcs int) graph {
	g := make(graph, nodes)
	for range arcs {
		u := rng.IntN(nodes)
		g[u] = append(g[u], uint32(rng.IntN(nodes)))
	}
	return g
}

func (g graph) out(v uint32) []uint32 { return g[v] }

// plainSizes is the breadth-first search of the textbooks.
func (g graph) plainSizes(source uint32, radius int) []int {
	sizes, distance := make([]int, radius), slices.Repeat([]int{-1}, len(g))
	distance[source] = 0
	for queue := []uint32{source}; len(queue) > 0; queue = queue[1:] {
		for _, u := range g[queue[0]] {
			if distance[u] < 0 {
				distance[u], queue = distance[queue[0]]+1, append(queue, u)
				for t := distance[u]; t <= radius; t++ {
					sizes[t-1]++
				}
			}
		}
	}
	return sizes
}

func rows(n, radius int) [][]int {
	sizes := make([][]int, n)
	for i := range sizes {
		sizes[i] = make([]int, radius)
	}
	return sizes
}

func TestBallsAgreeWithPlainSearch(t *testing.T) {
	var g graph
	balls := msbfs.NewBalls(func(v uint32) []uint32 { return g[v] }) // one for all the graphs
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 0))
		nodes, radius := 1+rng.IntN(1500), 1+rng.IntN(10)
		g = randomGraph(rng, nodes, rng.IntN(6*nodes))
		sources := make([]uint32, []int{0, 1, 63, 64, 65, 200}[seed%6])
		for i := range sources {
			sources[i] = uint32(rng.IntN(nodes))
		}
		sizes := rows(len(sources), radius)
		if err := balls.Count(t.Context(), nodes, sources, sizes); err != nil {
			t.Fatal(err)
		}
		for i, v := range sources {
			if want := g.plainSizes(v, radius); !slices.Equal(sizes[i], want) {
				t.Fatalf("seed %d: node %d reaches %v, want %v", seed, v, sizes[i], want)
			}
		}
	}
}

func TestCancelledCountLeavesNothingBehind(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 0)), 500, 2000)
	ctx, cancel := context.WithCancel(t.Context())
	balls := msbfs.NewBalls(func(v uint32) []uint32 { cancel(); return g[v] })
	sources, sizes := []uint32{1, 2, 3}, rows(3, 4)
	if err := balls.Count(ctx, len(g), sources, sizes); !errors.Is(err, context.Canceled) {
		t.Fatalf("got %v", err)
	}
	if err := balls.Count(t.Context(), len(g), sources, sizes); err != nil || !slices.Equal(sizes[0], g.plainSizes(1, 4)) {
		t.Fatalf("afterwards node 1 reaches %v, want %v (%v)", sizes[0], g.plainSizes(1, 4), err)
	}
}

func TestSourceThatJoinsLateMergesWithThoseOnTheirWay(t *testing.T) {
	g := graph{{1}, {2}, {}}
	var visits []string
	var search msbfs.Search[int]
	search = msbfs.Search[int]{
		Cross: func(frontier []msbfs.Departure[int], _ int) {
			for _, d := range frontier {
				search.Send(d.Traveler, g[d.From]...)
			}
		},
		Merge: func(waiting, arriving int) int { return waiting + arriving },
		Visit: func(v uint32, depth int, sum *int) bool {
			visits = append(visits, fmt.Sprintf("%d at %d after %d", *sum, v, depth))
			return true
		},
	}
	search.Reset(len(g))
	search.Send(100, 2)
	search.Reset(len(g)) // drops it
	search.Send(1, 0)
	search.Send(0, 1) // nobody
	search.Step()
	search.Send(10, 1)
	search.Step()
	search.Step()
	if want := []string{"1 at 0 after 0", "11 at 1 after 1", "11 at 2 after 2"}; search.Step() || !slices.Equal(visits, want) {
		t.Errorf("visits are %q, want %q", visits, want)
	}
}

func TestCountDoesNotAllocateOnceWarm(t *testing.T) {
	g := randomGraph(rand.New(rand.NewPCG(1, 0)), 500, 2000)
	balls, sources, sizes := msbfs.NewBalls(g.out), []uint32{1, 2, 3}, rows(3, 4)
	if n := testing.AllocsPerRun(5, func() { _ = balls.Count(t.Context(), len(g), sources, sizes) }); n != 0 {
		t.Errorf("%g allocations", n)
	}
}
