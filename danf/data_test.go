package danf_test

import (
	"bufio"
	"compress/gzip"
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strconv"
	"strings"
	"testing"

	"danf/danf"
	"danf/hll"
)

func skipIfShort(t *testing.T) {
	if testing.Short() {
		t.Skip("takes seconds")
	}
}

// readGraph reads an edge list from the folder named by DANF_DATA.
func readGraph(t testing.TB, name string) (arcs []danf.Arc) {
	t.Helper()
	for lines := openData(t, name); lines.Scan(); {
		fields := strings.Fields(lines.Text())
		if len(fields) < 2 || fields[0][0] == '#' {
			continue
		}
		arcs = append(arcs, danf.Arc{From: danf.Node(number(t, fields[0])), To: danf.Node(number(t, fields[1]))})
	}
	return arcs
}

func openData(t testing.TB, name string) *bufio.Scanner {
	t.Helper()
	dir := os.Getenv("DANF_DATA")
	if dir == "" {
		t.Skip("set DANF_DATA to the folder of public data sets")
	}
	file, err := os.Open(filepath.Join(dir, "graphs", name))
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { file.Close() })
	var r io.Reader = file
	if strings.HasSuffix(name, ".gz") {
		if r, err = gzip.NewReader(file); err != nil {
			t.Fatal(err)
		}
	}
	return bufio.NewScanner(r)
}

func number(t testing.TB, s string) int {
	n, err := strconv.Atoi(s)
	if err != nil {
		t.Fatal(err)
	}
	return n
}

// rmat returns 16 · 2^scale arcs of an R-MAT graph with Graph500's parameters.
func rmat(scale int) []danf.Arc {
	rng := rand.New(rand.NewPCG(1, 2))
	arcs := make([]danf.Arc, 16<<scale)
	for i := range arcs {
		a := &arcs[i]
		for range scale {
			p := rng.IntN(100)
			a.From, a.To = a.From<<1, a.To<<1
			if p >= 57+19 {
				a.From++
			}
			if p >= 57 && p < 57+19 || p >= 57+19+19 {
				a.To++
			}
		}
	}
	return arcs
}

// A window is a graph shaped like a day of news. Each document has 15 terms, of
// which 8 lead back from it, drawn from a Zipf distribution over half as many
// terms as there are documents. Terms are pinned while they are mentioned.
type window struct {
	g          *danf.Graph
	size, next int
	mentions   []int32
	source     rand.PCG
	terms      [15]int
	arcs       []danf.Arc
}

func newWindow(t testing.TB, cfg danf.Config, size int) *window {
	w := &window{g: newGraph(t, cfg), size: size, mentions: make([]int32, size/2+2)}
	w.slide(size)
	w.g.Refresh()
	return w
}

func termNode(term int) danf.Node { return danf.Node(hll.HashUint64(uint64(term))) }

// document sets terms and arcs to those of the nth document.
func (w *window) document(n int) {
	w.source.Seed(hll.HashUint64(uint64(n)), 3)
	doc, logTerms := termNode(-1-n), math.Log(float64(w.size/4))
	w.arcs = w.arcs[:0]
	for i := range w.terms {
		rank := int(math.Exp(float64(w.source.Uint64()>>11) / (1 << 53) * logTerms))
		w.terms[i] = 2*rank + i%2
		w.arcs = append(w.arcs, danf.Arc{From: termNode(w.terms[i]), To: doc})
		if i%2 == 0 {
			w.arcs = append(w.arcs, danf.Arc{From: doc, To: termNode(w.terms[i])})
		}
	}
}

// slide lets n documents in, and as many out once the window is full.
func (w *window) slide(n int) {
	for range n {
		if w.next >= w.size {
			w.document(w.next - w.size)
			w.g.RemoveAll(w.arcs)
			for _, term := range w.terms {
				if w.mentions[term]--; w.mentions[term] == 0 {
					w.g.Pin(termNode(term), false)
				}
			}
		}
		w.document(w.next)
		for _, term := range w.terms {
			if w.mentions[term]++; w.mentions[term] == 1 {
				w.g.Pin(termNode(term), true)
			}
		}
		w.g.AddAll(w.arcs)
		w.next++
	}
}
