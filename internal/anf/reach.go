package anf

import (
	"danf/hll"
	"danf/internal/base/packed"
)

// Reach sets dst to the size of each node's ball at each radius from 1 to the depth,
// with the node itself left out.
//
// Radius 1 is the out-degree, and exact. Each further one is the degree plus the
// growth of the estimate since radius 1, so that the error of the part that is
// known cancels.
func (c *Counters) Reach(dst []float64, vs []Slot) {
	s := c.steppers.Get().(*stepper)
	defer c.steppers.Put(s)
	for len(vs) > 0 {
		n := min(len(vs), s.batch)
		s.reach(dst, vs[:n])
		dst, vs = dst[n*c.Depth:], vs[n:]
	}
}

func (s *stepper) reach(dst []float64, vs []Slot) {
	var (
		depth, all = s.c.Depth, s.links[:len(vs)]
		derived    = s.derived[:]
		first      [maxBatch]float64 // the estimates at radius 1
	)
	for i, v := range vs {
		all[i] = Link{uint32(i), v}
	}
	s.g.Prefetch(all)
	links := all[:0] // those that reach anything
	for i, l := range all {
		degree, _ := s.g.Degrees(l.Node)
		for t := range depth {
			dst[i*depth+t] = float64(degree)
		}
		if degree > 0 {
			links = append(links, l)
		}
	}
	// A ball holds the smaller ones, so a target need not be emptied between levels.
	s.clearScratch(len(vs))
	for t := 1; t <= depth && depth > 1; t++ {
		level, n := &s.c.levels[t], 0
		rows := s.queue(t).rowsOf(links, level)
		for i, row := range rows {
			derived[n] = links[i]
			n += packed.Count(row == 0)
			if row != 0 {
				s.prefetchRow(level.Row(row))
			}
		}
		s.derive(derived[:n], t)
		s.flush(t - 1)
		for i, l := range links {
			counter := level.Row(rows[i])
			if rows[i] == 0 {
				counter = s.scratch.Row(l.Tag)
			}
			if reach, estimate := dst[int(l.Tag)*depth:], counter.Estimate(); t == 1 {
				first[i] = estimate
			} else {
				reach[t-1] = Outer(reach[:t-1], estimate-first[i])
			}
		}
	}
}

// Outer returns the reach at one radius more than some, which start from 1. That is the exact reach
// at radius 1 and how much the estimate has grown since, and is never less than the last.
func Outer(inner []float64, growth float64) float64 { return max(inner[len(inner)-1], inner[0]+growth) }

// Counter sets dst to the registers of v's ball of a radius from 0 to the depth.
func (c *Counters) Counter(dst hll.Counter, v Slot, radius int) {
	s := c.steppers.Get().(*stepper)
	defer c.steppers.Put(s)
	s.clearScratch(1)
	s.include(Link{0, v}, radius)
	s.flush(radius)
	copy(dst, s.scratch.Row(0))
}
