package danf

import (
	"slices"

	"danf/internal/flat"
)

// AddAll adds each arc, and returns how many were new. On a graph that has
// outgrown the processor's cache it is faster than Add.
func (g *Graph) AddAll(arcs []Arc) (added int) {
	var buffer [2 * arcGroup]slot
	for group := range slices.Chunk(arcs, arcGroup) {
		ends := g.findEnds(&buffer, group)
		for i, a := range group {
			v, u := ends[2*i], ends[2*i+1]
			if v == 0 {
				v = g.intern(a.From)
			}
			if u == 0 {
				u = g.intern(a.To)
			}
			ends[2*i], ends[2*i+1] = v, u
		}
		added += g.applyAll(ends, g.add)
	}
	return added
}

// RemoveAll removes each arc, and returns how many were there. It gains on
// Remove as AddAll does on Add.
func (g *Graph) RemoveAll(arcs []Arc) (removed int) {
	var buffer [2 * arcGroup]slot
	for group := range slices.Chunk(arcs, arcGroup) {
		removed += g.applyAll(g.findEnds(&buffer, group), g.remove)
	}
	return removed
}

// arcGroup is how many arcs go through the stages of a batch together. Each end of
// an arc costs three cache misses in a row (the index, the node, its list), and
// those of a group overlap.
const arcGroup = 32

// findEnds returns the slots of each arc's tail and head, side by side. Arcs tend to
// come with an end in common, which is looked up once.
func (g *Graph) findEnds(buffer *[2 * arcGroup]slot, group []Arc) []slot {
	var ids [2 * arcGroup]Node
	var slots [2 * arcGroup]slot
	ends, n := buffer[:2*len(group)], slot(0)
	for i, a := range group {
		for side, id := range [2]Node{a.From, a.To} {
			if i > 0 && ids[ends[2*i-2+side]] == id {
				ends[2*i+side] = ends[2*i-2+side]
			} else {
				ids[n], ends[2*i+side] = id, n
				n++
			}
		}
	}
	g.nodes.findAll(slots[:], ids[:n])
	for i, place := range ends {
		ends[i] = slots[place]
	}
	return ends
}

func (g *Graph) applyAll(ends []slot, apply func(v, u slot) bool) (applied int) {
	for i := 0; i < len(ends); i += 2 {
		v, u := ends[i], ends[i+1]
		g.lists.prefetchCell(g.nodes.at(v).out, u)
		g.lists.prefetchCell(g.nodes.at(u).in, v)
	}
	for i := 0; i < len(ends); i += 2 {
		applied += flat.Count(apply(ends[i], ends[i+1]))
	}
	return applied
}
