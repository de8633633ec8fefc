package msbfs_test

import (
	"context"
	"fmt"
	"log"

	"danf/msbfs"
)

// Two rumours spread at once. The louder wins where they meet, and a node passes
// on only what is louder than all it has heard.
func ExampleSearch() {
	arcs := [][]uint32{0: {2}, 1: {2}, 2: {3}, 3: {0, 1}}
	heard := make([]int, len(arcs))
	var search msbfs.Search[int]
	search = msbfs.Search[int]{
		Cross: func(frontier []msbfs.Departure[int], _ int) {
			for _, d := range frontier {
				search.Send(d.Traveler, arcs[d.From]...)
			}
		},
		Merge: func(waiting, arriving int) int { return max(waiting, arriving) },
		Visit: func(v uint32, depth int, loudness *int) bool {
			if *loudness <= heard[v] {
				return false
			}
			heard[v] = *loudness
			fmt.Printf("depth %d: node %d hears %d\n", depth, v, *loudness)
			return true
		},
	}
	search.Reset(len(arcs))
	search.Send(5, 0)
	search.Send(9, 1)
	for more := true; more; {
		more = search.Step()
	}
	// Output:
	// depth 0: node 0 hears 5
	// depth 0: node 1 hears 9
	// depth 1: node 2 hears 9
	// depth 2: node 3 hears 9
	// depth 3: node 0 hears 9
}

func ExampleBalls() {
	arcs := [][]uint32{0: {1, 2}, 1: {3}, 2: {3}, 3: {4}, 4: {}}
	balls := msbfs.NewBalls(func(v uint32) []uint32 { return arcs[v] })

	sizes := [][]int{make([]int, 3), make([]int, 3)}
	if err := balls.Count(context.Background(), len(arcs), []uint32{0, 2}, sizes); err != nil {
		log.Fatal(err)
	}
	fmt.Println(sizes)
	// Output: [[2 3 4] [1 2 2]]
}
