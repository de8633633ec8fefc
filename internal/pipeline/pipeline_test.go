package pipeline_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"danf/danf"
	"danf/internal/pipeline"
	"danf/news"
)

func (r *rig) ranking() string {
	r.keep(r.p.Flush())
	var rows []string
	for _, row := range r.p.Ranking().Terms {
		rows = append(rows, fmt.Sprint(row.Name, " ", row.Mentions, "/", row.Copies, " ", row.Reach, " ", row.Harmonic))
	}
	return strings.Join(rows, "; ")
}

func TestRankingOfAGraphSmallEnoughToCount(t *testing.T) {
	cfg := pipeline.Default()
	cfg.Precision = 14
	r := newRig(t, cfg)
	expect := func(want string) {
		t.Helper()
		if got := r.ranking(); got != want {
			t.Fatalf("\n got %s\nwant %s", got, want)
		}
	}
	docs := []*news.Document{document("1", 0, "A", "B"), document("2", 0, "A", "C"), document("3", time.Hour, "C", "D"), document("4", time.Hour, "D")}
	docs[0].Concepts, docs[3].Concepts = []string{"Topic"}, []string{"Topic"}
	for _, doc := range docs {
		doc.Source = "Wire" // it reaches everything, but is no subject
	}
	docs[1].Title = "A story that was syndicated"
	r.apply(docs...)
	expect("Topic 2/2 [2 5 7] 4.17; C 2/2 [2 4 6] 3.67; A 2/2 [2 4 5] 3.33; D 2/2 [2 3 4] 2.83")

	duplicate := document("5", time.Hour, "C")
	duplicate.Title = docs[1].Title
	r.apply(duplicate)
	expect("Topic 2/2 [2 5 7] 4.17; C 2/3 [2 4 6] 3.67; A 2/2 [2 4 5] 3.33; D 2/2 [2 3 4] 2.83")

	r.keep(r.p.Apply([]pipeline.Record{pipeline.Tombstone([]byte("1")), pipeline.Tombstone([]byte("unknown"))}))
	expect("C 2/3 [2 4 5] 3.33; D 2/2 [2 3 4] 2.83")

	r.apply(document("4", time.Hour, "C"))
	expect("C 3/4 [3 5 5] 4")

	r.apply(document("6", 25*time.Hour-time.Second, "D"))
	expect("C 3/3 [3 4 5] 3.83; D 2/2 [2 3 5] 3.17")
	r.apply(document("7", 25*time.Hour, "d"))
	expect("D 2/2 [2 2 2] 2")
}

func TestPublishedReachIsWithinTheCountersError(t *testing.T) {
	r := newRig(t, pipeline.Default())
	r.stream(slices.Values(week(t)[:1500]))
	r.p.Ranking()
	r.p.ReadGraph(func(v *pipeline.View, g *danf.Graph) {
		slots := v.Central(100)
		exact, err := v.Exact(t.Context(), g, slots)
		if r.check(err); len(slots) != 100 {
			t.Fatalf("%d terms are ranked", len(slots))
		}
		for i, row := range v.Rows(slots) {
			for level, got := range row.Reach {
				if want := exact[i][level]; level == 0 && got != want || math.Abs(float64(got-want)) > 4*0.065*float64(want) {
					t.Errorf("%v has the reach %v, and exactly %v", row.Term, row.Reach, exact[i])
				}
			}
		}
	})
}

// Batches, the order within a tick, pauses between ticks, rankings, readers,
// commits and restarts change no result.
func TestWhatShouldNotMatterDoesNot(t *testing.T) {
	cfg := pipeline.Default()
	cfg.Tick = 10 * time.Minute
	docs := week(t)
	plain := newRig(t, cfg)
	plain.stream(slices.Values(docs))
	if len(plain.alerts) < 10 {
		t.Fatalf("only %d alerts", len(plain.alerts))
	}
	for seed := range uint64(3) {
		t.Run(fmt.Sprint("seed ", seed), func(t *testing.T) {
			r, random := newRig(t, cfg), rand.New(rand.NewPCG(seed, 0))
			var readers sync.WaitGroup
			for _, tick := range ticks(docs, cfg.Tick) {
				random.Shuffle(len(tick), func(i, j int) { tick[i], tick[j] = tick[j], tick[i] })
				for batch := range slices.Chunk(tick, 1+random.IntN(8)) {
					r.apply(batch...)
					switch p, luck := r.p, random.IntN(100); {
					case luck < 2:
						r.restart()
					case luck < 8:
						r.commit()
					case luck < 16:
						readers.Go(func() { p.Read(func(v *pipeline.View) { v.Rows(v.Central(5)) }) })
					case luck < 50*int(seed):
						r.p.Ranking()
					}
				}
				if random.IntN(4) == 0 && !r.p.Stats().Time.IsZero() {
					r.keep(r.p.Flush())
				}
			}
			readers.Wait()
			r.keep(r.p.Flush())
			if diff := cmp.Diff(plain.alerts, r.alerts) + cmp.Diff(plain.p.Ranking(), r.p.Ranking()); diff != "" {
				t.Errorf("%.3000s", diff)
			}
		})
	}
}

