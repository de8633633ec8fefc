package archive

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"danf/internal/stream/match"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
	"danf/news"
	"danf/storage"
)

var start = time.Date(2025, 3, 1, 9, 0, 0, 0, time.UTC)

func must[T any](v T, err error) T {
	if err != nil {
		panic(err)
	}
	return v
}

// rig is an archive on a store.
type rig struct {
	*Archive
	t     testing.TB
	store *storage.Store
	now   time.Time
}

func newRig(t testing.TB, dir string, cfg Config) *rig {
	r := &rig{t: t, store: must(storage.Open(dir, storage.Options{}))}
	t.Cleanup(func() { r.store.Close() })
	r.Archive = must(Load(r.store, nil, cfg, Past{}))
	return r
}

func (r *rig) commit() {
	b := r.store.Batch()
	if err := r.Save(b); err != nil {
		r.t.Fatal(err)
	}
	if err := b.Commit(); err != nil {
		r.t.Fatal(err)
	}
}

func (r *rig) restart(cfg Config) {
	r.commit()
	r.Archive = must(Load(r.store, nil, cfg, Past{r.now, 0, func(func(*window.Entry)) (time.Time, error) { return r.now, nil }}))
}

func (r *rig) put(d news.Document) *window.Entry {
	if d.Time.After(r.now) {
		r.now = d.Time
		r.Advance(r.now)
	}
	e := window.NewEntry(&d, new(terms.Rules), false)
	r.Add(e)
	return e
}

func (r *rig) articles(query string, of Range, page int) (all []news.Document) {
	for after, more := (Cursor{}), true; more; more = after != (Cursor{}) {
		documents, next, err := must(r.Reader()).Articles(r.t.Context(), must(match.Parse(query)), of, after, page)
		if err != nil {
			r.t.Fatal(err)
		}
		all, after = append(all, documents...), next
	}
	return all
}

// storedBytes adds up the archive's values.
func (r *rig) storedBytes() (n int64) {
	r.commit()
	if err := r.store.Scan("a/", "a0", func(_ string, value []byte) error { n += int64(len(value)); return nil }); err != nil {
		r.t.Fatal(err)
	}
	return n
}

var (
	words = strings.Fields("harbour bank banker fraud café Café 港 口 a of rises")
	names = []string{"Harbour Bank", "HARBOUR BANK", "Mira Voss", "Bank", "Żabka", "X"}
)

func invent(random *rand.Rand, id int, at time.Time) news.Document {
	d := news.Document{ID: fmt.Sprint("id-", id), Time: at, URL: fmt.Sprint("https://example.com/", id), Source: fmt.Sprint("Outlet ", random.IntN(3))}
	for range random.IntN(8) {
		d.Title += words[random.IntN(len(words))] + " "
	}
	if random.IntN(4) == 0 {
		d.Title = fmt.Sprint("a wire story that many carry, number ", random.IntN(3))
	}
	for _, i := range random.Perm(len(names) - 1)[:random.IntN(4)] {
		i += max(min(i, 1), random.IntN(2)) // either spelling of the first
		d.Entities = append(d.Entities, news.Entity{Name: names[i], Type: news.Kind(random.IntN(2)), Sentiment: news.Sentiment(random.IntN(4))})
	}
	if random.IntN(2) == 0 {
		d.Concepts, d.Author = []string{"fraud"}, "Ann Writer"
	}
	return d
}
