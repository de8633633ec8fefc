// Package pipelinetest drives a pipeline for tests.
package pipelinetest

import (
	"errors"
	"iter"
	"log/slog"
	"slices"
	"strings"
	"testing"
	"time"

	"danf/internal/ingest/synthetic"
	"danf/internal/stream/archive"
	"danf/internal/stream/pipeline"
	"danf/internal/stream/shard"
	"danf/internal/stream/shard/shardtest"
	"danf/news"
	"danf/storage"
)

// Monday is the day on which the streams start.
var Monday = time.Date(2025, 3, 3, 0, 0, 0, 0, time.UTC)

// Rig is a pipeline with its store, and all the alerts that it has given. Any
// error fails the test.
type Rig struct {
	Pipeline *pipeline.Pipeline
	Store    *storage.Store
	Config   pipeline.Config // for the next Restart
	Shards   int             // likewise; 0 for a whole window
	Link     *shardtest.Link // to those
	Alerts   []news.Alert
	Log      strings.Builder

	t      testing.TB
	depot  shardtest.Depot
	packed bool // the state is one for shards
}

// New returns a rig with its state in dir, or in memory for "", and with the
// default settings as changed.
func New(t testing.TB, dir string, changes ...func(*pipeline.Config)) *Rig {
	r := &Rig{t: t, Config: pipeline.Default()}
	for _, change := range changes {
		change(&r.Config)
	}
	r.Store = Must(storage.Open(dir, storage.Options{}))(t)
	t.Cleanup(func() {
		r.settle()
		Must(0, errors.Join(r.Store.Close(), r.depot.Wipe()))(t)
	})
	r.Restart()
	return r
}

// Must turns a call's results into its value, or a failed test: Must(f())(t).
func Must[T any](v T, err error) func(testing.TB) T {
	return func(t testing.TB) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return v
	}
}

// Restart replaces the pipeline with the one that was last committed.
func (r *Rig) Restart() {
	r.settle()
	Must(0, r.depot.Wipe())(r.t)
	if r.packed != (r.Shards > 0) {
		r.repack()
	}
	var shards pipeline.Shards
	if r.Shards > 0 {
		shards = r.NewShards(r.Shards)
	}
	r.Pipeline = Must(pipeline.OpenSharded(r.Config, r.Store, shards, slog.New(slog.NewTextHandler(&r.Log, nil))))(r.t)
}

// NewShards returns some that have no window, and makes them the rig's Link.
func (r *Rig) NewShards(n int) pipeline.Shards {
	r.Link = shardtest.New(n, r.Config.Precision)
	return struct {
		shard.Link
		archive.Depot
	}{r.Link, &r.depot}
}

// settle waits for a seal that is under way.
func (r *Rig) settle() {
	if r.packed && r.Pipeline != nil {
		Must(r.Pipeline.Archive().Reader())(r.t)
	}
}

// repack carries the state to shards or back, as a backup and a restore would.
func (r *Rig) repack() {
	b, ctx := r.Store.Batch(), r.t.Context()
	put := func(key string, value []byte) error { //nolint:unparam // as Pack and Unpack want it
		b.Put(key, value)
		return nil
	}
	Must(0, r.Store.Scan("", "", func(key string, value []byte) error {
		if b.Delete(key); r.packed {
			return archive.Unpack(ctx, &r.depot, key, value, put)
		}
		return nil
	}))(r.t)
	if r.packed = !r.packed; r.packed {
		Must(0, archive.Pack(ctx, r.Store, &r.depot, put))(r.t)
	}
	Must(b, b.Commit())(r.t)
}

// Commit saves the pipeline.
func (r *Rig) Commit() {
	b := r.Store.Batch()
	Must(b, r.Pipeline.Save(b))(r.t)
	Must(b, b.Commit())(r.t)
}

// Apply gives the pipeline documents, and leaves the last tick open.
func (r *Rig) Apply(docs ...*news.Document) {
	records := make([]pipeline.Record, len(docs))
	for i, doc := range docs {
		records[i] = Must(r.Pipeline.Prepare(doc, pipeline.Origin{}))(r.t)
	}
	r.Keep(r.Pipeline.Apply(records))
}

// CatchUp is Apply, and then what a service does when its input is idle.
func (r *Rig) CatchUp(docs ...*news.Document) {
	r.Apply(docs...)
	r.Keep(r.Pipeline.Flush())
	r.Pipeline.Ranking()
	r.Pipeline.Anticipate()
}

// Keep takes the results of a call that drove the pipeline.
func (r *Rig) Keep(alerts []news.Alert, err error) {
	r.Alerts = append(r.Alerts, Must(alerts, err)(r.t)...)
}

// Stream applies any number of documents, runs the last tick, and commits.
func (r *Rig) Stream(docs iter.Seq[*news.Document]) {
	n := 0
	for doc := range docs {
		r.Apply(doc)
		if n++; n%100_000 == 0 {
			r.Commit()
		}
	}
	r.Keep(r.Pipeline.Flush())
	r.Commit()
}

// Generate returns a newsroom's documents.
func Generate(t testing.TB, cfg synthetic.Config) iter.Seq[*news.Document] {
	return Must(synthetic.New(cfg))(t).Documents()
}

// Week returns six days of a small newsroom, with stories of every reason.
func Week(t testing.TB) []*news.Document {
	return slices.Collect(Generate(t, synthetic.Config{Seed: 1, Start: Monday, PerDay: 400, Days: 6, Surges: 2, Spreads: 1, Turns: 1}))
}

// Document returns a document about some entities, at a time after Monday's start.
func Document(id string, at time.Duration, entities ...string) *news.Document {
	doc := &news.Document{ID: id, Time: Monday.Add(at), Title: "About " + id}
	for _, name := range entities {
		doc.Entities = append(doc.Entities, news.Entity{Name: name})
	}
	return doc
}
