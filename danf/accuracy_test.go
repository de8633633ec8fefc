package danf_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"danf/danf"
	"danf/hll"
)

// The balls of one graph overlap, and so do their errors. To judge the errors by
// theory, which is about independent counters, each trial renames the nodes.
func TestErrorsAgreeWithTheoryAtEachPrecision(t *testing.T) {
	skipIfShort(t)
	const trials = 10
	arcs := rmat(7)
	for precision := hll.MinPrecision; precision <= hll.MaxPrecision; precision++ {
		var sum, squares, n float64
		for trial := range danf.Node(trials) {
			g := newGraph(t, danf.Config{Precision: precision})
			for _, a := range arcs {
				g.Add(a.From+trial<<32, a.To+trial<<32)
			}
			for _, e := range standardErrors(t, g, precision, 1) {
				sum, squares, n = sum+e, squares+e*e, n+1
			}
		}
		if bias, spread := sum/n, math.Sqrt(squares/n); math.Abs(bias) > 3/math.Sqrt(trials) || spread > 1.5 || spread < 0.3 {
			t.Errorf("precision %d: bias %.2f and spread %.2f standard errors", precision, bias, spread)
		}
	}
}

// standardErrors returns the errors of every nth node's reach beyond radius 1, in
// units of the standard error of a counter.
func standardErrors(t *testing.T, g *danf.Graph, precision, nth int) (errors []float64) {
	g.Refresh()
	var nodes []danf.Node
	for group := range slices.Chunk(slices.Collect(g.Nodes()), nth) {
		nodes = append(nodes, group[0])
	}
	exact, err := g.Exact(t.Context(), nodes)
	if err != nil {
		t.Fatal(err)
	}
	sigma := 1.04 / math.Sqrt(float64(int(1)<<precision))
	for i, v := range nodes {
		for radius, estimate := range g.Reach(nil, v) {
			if size := float64(exact[i][radius]); radius > 0 && size > 0 {
				errors = append(errors, (estimate-size)/(size+1)/sigma)
			}
		}
	}
	return errors
}

func TestWebCrawlGivesItsPublishedFigures(t *testing.T) {
	skipIfShort(t)
	const depth, precision = 4, 8
	g := newGraph(t, danf.Config{Depth: depth, Precision: precision})
	g.AddAll(readGraph(t, "cnr-2000.tsv.gz"))
	exact, err := g.Exact(t.Context(), slices.Collect(g.Nodes()))
	if err != nil {
		t.Fatal(err)
	}
	published := openData(t, "cnr-2000.exact-nf.tsv")
	for radius := range depth + 1 {
		pairs := len(exact)
		for _, sizes := range exact {
			if radius > 0 {
				pairs += sizes[radius-1]
			}
		}
		published.Scan()
		if want := number(t, strings.Fields(published.Text())[1]); pairs != want {
			t.Errorf("%d pairs within %d arcs, want %d", pairs, radius, want)
		}
	}

	// By Vysochanskij and Petunin, 95% of a unimodal error lies within three.
	errors := standardErrors(t, g, precision, 16)
	if far := slices.DeleteFunc(slices.Clone(errors), func(e float64) bool { return math.Abs(e) < 3 }); len(far) > len(errors)/20 {
		t.Errorf("%d of %d estimates are off by three standard errors", len(far), len(errors))
	}
}
