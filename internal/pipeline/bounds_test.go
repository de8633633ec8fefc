package pipeline_test

import (
	"fmt"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"danf/internal/newsroom"
	"danf/internal/pipeline"
	"danf/news"
)

func heap() int64 {
	runtime.GC()
	runtime.GC() // the first may only have emptied pools
	var m runtime.MemStats
	runtime.ReadMemStats(&m)
	return int64(m.HeapAlloc)
}

func TestAWindowOverBudgetLosesItsOldestDocuments(t *testing.T) {
	cfg := pipeline.Default()
	cfg.Memory = 1 << 20
	docs := week(t)[:1200]
	r := newRig(t, cfg)
	r.stream(slices.Values(docs))
	s := r.p.Stats()
	if s.Evicted == 0 || s.WindowBytes > cfg.Memory || s.WindowBytes < cfg.Memory*9/10 || !strings.Contains(r.log.String(), "outgrown --memory") {
		t.Fatalf("%d left early and %d bytes remain; logged\n%s", s.Evicted, s.WindowBytes, &r.log)
	}
	r.p.Read(func(v *pipeline.View) {
		for doc := range v.Window().All() {
			if want := docs[len(docs)-s.Window.Documents].Time.Unix(); doc.Time < want {
				t.Fatalf("a document of %d remains, before %d", doc.Time, want)
			}
		}
	})
}

func TestMemoryEstimate(t *testing.T) {
	r := newRigIn(t, pipeline.Default(), t.TempDir())
	r.stream(generate(t, newsroom.Config{PerDay: 40_000, Days: 1}))
	r.commit()
	r.p.Ranking()
	estimate, with := r.p.Stats().WindowBytes, heap()
	r.p = nil
	if used := with - heap(); used < estimate*2/3 || used > estimate*3/2 {
		t.Errorf("estimated %d bytes and used %d", estimate, used)
	}
}

func TestTermsSeenOnceLevelOff(t *testing.T) {
	cfg := pipeline.Default()
	cfg.Tick = time.Hour
	r := newRig(t, cfg)
	const days, perDay = 120, 1200
	var known, stored []int
	for day := range days {
		for hour := range 24 {
			doc := document("", time.Duration(24*day+hour)*time.Hour, "Everywhere")
			for i := range perDay / 24 {
				doc.Entities = append(doc.Entities, news.Entity{Name: fmt.Sprint(day, " ", hour, " ", i)})
			}
			r.apply(doc)
		}
		r.commit()
		size := 0
		for _, prefix := range []string{"p/", "d/"} { // history has a retention of its own
			r.check(r.store.Scan(prefix, prefix+"\xff", func(_ string, value []byte) error { size += len(value); return nil }))
		}
		known, stored = append(known, r.p.Stats().KnownTerms), append(stored, size)
	}
	for name, series := range map[string][]int{"known terms": known, "stored bytes": stored} {
		if before, after := slices.Max(series[:days*2/3]), slices.Max(series[days*2/3:]); after > before+before/10 {
			t.Errorf("%s went on growing, from %d to %d", name, before, after)
		}
	}
}

func TestADocumentAtTheLimitOfTermsEntersAndOnePastItIsRefused(t *testing.T) {
	r := newRig(t, pipeline.Default())
	names := make([]string, news.MaxTerms)
	for i := range names {
		names[i] = fmt.Sprintf("%05d", i)
	}
	r.apply(document("1", 0, names...), document("2", 0, names...))
	r.keep(r.p.Flush())
	if top := r.p.Ranking().Terms; len(top) != pipeline.Published || top[0].Mentions != 2 || r.p.Stats().Graph.Arcs != 4*news.MaxTerms {
		t.Errorf("ranked %v over %+v", top, r.p.Stats().Graph)
	}
	if _, err := r.p.Prepare(document("3", 0, append(names, "one more")...), pipeline.Origin{}); err == nil {
		t.Error("a document past the limit was taken")
	}
}
