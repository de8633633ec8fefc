package pipeline_test

import (
	"encoding/json"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"danf/internal/ingest/synthetic"
	"danf/internal/stream/archive"
	"danf/internal/stream/match"
	"danf/internal/stream/pipeline"
	pt "danf/internal/stream/pipelinetest"
	"danf/news"
)

// unruly adds to a tick what makes sharding hard: corrections that move a document to another
// shard, copies with tags of their own, documents sent again, and retractions.
func unruly(tick, past []*news.Document, random *rand.Rand) []*news.Document {
	if len(past) == 0 || random.IntN(3) > 0 {
		return tick
	}
	recent := func() *news.Document { return past[len(past)-1-random.IntN(min(len(past), 300))] }
	doc := *recent()
	doc.Time = tick[0].Time
	switch random.IntN(5) {
	case 0:
		doc.Title += " and more"
	case 1:
		doc.Entities = recent().Entities
	case 2:
		doc.ID, doc.Source, doc.Entities = fmt.Sprint("copy ", len(past)), "Other", recent().Entities
	case 3:
		doc = news.Document{ID: doc.ID, Retraction: true}
	}
	return append(slices.Clone(tick), &doc)
}

// watching returns a watch file with a list of the commonest names, and a query.
func watching(t *testing.T, docs []*news.Document) string {
	uses := map[string]int{}
	var names []string
	for _, doc := range docs {
		for _, e := range doc.Entities {
			if uses[e.Name]++; uses[e.Name] == 40 {
				names = append(names, e.Name)
			}
		}
	}
	path := filepath.Join(t.TempDir(), "watch.yaml")
	text := fmt.Sprintf("- {name: some, terms: [%q, %q, %q]}\n- {name: one, match: '%[3]q', every-mention: true}\n", names[0], names[1], names[9])
	pt.Must(0, os.WriteFile(path, []byte(text), 0o600))(t)
	return path
}

// seen returns what a reader can learn of the terms whose IDs are multiples of every.
func seen(t *testing.T, p *pipeline.Pipeline, every uint64) (all []any) {
	all = append(all, p.Ranking(), p.Stats().Window, p.Stats().Arcs)
	pt.Must(0, p.ReadRanked(300, func(v *pipeline.View) { all = append(all, pipeline.Rows(v.Central(300))) }))(t)
	p.ReadGraph(func(v *pipeline.View) {
		some := slices.DeleteFunc(slices.Collect(v.Terms()), func(t pipeline.Term) bool { return uint64(t.ID())%every != 0 })
		slices.SortFunc(some, pipeline.Term.Compare)
		for _, term := range append(some[:min(len(some), 10)], v.Central(2)...) {
			all = append(all, term.Row(), term.Tone(), pt.Must(term.Company())(t), pt.Must(term.ExactReach(t.Context()))(t))
		}
		all = append(all, pipeline.Rows(some))
	})
	return all
}

// kept returns the stored history and archive, as one process has them. The tail is in parts that follow the commits.
func kept(t *testing.T, r *pt.Rig) (all []any) {
	r.Shards = 0
	r.Restart()
	for _, span := range [][2]string{{"a/", "a/tail/"}, {"h/", "h0"}} {
		pt.Must(0, r.Store.Scan(span[0], span[1], func(key string, value []byte) error {
			all = append(all, key, value)
			return nil
		}))(t)
	}
	return append(all, r.Pipeline.Archive().Extent().Documents)
}

// found returns what each way of reading the archive gives.
func found(t *testing.T, p *pipeline.Pipeline, name string) (all []any) {
	reader := pt.Must(p.Archive().Reader())(t)
	queries := []*match.Query{match.AnyTerm([]string{name}), pt.Must(match.Parse(`s* NOT "` + name + `"`))(t), match.All()}
	all = append(all, reader.Extent, pt.Must(reader.Tally(t.Context(), queries, archive.Range{}))(t))
	for _, q := range queries {
		var lexicon archive.Lexicon
		var refs []archive.Ref
		page, next, err := reader.Articles(t.Context(), q, archive.Range{}, archive.Cursor{}, 300)
		pt.Must(0, errors.Join(err, reader.Mentions(t.Context(), q, archive.Range{}, &lexicon, func(m *archive.Mention) {
			all, refs = append(all, fmt.Sprint(m.Day, m.Copies, m.Terms)), append(refs, m.Article)
		})))(t)
		all = append(all, fmt.Sprint(page, next, lexicon.Terms, pt.Must(reader.Load(t.Context(), refs))(t)))
	}
	return all
}

