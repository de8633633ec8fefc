// Package thesis holds the two ways to insert arcs that Lindhén and Nilsson
// Hansen describe (DANF, Chalmers 2016), written plainly, as a yardstick. They
// have danf's own vector unions, so what is compared is the method.
package thesis

import (
	"slices"

	"danf/danf"
	"danf/hll"
)

// graph has the nodes 0..n-1, and its transpose.
type graph struct {
	out, in          [][]danf.Node
	depth, registers int
}

func newGraph(nodes int, arcs []danf.Arc, depth, precision int) graph {
	g := graph{make([][]danf.Node, nodes), make([][]danf.Node, nodes), depth, 1 << precision}
	for _, a := range arcs {
		g.add(a)
	}
	return g
}

func (g *graph) add(a danf.Arc) {
	g.out[a.From], g.in[a.To] = append(g.out[a.From], a.To), append(g.in[a.To], a.From)
}

// at returns the i-th of the counters that lie end to end.
func (g *graph) at(counters []byte, i danf.Node) hll.Counter {
	return counters[int(i)*g.registers:][:g.registers]
}

// hyperANF returns every node's counter at each radius from 0.
func (g *graph) hyperANF() [][]byte {
	levels := [][]byte{make([]byte, len(g.out)*g.registers)}
	for v := range danf.Node(len(g.out)) {
		g.at(levels[0], v).Add(hll.HashUint64(uint64(v)))
	}
	for t := range g.depth {
		next := slices.Clone(levels[t])
		for v, successors := range g.out {
			for _, u := range successors {
				g.at(next, danf.Node(v)).Union(g.at(levels[t], u))
			}
		}
		levels = append(levels, next)
	}
	return levels
}

// TwoBFS keeps only each node's last counter (section 4.2).
type TwoBFS struct {
	graph
	top      []byte
	seen     []int // the search that last reached each node
	searches int
	queue    []danf.Node
}

// NewTwoBFS builds the counters of a graph.
func NewTwoBFS(nodes int, arcs []danf.Arc, depth, precision int) *TwoBFS {
	g := newGraph(nodes, arcs, depth, precision)
	return &TwoBFS{graph: g, top: g.hyperANF()[depth], seen: make([]int, nodes)}
}

// Counter returns v's counter at the full depth.
func (b *TwoBFS) Counter(v danf.Node) hll.Counter { return b.at(b.top, v) }

// Insert adds arcs one by one. A search from the head collects what lies within
// each radius, and a search back from the tail hands that out.
func (b *TwoBFS) Insert(arcs []danf.Arc) {
	collected := make([]byte, b.depth*b.registers)
	for _, a := range arcs {
		b.add(a)
		clear(collected)
		b.search(a.To, b.out, func(v danf.Node, distance int) {
			b.at(collected, danf.Node(distance)).Add(hll.HashUint64(uint64(v)))
		})
		for t := range danf.Node(b.depth - 1) {
			b.at(collected, t+1).Union(b.at(collected, t))
		}
		b.search(a.From, b.in, func(v danf.Node, distance int) {
			b.Counter(v).Union(b.at(collected, danf.Node(b.depth-1-distance)))
		})
	}
}

// search visits the nodes that are fewer than depth steps from the start.
func (b *TwoBFS) search(start danf.Node, next [][]danf.Node, visit func(v danf.Node, distance int)) {
	b.searches++
	b.seen[start], b.queue = b.searches, append(b.queue[:0], start)
	for distance, done := 0, 0; distance < b.depth; distance++ {
		for _, v := range b.queue[done:] {
			done++
			if visit(v, distance); distance == b.depth-1 {
				continue
			}
			for _, u := range next[v] {
				if b.seen[u] != b.searches {
					b.seen[u], b.queue = b.searches, append(b.queue, u)
				}
			}
		}
	}
}
