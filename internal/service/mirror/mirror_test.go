package mirror

import (
	"errors"
	"fmt"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"danf/internal/kafka/kafkatest"
	"danf/internal/stream/archive"
	pt "danf/internal/stream/pipelinetest"
	"danf/storage"
)

func config(t *testing.T) Config {
	k := kafkatest.New(t)
	topics := pt.Must(OpenTopics(t.Context(), k.Client, k.Name("state")+".", slog.New(slog.DiscardHandler)))(t)
	return Config{Topics: topics, TrimEvery: time.Nanosecond, Slack: 1}
}

// takeOver keeps the local store in memory.
func takeOver(t *testing.T, cfg Config) *Mirror {
	m := pt.Must(TakeOver(t.Context(), cfg))(t)
	t.Cleanup(func() { m.Close() })
	return m
}

func put(store *storage.Store, key, value string) error {
	b := store.Batch()
	b.Put(key, []byte(value))
	return b.Commit()
}

func expect(t *testing.T, store *storage.Store, want map[string]string) {
	t.Helper()
	got := map[string]string{}
	pt.Must(0, store.Scan("", "", func(key string, value []byte) error {
		got[key] = string(value)
		return nil
	}))(t)
	if !maps.Equal(got, want) {
		t.Fatalf("%.2000s", cmp.Diff(want, got))
	}
}

func TestAStateSurvivesTakeoversAndItsLogStaysShort(t *testing.T) {
	cfg, random := config(t), rand.New(rand.NewPCG(1, 0))
	m, want := takeOver(t, cfg), map[string]string{"old": "stays", "empty": ""}
	for key, value := range want {
		pt.Must(0, put(m.Store, key, value))(t)
	}
	const commits = 120
	for n := range commits {
		b := m.Store.Batch()
		for range 3 {
			key := fmt.Sprint("key ", random.IntN(6))
			if random.IntN(4) == 0 {
				b.Delete(key)
				delete(want, key)
			} else {
				want[key] = strings.Repeat(fmt.Sprint(n), random.IntN(300))
				b.Put(key, []byte(want[key]))
			}
		}
		pt.Must(0, b.Commit())(t)
		if n%25 == 10 {
			m = takeOver(t, cfg)
			expect(t, m.Store, want)
		}
	}
	expect(t, takeOver(t, cfg).Store, want)
	manifests, values := pt.Must(cfg.Commits.First(t.Context(), 0))(t), pt.Must(cfg.Values.First(t.Context(), near))(t)
	if manifests < commits/2 || values < commits/4 {
		t.Errorf("the topics still start at %d and %d", manifests, values)
	}
}

func TestAParcelLastsAsLongAsItsTicket(t *testing.T) {
	cfg, tickets := config(t), []archive.Ticket{}
	m, inventory := takeOver(t, cfg), NewInventory(cfg.Topics)
	key := func(n int) string { return fmt.Sprintf("a/%016x/parcel", n) }
	const parcels, kept = 60, 3
	for n := range parcels {
		tickets = append(tickets, pt.Must(cfg.Deposit(t.Context(), fmt.Append(nil, "parcel ", n)))(t))
		b := m.Store.Batch()
		b.Put(key(n), []byte(tickets[n]))
		b.Delete(key(n - kept))
		pt.Must(0, b.Commit())(t)
		if n%20 == 10 { // by when the log has been trimmed beyond what it last read
			m = takeOver(t, cfg)
			if got := pt.Must(inventory.Parcels(t.Context()))(t); !slices.Equal(got, tickets[n+1-kept:]) {
				t.Errorf("after %d the inventory has %q", n, got)
			}
		}
	}
	m = takeOver(t, cfg)
	for n := parcels - kept; n < parcels; n++ {
		ticket := archive.Ticket(pt.Must(m.Store.Get(key(n)))(t))
		if got := pt.Must(cfg.Fetch(t.Context(), ticket))(t); string(got) != fmt.Sprint("parcel ", n) {
			t.Errorf("parcel %d is %q", n, got)
		}
	}
	if _, err := cfg.Fetch(t.Context(), tickets[0]); !errors.Is(err, archive.ErrGone) {
		t.Errorf("the first gives %v", err)
	}
}

func TestAFormerWriterChangesNothing(t *testing.T) {
	cfg := config(t)
	former := takeOver(t, cfg)
	pt.Must(0, put(former.Store, "key", "first"))(t)
	stale := &manifest{after: former.tip, keep: former.keep(), writer: former.writer, deleted: []string{"key"}}
	next := takeOver(t, cfg)
	if err := put(former.Store, "key", "late"); !errors.Is(err, ErrSuperseded) || next.Epoch <= former.Epoch {
		t.Errorf("got %v, in the epochs %d and %d", err, former.Epoch, next.Epoch)
	}
	// What a process writes as it wakes, before it has read anything.
	for range 2 {
		pt.Must(cfg.Commits.Append(t.Context(), 0, stale.encode()))(t)
	}
	pt.Must(0, put(next.Store, "other", "second"))(t)
	expect(t, takeOver(t, cfg).Store, map[string]string{"key": "first", "other": "second"})
}

func TestASeedReplacesTheStateOnce(t *testing.T) {
	cfg := config(t)
	pt.Must(0, put(takeOver(t, cfg).Store, "before", "goes"))(t)
	seed := pt.Must(storage.Open("", storage.Options{}))(t)
	defer seed.Close()
	pt.Must(0, put(seed, "seeded", "comes"))(t)
	cfg.Seed, cfg.SeedID = seed, 7
	pt.Must(0, put(takeOver(t, cfg).Store, "after", "stays"))(t)
	expect(t, takeOver(t, cfg).Store, map[string]string{"seeded": "comes", "after": "stays"})
}

func TestAStateThatKafkaHasDeletedFromIsRefusedUntilASeedReplacesIt(t *testing.T) {
	for _, lost := range []string{"the first commits", "all the commits", "the first values"} {
		cfg := config(t)
		cfg.Slack = 1 << 20
		m := takeOver(t, cfg)
		for _, key := range []string{"a", "b", "c"} {
			pt.Must(0, put(m.Store, key, "value"))(t)
		}
		log, before := cfg.Commits, int64(2)
		switch lost {
		case "all the commits":
			before = pt.Must(log.End(t.Context(), 0))(t)
		case "the first values":
			log = cfg.Values
		}
		pt.Must(0, log.DeleteBefore(t.Context(), 0, before))(t)
		if _, err := TakeOver(t.Context(), cfg); !errors.Is(err, storage.ErrDamaged) {
			t.Errorf("without %s: %v", lost, err)
		}
		seeded := cfg
		seeded.Seed, seeded.SeedID = m.Store, 7
		takeOver(t, seeded)
		expect(t, takeOver(t, cfg).Store, map[string]string{"a": "value", "b": "value", "c": "value"})
	}
}

func FuzzManifest(f *testing.F) {
	f.Add((&manifest{after: 3, keep: none, deleted: []string{"a"}, values: []value{{"b", place{1, 2, 3, 4}}}}).encode())
	f.Fuzz(func(t *testing.T, data []byte) {
		m, err := decodeManifest(data)
		if err != nil {
			return
		}
		if again, err := decodeManifest(m.encode()); err != nil || fmt.Sprint(again) != fmt.Sprint(m) {
			t.Errorf("%v comes back as %v, %v", m, again, err)
		}
	})
}
