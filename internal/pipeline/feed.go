package pipeline

import (
	"sync"

	"danf/danf"
)

// feedArcs is how many arcs are worth a goroutine: some milliseconds of work.
const feedArcs = 1 << 15

// feed carries the window's changes to the graph. The graph's arcs are a third of
// the work on a document and are seldom read during a backlog, so one batch is
// applied on another core while the next one fills. Its users hold graphMu.
type feed struct {
	graph            *danf.Graph
	filling, applied batch
	busy             sync.WaitGroup
}

// batch is changes in their order, as runs that only add or only remove.
type batch struct {
	runs []run
	arcs []danf.Arc
	pins []danf.Node
}

// run ends at these positions in its batch.
type run struct {
	add        bool
	arcs, pins int
}

// Add is [window.Graph]'s.
func (f *feed) Add(arcs []danf.Arc, pin []danf.Node) { f.take(true, arcs, pin) }

// Remove is [window.Graph]'s.
func (f *feed) Remove(arcs []danf.Arc, unpin []danf.Node) { f.take(false, arcs, unpin) }

func (f *feed) take(add bool, arcs []danf.Arc, pins []danf.Node) {
	b := &f.filling
	if n := len(b.runs); n > 0 && b.runs[n-1].add == add {
		b.runs = b.runs[:n-1]
	}
	b.arcs, b.pins = append(b.arcs, arcs...), append(b.pins, pins...)
	b.runs = append(b.runs, run{add, len(b.arcs), len(b.pins)})
	if len(b.arcs)+len(b.runs) >= feedArcs {
		f.busy.Wait()
		f.filling, f.applied = f.applied, f.filling
		f.busy.Go(func() { f.applied.drain(f.graph) })
	}
}

// settled returns the graph, with every change in it.
func (f *feed) settled() *danf.Graph {
	f.busy.Wait()
	f.filling.drain(f.graph)
	return f.graph
}

// drain pins a term before its first arc and unpins it after its last, so that
// the cover never has to match it with a document.
func (b *batch) drain(g *danf.Graph) {
	var last run
	for _, r := range b.runs {
		arcs := b.arcs[last.arcs:r.arcs]
		if !r.add {
			g.RemoveAll(arcs)
		}
		for _, v := range b.pins[last.pins:r.pins] {
			g.Pin(v, r.add)
		}
		if r.add {
			g.AddAll(arcs)
		}
		last = r
	}
	b.runs, b.arcs, b.pins = b.runs[:0], b.arcs[:0], b.pins[:0]
}
