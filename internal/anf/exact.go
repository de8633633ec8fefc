package anf

import (
	"context"
	"errors"
	"fmt"

	"danf/msbfs"
)

// Exact returns for each of vs what [Counters.Reach] estimates, counted by
// breadth-first search. It follows the arcs as they are now, and fails only if ctx ends.
func (c *Counters) Exact(ctx context.Context, vs []Slot) ([][]int, error) {
	sizes, cells := make([][]int, len(vs)), make([]int, len(vs)*c.Depth)
	for i := range vs {
		sizes[i] = cells[i*c.Depth : (i+1)*c.Depth : (i+1)*c.Depth]
	}
	passes := tasks(len(vs), msbfs.Width)
	searches := make([]*msbfs.Balls, min(c.Workers, passes))
	errs := make([]error, len(searches))
	for i := range searches {
		searches[i] = c.searches.Get().(*msbfs.Balls)
	}
	new(crew).run(len(searches), passes, func(worker, pass int) {
		if errs[worker] == nil {
			errs[worker] = searches[worker].Count(ctx, c.slots, share(vs, pass, msbfs.Width), share(sizes, pass, msbfs.Width))
		}
	})
	for _, search := range searches {
		c.searches.Put(search)
	}
	if errors.Join(errs...) != nil {
		return nil, fmt.Errorf("danf: count exact reach: %w", ctx.Err())
	}
	return sizes, nil
}

func (c *Counters) newSearch() *msbfs.Balls {
	var buffer []Slot
	var links []Link
	balls := msbfs.NewBalls(func(v Slot) []Slot { return c.Graph.Out(&buffer, v) })
	balls.Approach = func(nodes []msbfs.Departure[uint64]) {
		links = links[:0]
		for _, d := range nodes {
			links = append(links, Link{Node: d.From})
		}
		c.Graph.Prefetch(links)
		c.Graph.PrefetchLists(links, Out)
	}
	return balls
}
