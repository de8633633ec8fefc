// Package danf keeps the approximate neighbourhood function of a changing graph.
package danf

import (
	"context"
	"iter"
	"maps"
	"slices"

	"danf/hll"
)

// Graph is a directed graph with counters.
type Graph struct {
	cfg     Config
	out     map[Node]map[Node]bool
	ends    map[Node]int
	pins    map[Node]bool
	levels  []map[Node]hll.Counter
	degree  map[Node]int
	changed []Node
	dirty   bool
	arcs    int
}

// New returns an empty graph.
func New(cfg Config) (*Graph, error) {
	cfg, err := cfg.resolved()
	if err != nil {
		return nil, err
	}
	return &Graph{cfg: cfg, out: map[Node]map[Node]bool{}, ends: map[Node]int{}, pins: map[Node]bool{}, levels: make([]map[Node]hll.Counter, cfg.Depth+1)}, nil
}

// Add inserts an arc.
func (g *Graph) Add(from, to Node) bool {
	if g.out[from][to] {
		return false
	}
	if g.out[from] == nil {
		g.out[from] = map[Node]bool{}
	}
	g.out[from][to], g.dirty = true, true
	g.ends[from]++
	g.ends[to]++
	g.arcs++
	return true
}

// Remove deletes an arc.
func (g *Graph) Remove(from, to Node) bool {
	if !g.out[from][to] {
		return false
	}
	delete(g.out[from], to)
	g.dirty = true
	g.arcs--
	for _, v := range []Node{from, to} {
		if g.ends[v]--; g.ends[v] == 0 {
			delete(g.ends, v)
			delete(g.out, v)
		}
	}
	return true
}

// AddAll adds arcs.
func (g *Graph) AddAll(arcs []Arc) (n int) {
	for _, a := range arcs {
		if g.Add(a.From, a.To) {
			n++
		}
	}
	return n
}

// RemoveAll removes arcs.
func (g *Graph) RemoveAll(arcs []Arc) (n int) {
	for _, a := range arcs {
		if g.Remove(a.From, a.To) {
			n++
		}
	}
	return n
}

// Pin pins v.
func (g *Graph) Pin(v Node, pinned bool) {
	g.dirty = true
	if pinned {
		g.pins[v] = true
	} else {
		delete(g.pins, v)
	}
}

// Nodes yields the nodes that have arcs.
func (g *Graph) Nodes() iter.Seq[Node] { return slices.Values(slices.Sorted(maps.Keys(g.ends))) }

// RefreshBy refreshes.
func (g *Graph) RefreshBy(Path) Stats { g.dirty = true; return g.Refresh() }

// Refresh brings the counters up to date.
func (g *Graph) Refresh() Stats {
	s := Stats{Nodes: len(g.ends), Arcs: g.arcs, Cover: len(g.ends)}
	g.changed = nil
	if !g.dirty {
		return s
	}
	g.dirty, s.Path = false, Rebuild
	g.changed = slices.AppendSeq(slices.Collect(maps.Keys(g.degree)), maps.Keys(g.ends))
	slices.Sort(g.changed)
	g.changed = slices.Compact(g.changed)
	g.degree = map[Node]int{}
	for t := range g.levels {
		g.levels[t] = map[Node]hll.Counter{}
		for v := range g.ends {
			c := make(hll.Counter, 1<<g.cfg.Precision)
			c.Add(hll.HashUint64(uint64(v)))
			g.levels[t][v] = c
			g.degree[v] = len(g.out[v])
			if g.out[v][v] {
				g.degree[v]--
			}
			for u := range g.out[v] {
				if t > 0 {
					c.Union(g.levels[t-1][u])
				}
			}
		}
	}
	return s
}

// Changed yields the nodes that may have changed.
func (g *Graph) Changed() iter.Seq[Node] { return slices.Values(g.changed) }

// ChangedPins is Changed for pinned nodes.
func (g *Graph) ChangedPins() iter.Seq[Node] {
	return slices.Values(slices.DeleteFunc(slices.Clone(g.changed), func(v Node) bool { return !g.pins[v] && g.ends[v] > 0 }))
}

// Reach appends v's reach to dst.
func (g *Graph) Reach(dst []float64, v Node) []float64 {
	r := float64(g.degree[v])
	for t := 1; t <= g.cfg.Depth; t++ {
		if t > 1 && r > 0 {
			r = max(r, g.levels[t][v].Estimate()-1)
		}
		dst = append(dst, r)
	}
	return dst
}

// Counter appends v's registers to dst.
func (g *Graph) Counter(dst hll.Counter, v Node, radius int) hll.Counter {
	c := g.levels[radius][v]
	if c == nil {
		c = make(hll.Counter, 1<<g.cfg.Precision)
		c.Add(hll.HashUint64(uint64(v)))
	}
	return append(dst, c...)
}

// Exact counts by BFS.
func (g *Graph) Exact(ctx context.Context, vs []Node) ([][]int, error) {
	all := make([][]int, len(vs))
	for i, v := range vs {
		seen, front := map[Node]bool{v: true}, []Node{v}
		for range g.cfg.Depth {
			var next []Node
			for _, u := range front {
				for w := range g.out[u] {
					if !seen[w] {
						seen[w], next = true, append(next, w)
					}
				}
			}
			front, all[i] = next, append(all[i], len(seen)-1)
		}
	}
	return all, ctx.Err()
}

// Harmonic returns the truncated harmonic centrality.
func Harmonic(reach []float64) float64 {
	var sum, inner float64
	for i, r := range reach {
		sum += (r - inner) / float64(i+1)
		inner = r
	}
	return sum
}
