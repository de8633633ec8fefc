package danf_test

import (
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"

	"danf/danf"
)

func TestBadConfigIsRefusedByName(t *testing.T) {
	for want, cfg := range map[string]danf.Config{
		"depth -1 is outside 1..255":    {Depth: -1},
		"depth 256 is outside 1..255":   {Depth: 256},
		"precision 3 is outside 4..16":  {Precision: 3},
		"precision 17 is outside 4..16": {Precision: 17},
		"workers -2 is negative":        {Workers: -2},
	} {
		if _, err := danf.New(cfg); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%+v: got %v, want %q", cfg, err, want)
		}
	}
}

func TestUnknownNodeReachesNothing(t *testing.T) {
	m := newModel(t, danf.Config{Depth: 2, Precision: 4})
	if stats := m.g.Refresh(); stats.Path != danf.None {
		t.Errorf("an empty graph was refreshed by %s", stats.Path)
	}
	m.add(1, 2) // pending, so not yet known to the counters
	alone, _ := m.balls(1)
	exact, err := m.g.Exact(t.Context(), []danf.Node{9, 1, 1})
	if want := [][]int{{0, 0}, {1, 1}, {1, 1}}; err != nil || !slices.EqualFunc(exact, want, slices.Equal) {
		t.Errorf("exact reach is %v, want %v (%v)", exact, want, err)
	}
	if got := m.g.Reach([]float64{7}, 1); !slices.Equal(got, []float64{7, 0, 0}) {
		t.Errorf("reach is %v", got)
	}
	if got := m.g.Counter(nil, 1, 2); !slices.Equal(got, alone[0]) {
		t.Errorf("counter is %v, want %v", got, alone[0])
	}
}

func TestExactStopsWithItsContext(t *testing.T) {
	g := newGraph(t, danf.Config{})
	g.Add(1, 2)
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, err := g.Exact(ctx, make([]danf.Node, 200)); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestBallThatStopsAtRadiusOneIsExact(t *testing.T) {
	g := newGraph(t, danf.Config{})
	for leaf := range danf.Node(5000) {
		g.Add(0, leaf+1)
	}
	g.Refresh()
	if got := g.Reach(nil, 0); !slices.Equal(got, []float64{5000, 5000, 5000}) {
		t.Errorf("reach is %v", got)
	}
}

func TestBatchesCountAsSingleArcsDo(t *testing.T) {
	rng, g, single := rand.New(rand.NewPCG(1, 1)), newGraph(t, danf.Config{}), newGraph(t, danf.Config{})
	for round := range 200 {
		all, one, want := g.AddAll, single.Add, 0
		if round%3 == 2 {
			all, one = g.RemoveAll, single.Remove
		}
		arcs := make([]danf.Arc, rng.IntN(100))
		for i := range arcs {
			if arcs[i] = (danf.Arc{From: danf.Node(rng.IntN(4)), To: danf.Node(rng.IntN(150))}); one(arcs[i].From, arcs[i].To) {
				want++
			}
		}
		if got := all(arcs); got != want || g.Refresh() != single.Refresh() {
			t.Fatalf("round %d: %d arcs took effect, want %d; or the stats differ", round, got, want)
		}
	}
}

func TestReadersMayShareTheGraph(t *testing.T) {
	w := newWindow(t, danf.Config{}, 400)
	w.slide(20)
	nodes := slices.Collect(w.g.Nodes())
	read := func() (all []float64) {
		exact, err := w.g.Exact(t.Context(), nodes)
		if err != nil {
			t.Error(err)
			return nil
		}
		for i, v := range nodes {
			all = append(w.g.Reach(all, v), float64(exact[i][2]), w.g.Counter(nil, v, 2).Estimate())
		}
		return append(all, float64(len(slices.Collect(w.g.Changed()))))
	}
	want := read()
	var readers sync.WaitGroup
	for range 4 {
		readers.Go(func() {
			if !slices.Equal(read(), want) {
				t.Error("a reader saw something else")
			}
		})
	}
	readers.Wait()
}

func TestHarmonicWeighsEachNodeByItsDistance(t *testing.T) {
	if got := danf.Harmonic([]float64{2, 6, 12}); got != 2+4.0/2+6.0/3 {
		t.Errorf("got %g", got)
	}
}

// The list passes from a block to a table and back, twice.
func TestHubThatShrinksAndGrowsKeepsItsArcs(t *testing.T) {
	m := newModel(t, danf.Config{Depth: 2, Precision: 4})
	for range 2 {
		for leaf := range danf.Node(300) {
			m.add(0, leaf)
		}
		m.refresh(danf.Update)
		for _, leaf := range rand.New(rand.NewPCG(1, 1)).Perm(300)[10:] {
			m.remove(0, danf.Node(leaf))
		}
		m.refresh(danf.Update)
	}
}