func sameJSON(t *testing.T, what string, want, got any) {
	t.Helper()
	text := func(v any) []string { return strings.Split(string(pt.Must(json.MarshalIndent(v, "", ""))(t)), "\n") }
	if want, got := text(want), text(got); !slices.Equal(want, got) {
		t.Fatalf("%s: %.3000s", what, cmp.Diff(want, got))
	}
}

func TestAnyNumberOfShardsGivesTheBytesOfOne(t *testing.T) {
	week := pt.Week(t)
	for seed, c := range []struct{ shards, depth, precision int }{{4, 3, 8}, {7, 3, 5}, {2, 2, 8}, {3, 1, 8}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			if testing.Short() && seed > 0 {
				t.Skip("one is enough for a short run")
			}
			cfg, random := pipeline.Default(), rand.New(rand.NewPCG(uint64(seed), 0))
			cfg.Tick, cfg.Depth, cfg.Precision, cfg.Detect.Watch = 10*time.Minute, c.depth, c.precision, watching(t, week)
			cfg.History.Rows, cfg.Archive.Size = 400, 500<<10 // so that segments are many, and some leave
			whole, sharded := pt.New(t, "", with(cfg)), pt.New(t, "", with(cfg))
			sharded.Shards = c.shards
			sharded.Restart()
			var past []*news.Document
			for i, tick := range ticks(week, cfg.Tick) {
				docs := unruly(tick, past, random)
				past = append(past, tick...)
				whole.Apply(docs...)
				sharded.Apply(docs...)
				switch luck := random.IntN(200); {
				case luck < 2: // the state serves any number of shards, or none
					for _, sharded.Shards = range []int{random.IntN(2), c.shards + random.IntN(2)} {
						sharded.Commit()
						sharded.Restart()
					}
				case luck < 4:
					sameJSON(t, fmt.Sprint("tick ", i), seen(t, whole.Pipeline, 20), seen(t, sharded.Pipeline, 20))
				case luck < 10:
					pt.Must(0, sharded.Link.Restart(random.IntN(c.shards)))(t)
				case luck < 30:
					sharded.Commit()
				case luck < 60:
					sameJSON(t, fmt.Sprint("tick ", i), whole.Pipeline.Ranking(), sharded.Pipeline.Ranking())
				}
			}
			whole.Stream(slices.Values(week[:0]))
			sharded.Stream(slices.Values(week[:0]))
			if len(whole.Alerts) < 20 {
				t.Errorf("only %d alerts", len(whole.Alerts))
			}
			sameJSON(t, "alerts", whole.Alerts, sharded.Alerts)
			name := week[0].Entities[0].Name
			sameJSON(t, "searches", found(t, whole.Pipeline, name), found(t, sharded.Pipeline, name))
			if !whole.Pipeline.Archive().Extent().Trimmed {
				t.Error("no segment has left")
			}
			sameJSON(t, "history", kept(t, whole), kept(t, sharded))
		})
	}
}

