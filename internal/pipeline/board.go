package pipeline

import (
	"cmp"
	"math"
	"slices"
	"time"

	"danf/danf"
	"danf/internal/index"
	"danf/internal/terms"
	"danf/news"
	"danf/topk"
)

// Published is the number of rows in the ranking that the service publishes.
const Published = 20

// gatherTerms is enough terms to keep every worker busy estimating their reach.
const gatherTerms = 8192

// postTerms is about a millisecond of changes to the board.
const postTerms = 2048

// board is every term's reach as of the last ranking, and the order by harmonic
// centrality. Readers use it in place of the graph.
type board struct {
	order topk.Board[terms.ID] // of the subjects that have enough mentions
	rows  index.Table          // by ID, where in reach
	reach []int32              // Depth values for each row
	free  []uint32

	missed int // refreshes of the graph since it was ranked
	ranked time.Time
	took   time.Duration
}

// changes is the reach of some terms, on its way to the board.
type changes struct {
	all   bool // the terms not listed are gone
	terms []danf.Node
	reach []int32 // Depth values for each, zero for one that is gone
}

// refresh brings the counters up to date. The caller holds graphMu.
func (p *Pipeline) refresh() {
	if !p.stale {
		return
	}
	start := time.Now()
	stats := p.feed.settled().Refresh()
	p.tally.countRefresh(stats, time.Since(start))
	p.stale = false
	p.board.missed++
}

// rank brings the board up to date.
func (p *Pipeline) rank() {
	p.graphMu.Lock()
	defer p.graphMu.Unlock()
	start := time.Now()
	if p.refresh(); p.board.missed == 0 {
		return
	}
	p.post(p.gather())
	p.mu.Lock()
	defer p.mu.Unlock()
	p.wanted.Store(false)
	p.board.missed, p.board.ranked, p.board.took = 0, time.Now(), time.Since(start)
}

// rankIfWanted serves readers while nobody asks for rankings, as in a backlog,
// with at most a tenth of the time. When it ranks changes no result.
func (p *Pipeline) rankIfWanted() {
	if p.wanted.Load() && time.Since(p.board.ranked) > 10*p.board.took {
		p.rank()
	}
}

// gather reads the reach of the terms that changed. The graph tells only of its
// last refresh, so after more than one it reads them all.
func (p *Pipeline) gather() changes {
	c := changes{all: p.board.missed > 1 || p.board.rows.Len() == 0}
	if c.all {
		c.terms = make([]danf.Node, 0, p.window.Size().Terms)
		for s := range p.terms.All() {
			if mentions, _ := p.window.Count(s); mentions > 0 {
				c.terms = append(c.terms, danf.Node(p.terms.ID(s)))
			}
		}
	} else {
		c.terms = slices.Collect(p.feed.settled().ChangedPins())
	}
	c.reach = make([]int32, 0, len(c.terms)*p.cfg.Depth)
	var reach []float64
	for some := range slices.Chunk(c.terms, gatherTerms) {
		reach = p.feed.settled().ReachAll(reach[:0], some)
		for _, r := range reach {
			c.reach = append(c.reach, int32(min(math.Round(r), math.MaxInt32)))
		}
	}
	return c
}

// post keeps readers waiting for no more than a few terms at a time: it fills a new
// board aside, or changes the present one in parts.
func (p *Pipeline) post(c changes) {
	if c.all {
		b := board{reach: make([]int32, 0, len(c.reach))}
		p.fill(&b, c.terms, c.reach)
		p.mu.Lock()
		defer p.mu.Unlock()
		p.board = b
		return
	}
	for some := range slices.Chunk(c.terms, postTerms) {
		p.mu.Lock()
		p.fill(&p.board, some, c.reach)
		p.mu.Unlock()
		c.reach = c.reach[len(some)*p.cfg.Depth:]
	}
}

func (p *Pipeline) fill(b *board, nodes []danf.Node, reaches []int32) {
	for i, term := range nodes {
		id, reach := terms.ID(term), reaches[i*p.cfg.Depth:][:p.cfg.Depth]
		b.set(id, reach)
		if s, _ := p.terms.Lookup(id); int(reach[0]) >= p.cfg.MinMentions && news.Subjects.Has(p.terms.Kind(s)) {
			b.order.Set(id, Harmonic(reach))
		} else {
			b.order.Delete(id)
		}
	}
}

func (b *board) set(id terms.ID, reach []int32) {
	row, listed := b.rows.Get(uint64(id))
	switch {
	case reach[0] == 0:
		if listed {
			b.rows.Delete(uint64(id))
			b.free = append(b.free, row)
		}
		return
	case listed:
	case len(b.free) > 0:
		row, b.free = b.free[len(b.free)-1], b.free[:len(b.free)-1]
		b.rows.Put(uint64(id), row)
	default:
		row, b.reach = uint32(len(b.reach)), append(b.reach, reach...)
		b.rows.Put(uint64(id), row)
	}
	copy(b.reach[row:], reach)
}

// Harmonic returns the harmonic centrality of a reach as it is shown, in whole
// numbers, so that a reader can check the one against the other.
func Harmonic[T int | int32](reach []T) float64 {
	var scratch [maxDepth]float64
	for t, r := range reach {
		scratch[t] = float64(r)
	}
	return hundredths(danf.Harmonic(scratch[:len(reach)]))
}

func hundredths(x float64) float64 { return math.Round(x*100)/100 + 0 } // adding 0 turns −0 into 0

// Ranking brings the counters up to date, and returns the most central terms. It
// costs next to nothing when no tick has run since the last call.
func (p *Pipeline) Ranking() news.Ranking {
	p.rank()
	p.publishStats()
	v := View{p}
	return news.Ranking{Version: news.Version, Time: p.now, Terms: v.Rows(v.Central(Published))}
}

// Central returns the k subjects of highest harmonic centrality among those with
// enough mentions. Its cost does not depend on the size of the graph.
func (v *View) Central(k int) []terms.Slot {
	type scored struct {
		slot  terms.Slot
		score float64
	}
	var top []scored
	for id, score := range v.p.board.order.Descending() {
		// All that tie for the last place are candidates, since names decide.
		if len(top) >= k && (k <= 0 || score < top[k-1].score) {
			break
		}
		if s, ok := v.p.terms.Lookup(id); ok {
			top = append(top, scored{s, score})
		}
	}
	slices.SortFunc(top, func(a, b scored) int {
		return cmp.Or(cmp.Compare(b.score, a.score), v.p.terms.Compare(a.slot, b.slot))
	})
	var slots []terms.Slot
	for _, t := range top[:min(max(k, 0), len(top))] {
		slots = append(slots, t.slot)
	}
	return slots
}