func ticks(docs []*news.Document, tick time.Duration) (all [][]*news.Document) {
	for i, doc := range docs {
		if i == 0 || !doc.Time.Truncate(tick).Equal(docs[i-1].Time.Truncate(tick)) {
			all = append(all, nil)
		}
		all[len(all)-1] = append(all[len(all)-1], doc)
	}
	return all
}

func TestWrongDatesDisturbNothing(t *testing.T) {
	docs := week(t)
	plain := newRig(t, pipeline.Default())
	plain.stream(slices.Values(docs))
	for _, years := range []time.Duration{-5, 5} {
		disturbed := slices.Clone(docs)
		for _, at := range []int{len(docs), 2000, 2000, 0} {
			disturbed = slices.Insert(disturbed, at, document(fmt.Sprint("wrong", len(disturbed)), years*365*24*time.Hour, "Wrong"))
		}
		r := newRig(t, pipeline.Default())
		r.apply(disturbed...)
		r.keep(r.p.Finish())
		if diff := cmp.Diff(plain.alerts, r.alerts) + cmp.Diff(plain.p.Ranking(), r.p.Ranking()); diff != "" {
			t.Errorf("%d years: %.3000s", years, diff)
		}
		if s := r.p.Stats(); s.Stale+s.Future != 4 || strings.Count(r.log.String(), "id=wrong") != 4 {
			t.Errorf("%d years: counted %+v and logged\n%s", years, s.Counts, &r.log)
		}
	}
}

func TestPrepareWeighsTheRecordsTimestamp(t *testing.T) {
	const none = -1
	stamp := monday.Add(10 * time.Hour)
	for _, c := range []struct {
		name, mode    string
		at, want      time.Duration
		live, trusted bool
	}{
		{"live and close", "document", 595 * time.Minute, 595 * time.Minute, true, true},
		{"in a backlog", "document", 595 * time.Minute, 595 * time.Minute, false, false},
		{"an old document sent now", "document", 0, 0, true, false},
		{"a little early", "document", 605 * time.Minute, 10 * time.Hour, true, true},
		{"years early", "document", 50_000 * time.Hour, 10 * time.Hour, true, false},
		{"no time", "document", none, 10 * time.Hour, true, true},
		{"no time, in a backlog", "document", none, 10 * time.Hour, false, false},
		{"by the record", "record", 0, 10 * time.Hour, true, true},
	} {
		cfg := pipeline.Default()
		cfg.Time = c.mode
		doc := document("", c.at)
		if c.at == none {
			doc.Time = time.Time{}
		}
		got, err := newRig(t, cfg).p.Prepare(doc, pipeline.Origin{Key: []byte("key"), Timestamp: stamp, Live: c.live})
		if err != nil || got.ID != "key" || got.Time.Sub(monday) != c.want || got.Trusted != c.trusted {
			t.Errorf("%s: got %+v, trusted %v, %v", c.name, got.Entry, got.Trusted, err)
		}
	}
}

func TestChangedSettings(t *testing.T) {
	docs := week(t)[:1000]
	r := newRig(t, pipeline.Default())
	r.stream(slices.Values(docs))
	for want, change := range map[string]func(*pipeline.Config){
		"built with --window 24h, not 2d; give --window 24h": func(c *pipeline.Config) { c.Window *= 2 },
		"built with --tick 1m, not 5m; give --tick 1m":       func(c *pipeline.Config) { c.Tick *= 5 },
	} {
		r.cfg = pipeline.Default()
		change(&r.cfg)
		if err := r.open(); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}

	r.cfg = pipeline.Default()
	r.cfg.Depth, r.cfg.Precision, r.cfg.Bridges = 4, 6, news.AllKinds
	r.check(r.open())
	fresh := newRig(t, r.cfg)
	fresh.stream(slices.Values(docs))
	if diff := cmp.Diff(fresh.p.Ranking(), r.p.Ranking()); diff != "" {
		t.Errorf("a new depth, precision and bridges differ from a state that always had them: %s", diff)
	}
	r.commit()
	reader, err := pipeline.Inspect(r.store)
	if r.check(err); !cmp.Equal(reader.Ranking(), r.p.Ranking()) {
		t.Error("a reader does not see what the writer did")
	}
}

func TestAStreamWithoutBridgesIsPointedOut(t *testing.T) {
	r := newRig(t, pipeline.Default())
	for i := range 300 {
		r.apply(&news.Document{Time: monday.Add(time.Duration(i) * time.Minute), Concepts: []string{"Weather"}})
	}
	if got := r.ranking(); got != "Weather 300/300 [300 300 300] 300" || strings.Count(r.log.String(), "plain count of mentions") != 1 {
		t.Errorf("ranked %s, and logged\n%s", got, &r.log)
	}
}
