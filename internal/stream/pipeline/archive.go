package pipeline

import (
	"context"
	"log/slog"
	"time"

	"danf/internal/stream/archive"
	"danf/internal/stream/ranking"
	"danf/internal/stream/watchlist"
	"danf/internal/stream/window"
	"danf/storage"
)

// Archive returns every document that is kept, which needs no View to be read.
func (p *Pipeline) Archive() *archive.Archive { return p.archive }

// Watchlists returns the watchlists, by name.
func (v *View) Watchlists() []watchlist.List { return v.p.detector.Watchlists() }

func (p *Pipeline) loadArchive(state storage.Reader, depot archive.Depot) (err error) {
	past := archive.Past{Now: p.now, Length: p.cfg.Window, Window: p.windowEntries}
	if p.cfg.Detect.AsStored {
		p.archive, err = archive.Inspect(state, past)
	} else {
		p.archive, err = archive.Load(state, depot, p.cfg.Archive, past)
	}
	return err
}

// keep archives a document as the window has it: a correction keeps its first time, and a
// copy may have been told by its link.
func (p *Pipeline) keep(e *window.Entry, at time.Time, node uint64) {
	kept := *e
	kept.Time, kept.Node = at, node
	p.archive.Add(&kept)
}

// windowEntries is [archive.Past.Window].
func (p *Pipeline) windowEntries(add func(*window.Entry)) (from time.Time, err error) {
	p.mu.RLock()
	defer p.mu.RUnlock()
	from = p.now
	headlines := p.window.Headlines()
	var e window.Entry
	for doc := range p.window.All() {
		e = window.Entry{Node: doc.Node, Tags: e.Tags[:0]}
		if e.Headline, err = headlines.Of(doc); err != nil {
			return from, err
		}
		e.Key, e.Outlet = window.Key(e.ID), window.Outlet(e.Source, p.cfg.IDsPerSource)
		for _, m := range doc.Mentions {
			tag := window.Tag{Sentiment: m.Sentiment}
			tag.ID, tag.Term = p.terms.ID(m.Term), p.terms.Term(m.Term)
			e.Tags = append(e.Tags, tag)
		}
		add(&e)
		if start := time.Unix(doc.Entered, 0).Add(-p.cfg.Tick); start.Before(from) {
			from = start.UTC()
		}
	}
	return from, nil
}

// Recall returns a pipeline to read, whose window has the archive's documents of the
// window that ended at end. It has no baselines, stories or history.
func (p *Pipeline) Recall(ctx context.Context, from *archive.Reader, end time.Time) (*Pipeline, error) {
	cfg := p.cfg
	cfg.Archive = archive.Config{}
	past, err := Open(cfg, nothing{}, slog.New(slog.DiscardHandler))
	if err != nil {
		return nil, err
	}
	span := archive.Range{Until: end}
	if cfg.Window > 0 {
		span.Since = end.Add(-cfg.Window)
	}
	tick := int64(cfg.Tick / time.Second)
	err = from.Entries(ctx, span, func(e *window.Entry) {
		e.Update(past.rules)
		past.window.Add(e, (e.Time.Unix()/tick+1)*tick)
	})
	past.now = end
	past.rank(ranking.EveryTerm)
	return past, err
}

// nothing is a state that is empty.
type nothing struct{}

func (nothing) Get(string) ([]byte, error)                           { return nil, nil }
func (nothing) Scan(_, _ string, _ func(string, []byte) error) error { return nil }
