package pipeline

import (
	"context"
	"fmt"
	"log/slog"
	"time"

	"danf/internal/base/config"
	"danf/internal/stream/archive"
	"danf/internal/stream/clock"
	"danf/internal/stream/detect"
	"danf/internal/stream/history"
	"danf/internal/stream/persist"
	"danf/internal/stream/ranking"
	"danf/internal/stream/shard"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
	"danf/news"
	"danf/storage"
)

const headKey = "p/head"

// storedHead is the pipeline's own record in the store.
type storedHead struct {
	Shape      storedShape
	Now        time.Time
	Tagger     int64
	Undetected bool
}

type storedShape struct {
	Window, Tick     time.Duration
	Depth, Precision int
	Bridges          uint8
	MinMentions      int
	Ignore, Aliases  []string
	History          storedHistory
}

type storedHistory struct {
	Retention time.Duration
	Rows      int
}

func storeShape(s Shape) storedShape {
	return storedShape{
		Window: s.Window, Tick: s.Tick, Depth: s.Depth, Precision: s.Precision, Bridges: uint8(s.Bridges), MinMentions: s.MinMentions,
		Ignore: s.Ignore, Aliases: s.Aliases, History: storedHistory{s.History.Retention, s.History.Rows},
	}
}

func (s storedShape) load() Shape {
	return Shape{
		Window: s.Window, Tick: s.Tick, Depth: s.Depth, Precision: s.Precision, Bridges: news.Kinds(s.Bridges), MinMentions: s.MinMentions,
		Ignore: s.Ignore, Aliases: s.Aliases, History: history.Config{Retention: s.History.Retention, Rows: s.History.Rows},
	}
}

// Open returns the pipeline stored in state, or a new one if there is none. It
// goes on reading titles from state, which must show each batch once committed.
func Open(cfg Config, state storage.Reader, log *slog.Logger) (*Pipeline, error) {
	return OpenSharded(cfg, state, nil, log)
}

// Shards hold a pipeline's window and the segments of its archive.
type Shards interface {
	shard.Link
	archive.Depot
}

// OpenSharded is Open for a pipeline that has shards, unless those are nil. Its results are the
// same, and so is what it stores, but for [archive.Pack].
func OpenSharded(cfg Config, state storage.Reader, shards Shards, log *slog.Logger) (*Pipeline, error) {
	if err := cfg.Validate(); err != nil {
		return nil, err
	}
	h, err := loadHead(cfg.Shape, state)
	if err != nil {
		return nil, err
	}
	p := &Pipeline{cfg: cfg, log: log, now: h.Now.UTC(), undetected: h.Undetected}
	p.tagger.Store(h.Tagger)
	p.running, p.interrupt = context.WithCancel(context.Background())
	if err := p.load(state, shards); err != nil {
		return nil, fmt.Errorf("load the state: %w", err)
	}
	p.publishStats()
	return p, nil
}

// Allows reports why a stored pipeline cannot be opened with a shape, if it cannot.
func Allows(shape Shape, state storage.Reader) error {
	_, err := loadHead(shape, state)
	return err
}

func loadHead(shape Shape, state storage.Reader) (h storedHead, err error) {
	found, err := persist.Get(state, headKey, &h)
	if err == nil && found && !h.Now.IsZero() {
		err = h.Shape.load().allows(shape)
	}
	return h, err
}

// Inspect opens a stored pipeline to read it, with the settings that it was
// written with, its open tick run and its counters current. It is not for saving.
func Inspect(state storage.Reader) (*Pipeline, error) {
	p, err := openAsStored(state)
	if err != nil {
		return nil, err
	}
	if _, err := p.Flush(); err != nil {
		return nil, err
	}
	p.rank(ranking.EveryTerm)
	p.publishStats()
	return p, nil
}

// openAsStored is Open with the settings that the state was written with.
func openAsStored(state storage.Reader) (*Pipeline, error) {
	cfg := Default()
	var h storedHead
	found, err := persist.Get(state, headKey, &h)
	if err != nil {
		return nil, err
	}
	if found {
		cfg.Shape = h.Shape.load()
	}
	cfg.Memory = 1 << 62 // what the writer kept must all be seen
	cfg.Detect.AsStored = true
	return Open(cfg, state, slog.New(slog.DiscardHandler))
}

// allows refuses the changes that would make a state wrong: its baselines are per
// window and its documents' times of entry are ticks.
func (was Shape) allows(now Shape) error {
	for _, s := range []struct {
		flag     string
		was, now time.Duration
	}{{"--window", was.Window, now.Window}, {"--tick", was.Tick, now.Tick}} {
		if s.was != s.now {
			return fmt.Errorf("the state was built with %[1]s %[2]s, not %[3]s; give %[1]s %[2]s, or start with an empty --state directory",
				s.flag, config.FormatDuration(s.was), config.FormatDuration(s.now))
		}
	}
	return nil
}

func (p *Pipeline) load(state storage.Reader, shards Shards) (err error) {
	c := &p.cfg
	if p.rules, err = terms.NewRules(c.Ignore, c.Aliases); err != nil {
		return err
	}
	if p.terms, err = terms.Load(state); err != nil {
		return err
	}
	if p.history, err = history.Load(state, c.History); err != nil {
		return err
	}
	if err := p.migrateNames(); err != nil {
		return err
	}
	p.rules.Bind(p.terms)
	if err := p.loadWindow(state, shards); err != nil {
		return err
	}
	p.watch, err = openWatch(c, p.log)
	if err != nil {
		return err
	}
	p.detector, err = detect.Load(state, c.Detect, detect.Env{
		Tick: c.Tick, Window: c.Window, Depth: c.Depth, Precision: c.Precision, Bridges: c.Bridges,
		Terms: p.terms, Source: source{p.window, p}, Lists: p.watch.lists, Log: p.log,
	})
	if err != nil {
		return err
	}
	p.terms.Sweep()
	if err := p.loadArchive(state, shards); err != nil {
		return err
	}
	if p.clock, err = clock.Load(state, c.Tick, c.Window, sink{p}, p.log); err != nil {
		return err
	}
	p.clock.Revise(func(e *window.Entry) { e.Update(p.rules) })
	return nil
}

// Save adds to b what has changed since the last save. That covers every record given
// to Apply, in a tick or not yet. b must be committed before the pipeline is next driven.
func (p *Pipeline) Save(b *storage.Batch) error {
	if err := p.archive.Save(b); err != nil { // which may wait for a seal, as readers need not
		return err
	}
	p.graphMu.Lock() // to wait at mu for a reader's refresh would keep all other readers waiting too
	defer p.graphMu.Unlock()
	p.mu.Lock()
	defer p.mu.Unlock()
	p.history.Save(b)
	if err := p.terms.Save(b); err != nil {
		return err
	}
	if err := p.window.Save(b); err != nil {
		return err
	}
	if err := p.detector.Save(b); err != nil {
		return err
	}
	if err := p.clock.Save(b); err != nil {
		return err
	}
	return persist.Put(b, headKey, storedHead{storeShape(p.cfg.Shape), p.now, p.tagger.Load(), p.undetected})
}
