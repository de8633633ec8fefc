package pipeline_test

import (
	"iter"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"danf/internal/newsroom"
	"danf/internal/pipeline"
	"danf/news"
	"danf/storage"
)

var monday = time.Date(2025, 3, 3, 0, 0, 0, 0, time.UTC)

// rig is a pipeline with its store, and all the alerts that it has given.
type rig struct {
	testing.TB
	cfg    pipeline.Config
	store  *storage.Store
	p      *pipeline.Pipeline
	alerts []news.Alert
	log    strings.Builder
}

func newRig(t testing.TB, cfg pipeline.Config) *rig { return newRigIn(t, cfg, "") }

func newRigIn(t testing.TB, cfg pipeline.Config, dir string) *rig {
	t.Helper()
	r := &rig{TB: t, cfg: cfg}
	var err error
	r.store, err = storage.Open(dir, storage.Options{})
	r.check(err)
	t.Cleanup(func() { r.store.Close() })
	r.check(r.open())
	return r
}

func (r *rig) check(err error) {
	r.Helper()
	if err != nil {
		r.Fatal(err)
	}
}

func (r *rig) open() (err error) {
	r.p, err = pipeline.Open(r.cfg, r.store, slog.New(slog.NewTextHandler(&r.log, nil)))
	return err
}

func (r *rig) commit() {
	r.Helper()
	b := r.store.Batch()
	r.check(r.p.Save(b))
	r.check(b.Commit())
}

func (r *rig) restart() {
	r.Helper()
	r.commit()
	r.check(r.open())
}

func (r *rig) keep(alerts []news.Alert, err error) {
	r.Helper()
	r.check(err)
	r.alerts = append(r.alerts, alerts...)
}

func (r *rig) apply(docs ...*news.Document) {
	r.Helper()
	records := make([]pipeline.Record, len(docs))
	for i, doc := range docs {
		var err error
		records[i], err = r.p.Prepare(doc, pipeline.Origin{})
		r.check(err)
	}
	r.keep(r.p.Apply(records))
}

// stream applies any number of documents, with a commit now and then.
func (r *rig) stream(docs iter.Seq[*news.Document]) {
	r.Helper()
	var batch []*news.Document
	n := 0
	for doc := range docs {
		if batch, n = append(batch, doc), n+1; n%500 == 0 {
			r.apply(batch...)
			batch = batch[:0]
		}
		if n%100_000 == 0 {
			r.commit()
		}
	}
	r.apply(batch...)
	r.keep(r.p.Flush())
	r.commit()
}

func generate(t testing.TB, cfg newsroom.Config) iter.Seq[*news.Document] {
	t.Helper()
	room, err := newsroom.New(cfg)
	if err != nil {
		t.Fatal(err)
	}
	return room.Documents()
}

// week returns a small stream with stories of every reason.
func week(t testing.TB) []*news.Document {
	return slices.Collect(generate(t, newsroom.Config{Seed: 1, PerDay: 600, Days: 6, Surges: 2, Spreads: 1, Turns: 1}))
}

func document(id string, at time.Duration, entities ...string) *news.Document {
	doc := &news.Document{ID: id, Time: monday.Add(at)}
	for _, name := range entities {
		doc.Entities = append(doc.Entities, news.Entity{Name: name})
	}
	return doc
}
