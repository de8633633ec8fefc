package server

import (
	"context"
	"iter"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"sync"
	"testing"
	"time"

	"danf/internal/newsroom"
	pt "danf/internal/pipelinetest"
	"danf/internal/query"
	"danf/news"
)

// BenchmarkQuery times what the commands ask, through HTTP, of a window that holds
// DANF_BENCH_DOCUMENTS (default 20,000) on disk. Meanwhile the stream runs as a
// service does when it is caught up, with a ranking and a commit after each tick,
// but at a tick every two seconds: 30 times as fast as real time.
func BenchmarkQuery(b *testing.B) {
	const tickEvery = 2 * time.Second
	perDay, err := strconv.Atoi(os.Getenv("DANF_BENCH_DOCUMENTS"))
	if err != nil {
		perDay = 20_000
	}
	r := pt.New(b, b.TempDir())
	next, stop := iter.Pull(minutes(pt.Must(newsroom.New(newsroom.LargeDay(perDay)))(b).Documents()))
	defer stop()
	// A day and a half fills the window, and leaves a day in history.
	for i := 0; r.Pipeline.Stats().Time.Before(pt.Monday.Add(36 * time.Hour)); i++ {
		docs, _ := next()
		if r.Apply(docs...); i%240 == 0 {
			r.Commit()
		}
	}
	r.CatchUp()
	r.Commit()

	srv := start(b, Config{})
	srv.Attach(live(r))
	client := pt.Must(query.NewClient(query.ClientConfig{URL: srv.URL()}))(b)
	// The busiest terms cost the most to show.
	busiest := pt.Must(client.Top(b.Context(), query.TopRequest{By: query.Mentions, K: 200, Kinds: news.AllKinds}))(b).Terms

	ctx, cancel := context.WithCancel(b.Context())
	var stream sync.WaitGroup
	defer stream.Wait()
	defer cancel()
	stream.Go(func() {
		for beat := time.Tick(tickEvery); ctx.Err() == nil; <-beat {
			docs, _ := next()
			r.CatchUp(docs...)
			r.Commit()
		}
	})

	top := func(r query.TopRequest) func() error {
		r.Days = 14
		return func() error { _, err := client.Top(ctx, r); return err }
	}
	name := func() string { return busiest[rand.IntN(len(busiest))].Name }
	var yesterday query.When
	pt.Must(0, yesterday.UnmarshalText([]byte("1d")))(b)
	for _, c := range []struct {
		name string
		ask  func() error
	}{
		{"top", top(query.TopRequest{})},
		{"top-mentions", top(query.TopRequest{By: query.Mentions})},
		{"top-reach", top(query.TopRequest{By: query.Reach})},
		{"top-rising", top(query.TopRequest{By: query.Rising})},
		{"top-falling", top(query.TopRequest{By: query.Falling})},
		{"top-at", top(query.TopRequest{At: yesterday})},
		{"show", func() error { _, err := client.Term(ctx, query.TermRequest{Name: name()}); return err }},
		{"search", func() error { _, err := client.Search(ctx, query.SearchRequest{Text: name()[:3]}); return err }},
	} {
		b.Run(c.name, func(b *testing.B) {
			ticks := r.Pipeline.Stats().Ticks
			timeEach(b, c.ask)
			stats := r.Pipeline.Stats()
			b.ReportMetric(float64(stats.Window.Documents), "documents")
			b.ReportMetric(float64(stats.Ticks-ticks), "ticks")
		})
	}
}

// timeEach pauses between requests, so that they fall evenly over a tick and those
// that the stream delays get their true share of the percentiles.
func timeEach(b *testing.B, ask func() error) {
	const every = 25 * time.Millisecond
	var took []time.Duration
	for b.Loop() {
		start := time.Now()
		pt.Must(0, ask())(b)
		took = append(took, time.Since(start))
		time.Sleep(every)
	}
	slices.Sort(took)
	b.ReportMetric(0, "ns/op") // which would be mostly the pause
	for unit, share := range map[string]int{"p50-ms": 50, "p99-ms": 99, "max-ms": 100} {
		b.ReportMetric(took[(len(took)*share+99)/100-1].Seconds()*1000, unit)
	}
}

// minutes groups documents, which are in order, by their minute.
func minutes(docs iter.Seq[*news.Document]) iter.Seq[[]*news.Document] {
	return func(yield func([]*news.Document) bool) {
		var group []*news.Document
		for doc := range docs {
			if len(group) > 0 && doc.Time.Unix()/60 != group[0].Time.Unix()/60 {
				if !yield(group) {
					return
				}
				group = nil
			}
			group = append(group, doc)
		}
		yield(group)
	}
}
