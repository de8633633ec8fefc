package thesis

import (
	"slices"

	"danf/danf"
	"danf/hll"
)

// lanes is how many searches share a pass.
const lanes = 128

// sources is a set of searches.
type sources [lanes / 64]uint64

func (s sources) with(t sources) sources    { return sources{s[0] | t[0], s[1] | t[1]} }
func (s sources) without(t sources) sources { return sources{s[0] &^ t[0], s[1] &^ t[1]} }

// Unpruned is the thesis's DANF (section 4.4): a multi-source search of the
// transpose, whose travelers go the full depth whether or not they change
// anything. Every node keeps its history here, which spares it the work of a
// vertex cover at the price of memory.
type Unpruned struct {
	graph
	history    [][]byte
	seen       []sources
	now, later frontier
}

// frontier is the nodes at one distance, with the travelers that have reached them.
type frontier struct {
	nodes     []danf.Node
	visit     []sources
	travelers []byte
	place     []int32 // of each node of the graph in nodes, from 1
}

// NewUnpruned builds the counters of a graph.
func NewUnpruned(nodes int, arcs []danf.Arc, depth, precision int) *Unpruned {
	g := newGraph(nodes, arcs, depth, precision)
	u := &Unpruned{graph: g, history: g.hyperANF(), seen: make([]sources, nodes)}
	u.now.place, u.later.place = make([]int32, nodes), make([]int32, nodes)
	return u
}

// Counter returns v's counter at the full depth.
func (u *Unpruned) Counter(v danf.Node) hll.Counter { return u.at(u.history[u.depth], v) }

// Insert adds arcs. Each head's history sets out from the tail.
func (u *Unpruned) Insert(arcs []danf.Arc) {
	for pass := range slices.Chunk(arcs, lanes) {
		clear(u.seen)
		for i, a := range pass {
			u.add(a)
			var source sources
			source[i/64] = 1 << (i % 64)
			var traveler []byte
			for _, level := range u.history[:u.depth] {
				traveler = append(traveler, u.at(level, a.To)...)
			}
			u.arrive(a.From, source, traveler)
		}
		for distance := 1; distance <= u.depth; distance++ {
			u.step(distance)
		}
	}
}

// step applies the travelers that are at a distance from their arcs' heads, and
// sends them on with one level fewer.
func (u *Unpruned) step(distance int) {
	u.now, u.later = u.later, u.now
	levels := u.depth + 1 - distance
	for i, v := range u.now.nodes {
		u.seen[v] = u.seen[v].with(u.now.visit[i])
	}
	for i, v := range u.now.nodes {
		traveler := u.now.travelers[i*levels*u.registers:][:levels*u.registers]
		for t := range levels {
			u.at(u.history[t+distance], v).Union(u.at(traveler, danf.Node(t)))
		}
		if u.now.place[v] = 0; levels == 1 {
			continue
		}
		for _, w := range u.in[v] {
			if fresh := u.now.visit[i].without(u.seen[w]); fresh != (sources{}) {
				u.arrive(w, fresh, traveler[:len(traveler)-u.registers])
			}
		}
	}
	u.now.nodes, u.now.visit, u.now.travelers = u.now.nodes[:0], u.now.visit[:0], u.now.travelers[:0]
}

// arrive puts a traveler at v in the next frontier, merged with any that is there.
func (u *Unpruned) arrive(v danf.Node, visit sources, traveler []byte) {
	f := &u.later
	if f.place[v] == 0 {
		f.nodes, f.visit, f.travelers = append(f.nodes, v), append(f.visit, visit), append(f.travelers, traveler...)
		f.place[v] = int32(len(f.nodes))
		return
	}
	i := int(f.place[v] - 1)
	f.visit[i] = f.visit[i].with(visit)
	for t := range danf.Node(len(traveler) / u.registers) {
		u.at(f.travelers[i*len(traveler):], t).Union(u.at(traveler, t))
	}
}
