package main

import (
	"context"
	"errors"
	"fmt"
	"iter"
	"time"

	"danf/danf"
	"danf/internal/newsroom"
	"danf/internal/terms"
	"danf/internal/window"
	"danf/news"
	"danf/storage"
)

const (
	day = 24 * time.Hour
	// morning is when the newsroom runs at its mean rate.
	morning = 7 * time.Hour
)

// ticks yields a stream's documents by the minute, with each minute's end.
func ticks(docs iter.Seq[*news.Document]) iter.Seq2[time.Time, []*news.Document] {
	return func(yield func(time.Time, []*news.Document) bool) {
		var end time.Time
		var tick []*news.Document
		for doc := range docs {
			if !doc.Time.Before(end) {
				if tick != nil && !yield(end, tick) {
					return
				}
				end, tick = doc.Time.Truncate(time.Minute).Add(time.Minute), nil
			}
			tick = append(tick, doc)
		}
		yield(end, tick)
	}
}

// pinning passes a window's changes straight to a graph, with the terms pinned as
// the pipeline has them.
type pinning struct{ graph *danf.Graph }

func (p pinning) Add(arcs []danf.Arc, pin []danf.Node) {
	for _, v := range pin {
		p.graph.Pin(v, true)
	}
	p.graph.AddAll(arcs)
}

func (p pinning) Remove(arcs []danf.Arc, unpin []danf.Node) {
	p.graph.RemoveAll(arcs)
	for _, v := range unpin {
		p.graph.Pin(v, false)
	}
}

// slide is the product's own window, on a graph that the harness can refresh.
type slide struct {
	counted
	window *window.Window
	rules  *terms.Rules
	next   func() (time.Time, []*news.Document, bool)
	now    time.Time
}

// tick moves the window on by a minute. It returns the seconds that took, without
// the preparing of the documents, and how many entered.
func (s *slide) tick() (seconds float64, entered int) {
	end, docs, _ := s.next()
	entries := make([]*window.Entry, len(docs))
	for i, doc := range docs {
		entries[i] = window.NewEntry(doc, s.rules)
	}
	s.now = end
	return stopwatch(func() {
		s.window.Expire(func(entered int64) bool { return entered <= end.Add(-day).Unix() })
		for _, e := range entries {
			s.window.Add(e, end.Unix())
		}
	}), len(docs)
}

func (l *lab) window(ctx context.Context, r *result) error {
	store, err := storage.Open("", storage.Options{})
	if err != nil {
		return err
	}
	defer store.Close()
	s := slide{counted: count(nil, depth, threads)}
	room, err1 := newsroom.New(newsroom.LargeDay(l.perDay))
	table, err2 := terms.Load(store)
	s.rules, err = terms.NewRules(nil, nil)
	if err := errors.Join(err1, err2, err); err != nil {
		return err
	}
	if s.window, err = window.Load(store, table, pinning{s.Graph}, news.DefaultBridges); err != nil {
		return err
	}
	next, stop := iter.Pull2(ticks(room.Documents()))
	defer stop()
	s.next = next
	s.tick()
	for full := s.now.Add(day + morning); s.now.Before(full) && ctx.Err() == nil; {
		s.tick()
	}
	r.cover("the large day", s.Refresh())
	return l.slideOn(ctx, r, &s)
}

// slideOn races the mean of some ticks against a rebuild, which must change no
// estimate.
func (l *lab) slideOn(ctx context.Context, r *result, s *slide) error {
	const perRound = 4
	documents, updates := 0, 0
	ticking := contender{"a tick", func() (seconds, pairs float64, err error) {
		for range perRound {
			moving, entered := s.tick()
			var stats danf.Stats
			seconds += moving + stopwatch(func() { stats = s.Refresh() })
			if stats.Path == danf.Update {
				updates++
			}
			documents += entered
		}
		pairs, err = s.pairs(ctx)
		return seconds / perRound, pairs, err
	}}
	rebuilding := contender{"our rebuild", func() (seconds, pairs float64, err error) {
		seconds = stopwatch(func() { s.RefreshBy(danf.Rebuild) })
		pairs, err = s.pairs(ctx)
		return seconds, pairs, err
	}}
	times, err := race(ctx, l.rounds, exactly, ticking, rebuilding)
	if err == nil {
		r.faster(fmt.Sprintf("a tick of a full window on the large day, %d documents in and out", documents/perRound/l.rounds), times[0], times[1], 3)
		r.figure("ticks of the large day that `Refresh` finished by an update", fmt.Sprintf("%d of %d", updates, perRound*l.rounds))
	}
	return err
}
