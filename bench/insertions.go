package main

import (
	"context"
	"fmt"
	"hash/crc32"
	"slices"

	"danf/bench/internal/thesis"
	"danf/danf"
	"danf/hll"
)

const insertions = 100

// holdOut takes a batch of random arcs out of a graph for each round.
func holdOut(g *graph, rounds int) (rest arcList, batches []arcList) {
	held := g.arcs.shuffled()[:rounds*insertions]
	isHeld := map[danf.Arc]bool{}
	for _, a := range held {
		isHeld[a] = true
	}
	return slices.DeleteFunc(slices.Clone(g.arcs), func(a danf.Arc) bool { return isHeld[a] }), slices.Collect(slices.Chunk(held, insertions))
}

// inserter returns a contender that inserts the next batch in each round. Its
// answer is a checksum of the registers of the nodes given.
func inserter(name string, batches []arcList, insert func([]danf.Arc), nodes []danf.Node, counter func(danf.Node) hll.Counter) contender {
	return contender{name, func() (seconds, answer float64, err error) {
		seconds = stopwatch(func() { insert(batches[0]) })
		batches = batches[1:]
		sum := crc32.NewIEEE()
		for _, v := range nodes {
			sum.Write(counter(v))
		}
		return seconds, float64(sum.Sum32()), nil
	}}
}

func (c counted) insert(arcs []danf.Arc) {
	c.AddAll(arcs)
	c.Refresh()
}

func (l *lab) thesis(ctx context.Context, r *result) error {
	g, err := l.rmat(ctx)
	if err != nil {
		return err
	}
	rest, batches := holdOut(g, l.rounds+1)
	ours := count(rest, depth, 1)
	ours.Refresh()
	unpruned := thesis.NewUnpruned(g.nodes, rest, depth, precision)
	twoBFS := thesis.NewTwoBFS(g.nodes, rest, depth, precision)
	nodes := slices.Collect(ours.Nodes())
	var counter hll.Counter
	field := []contender{
		inserter("danf", batches, ours.insert, nodes, func(v danf.Node) hll.Counter {
			counter = ours.Counter(counter[:0], v, depth)
			return counter
		}),
		inserter("unpruned DANF", batches, unpruned.Insert, nodes, unpruned.Counter),
		inserter("two-BFS", batches, twoBFS.Insert, nodes, twoBFS.Counter),
	}
	if _, err := race(ctx, 1, exactly, field...); err != nil { // everyone's buffers grow
		return err
	}
	times, err := race(ctx, len(batches)-1, exactly, field...)
	if err != nil {
		return err
	}
	for _, theirs := range times[1:] {
		r.faster(fmt.Sprintf("%d insertions, %s, one thread", insertions, g.name), times[0], theirs, 100)
	}
	return nil
}

func (l *lab) deep(ctx context.Context, r *result) error {
	const depth = 8
	return l.each(ctx, bothGraphs, func(g *graph) error {
		rest, batches := holdOut(g, l.rounds)
		ours := count(rest, depth, threads)
		bytes := ours.Refresh().Bytes
		update := contender{"update", func() (float64, float64, error) {
			seconds := stopwatch(func() { ours.insert(batches[0]) })
			batches = batches[1:]
			pairs, err := ours.pairs(ctx)
			return seconds, pairs, err
		}}
		times, err := race(ctx, l.rounds, exactly, update, ours.rebuilder(ctx, "rebuild"))
		if err == nil {
			r.figure(fmt.Sprintf("depth %d, %s", depth, g.name), fmt.Sprintf("rebuild with estimates %s; %d insertions %s; %s",
				duration(times[1].median()), insertions, duration(times[0].median()), size(float64(bytes))))
		}
		return err
	})
}
