package export

import (
	"bufio"
	"encoding/json"
	"fmt"
	"iter"
	"log/slog"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"danf/internal/newsroom"
	"danf/internal/pipeline"
	"danf/internal/replay"
	"danf/news"
	"danf/storage"
)

var (
	noon    = time.Date(2025, 3, 10, 12, 0, 0, 0, time.UTC)
	discard = slog.New(slog.DiscardHandler)
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func emptyStore(t *testing.T) *storage.Store {
	store := must(storage.Open("", storage.Options{}))
	t.Cleanup(func() { store.Close() })
	return store
}

// feed adds documents to a store, and returns the alerts that they raised.
func feed(t *testing.T, store *storage.Store, docs iter.Seq[*news.Document]) (alerts []news.Alert) {
	t.Helper()
	r := replay.Replay{Pipeline: must(pipeline.Open(pipeline.Default(), store, discard)), Store: store, Log: discard, Alert: func(a news.Alert) error {
		alerts = append(alerts, a)
		return nil
	}}
	err := r.Run(t.Context(), func(yield func(*news.Document, error) bool) {
		docs(func(d *news.Document) bool { return yield(d, nil) })
	})
	if err != nil {
		t.Error(err)
	}
	return alerts
}

func stateOf(t *testing.T, docs ...*news.Document) *storage.Store {
	store := emptyStore(t)
	feed(t, store, slices.Values(docs))
	return store
}

// newsroomState has some days of history, and stories.
func newsroomState(t *testing.T) (*storage.Store, []news.Alert) {
	store := emptyStore(t)
	room := must(newsroom.New(newsroom.Config{Seed: 1, PerDay: 400, Days: 10, Surges: 2, Spreads: 1, Turns: 1}))
	return store, feed(t, store, room.Documents())
}

// document has these entities, and no title.
func document(id any, entities ...string) *news.Document {
	d := &news.Document{ID: fmt.Sprint(id), Time: noon}
	for _, name := range entities {
		d.Entities = append(d.Entities, news.Entity{Name: name})
	}
	return d
}

func defaults(format Format) Options {
	return Options{Format: format, Terms: DefaultTerms, MinWeight: 1}
}

// snapshot writes one to a new directory.
func snapshot(t *testing.T, state storage.Reader, opt Options) (string, *Manifest) {
	t.Helper()
	dir := filepath.Join(t.TempDir(), "snapshot")
	m, err := Write(t.Context(), dir, state, opt)
	if err != nil {
		t.Fatal(err)
	}
	return dir, m
}

// rowsOf reads a table that was written as JSON Lines.
func rowsOf[Row any](dir, table string) (rows []Row) {
	f := must(os.Open(filepath.Join(dir, table+".jsonl")))
	defer f.Close()
	for d := json.NewDecoder(bufio.NewReader(f)); d.More(); {
		var row Row
		rows = append(rows, *must(&row, d.Decode(&row)))
	}
	return rows
}

func namesIn(dir string) (names []string) {
	for _, e := range must(os.ReadDir(dir)) {
		names = append(names, e.Name())
	}
	return names
}
