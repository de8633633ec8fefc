package vertexcover_test

import (
	"fmt"
	"slices"

	"danf/vertexcover"
)

// graph is the plainest that a cover can work on.
type graph struct{ out, in [][]uint32 }

func newGraph(nodes int) *graph { return &graph{make([][]uint32, nodes), make([][]uint32, nodes)} }

func (g *graph) Out(v uint32) []uint32 { return g.out[v] }
func (g *graph) In(v uint32) []uint32  { return g.in[v] }

func (g *graph) add(u, v uint32) { g.out[u], g.in[v] = append(g.out[u], v), append(g.in[v], u) }

func (g *graph) remove(u, v uint32) { g.out[u], g.in[v] = without(g.out[u], v), without(g.in[v], u) }

func without(list []uint32, v uint32) []uint32 {
	last := len(list) - 1
	list[slices.Index(list, v)] = list[last]
	return list[:last]
}

func Example() {
	g := newGraph(4)
	cover := vertexcover.New(g, nil)
	show := func(when string) {
		members := slices.DeleteFunc([]uint32{0, 1, 2, 3}, func(v uint32) bool { return !cover.Contains(v) })
		fmt.Println(when, members)
	}

	for leaf := uint32(1); leaf <= 3; leaf++ {
		g.add(0, leaf)
		cover.Insert(0, leaf)
	}
	show("a star:")

	g.remove(0, 1)
	cover.Delete(0, 1)
	show("without the matched arc:")

	cover.Pin(0, true)
	show("with its centre pinned:")
	// Output:
	// a star: [0 1]
	// without the matched arc: [0 3]
	// with its centre pinned: [0]
}