// Only a window that is large for its counters is ranked by its summit, and by bounds that last.
func TestShardsRankALargeWindowAsOneProcessDoes(t *testing.T) {
	const perDay, perTick = 12_000, 20
	docs, random := slices.Collect(pt.Generate(t, synthetic.Config{Seed: 3, PerDay: perDay, Days: 2})), rand.New(rand.NewPCG(3, 0))
	cfg := pipeline.Default()
	cfg.Precision, cfg.Detect.AlertsPerDay = 5, 0
	whole, sharded := pt.New(t, "", with(cfg)), pt.New(t, "", with(cfg))
	sharded.Shards = 4
	sharded.Restart()
	both := func(docs []*news.Document) {
		for _, r := range []*pt.Rig{whole, sharded} {
			r.Apply(docs...)
			r.Keep(r.Pipeline.Flush())
		}
	}
	both(docs[:perDay])
	for tick := range 24 {
		end := perDay + (tick+1)*perTick
		some := unruly(docs[end-perTick:end], docs[:end], random)
		if tick%8 == 5 {
			some = slices.Concat(some, burst(fmt.Sprint("burst", tick), docs[:end], random))
		}
		both(some)
		sameJSON(t, fmt.Sprint("tick ", tick), whole.Pipeline.Ranking(), sharded.Pipeline.Ranking())
	}
	sameJSON(t, "in the end", seen(t, whole.Pipeline, 50), seen(t, sharded.Pipeline, 50))
}

// A copy's new bridge brings its documents to the terms of the other copies too.
func TestShardsRankATermThatRisesByAnotherCopysTags(t *testing.T) {
	r := pt.New(t, "", func(c *pipeline.Config) { c.MinMentions, c.Precision = 1, 14 })
	r.Shards = 3
	r.Restart()
	for i := range 800 {
		r.Apply(pt.Document(fmt.Sprint(i), 0, fmt.Sprint("name ", i), fmt.Sprint("hub ", i%2)))
	}
	first, second := pt.Document("first", 0), pt.Document("second", time.Minute, "hub 0", "hub 1")
	first.Title, second.Title = "A story that was syndicated", "A story that was syndicated"
	first.Concepts = []string{"Rare"}
	r.CatchUp(first)
	r.CatchUp(second)
	if top := r.Pipeline.Ranking().Terms; top[2].Name != "Rare" {
		t.Errorf("the ranking starts with %v", top[:3])
	}
}

func TestShardsRefuseADepthThatTheyCannotMeasure(t *testing.T) {
	r := pt.New(t, "")
	r.Config.Depth = 4
	if _, err := pipeline.OpenSharded(r.Config, r.Store, r.NewShards(2), nil); err == nil || !strings.Contains(err.Error(), "--depth 4") {
		t.Errorf("got %v", err)
	}
}

func TestShardsLetGoOfANewlyIgnoredTerm(t *testing.T) {
	docs := pt.Week(t)[:700]
	var views [2][]any
	for shards := range views {
		r := pt.New(t, "")
		r.Stream(slices.Values(docs[:600]))
		r.Config.Ignore, r.Shards = []string{r.Pipeline.Ranking().Terms[0].Name, "a*"}, 3*shards
		r.Restart()
		r.Stream(slices.Values(docs[600:]))
		views[shards] = seen(t, r.Pipeline, 5)
		r.Config.Ignore, r.Shards = nil, 0 // what was stored has lost it too
		r.Restart()
		views[shards] = append(views[shards], seen(t, r.Pipeline, 5))
	}
	sameJSON(t, "the window", views[0], views[1])
}

func TestMoreShardsKeepMoreOfAWindowThatOutgrowsItsMemory(t *testing.T) {
	var held [2]int
	for i, shards := range []int{0, 4} {
		r := pt.New(t, "", func(c *pipeline.Config) { c.Memory, c.Detect.AlertsPerDay = 1<<20, 0 })
		r.Shards = shards
		r.Restart()
		for n := range 25_000 {
			r.Apply(pt.Document(fmt.Sprint(n), time.Duration(n)*time.Second, fmt.Sprint("a", n%50), fmt.Sprint("b", n%70)))
		}
		stats := r.Pipeline.Stats()
		if held[i] = stats.Window.Documents; stats.Evicted == 0 || stats.WindowBytes > 1<<20 {
			t.Errorf("with %d shards: %+v", shards, stats)
		}
	}
	if held[1] < 2*held[0] {
		t.Errorf("the windows have %v documents", held)
	}
}
