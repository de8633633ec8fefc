package mirror

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"log/slog"
	"maps"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"danf/internal/kafka"
	"danf/internal/kafka/partlog"
	"danf/internal/stream/archive"
	"danf/storage"
)

// ErrSuperseded says that another process has taken the state over.
var ErrSuperseded = errors.New("another member has taken over as coordinator")

// Topics are where a state is kept.
type Topics struct {
	Commits, Values *partlog.Log
}

// OpenTopics creates the topics whose names start with prefix, if they are missing.
func OpenTopics(ctx context.Context, client *kafka.Client, prefix string, log *slog.Logger) (t Topics, err error) {
	if t.Commits, err = partlog.Open(ctx, client, Lasting(prefix+"commits", 1), log); err != nil {
		return t, err
	}
	t.Values, err = partlog.Open(ctx, client, Lasting(prefix+"values", partitions), log)
	return t, err
}

// Lasting describes a topic from which only danf deletes.
func Lasting(name string, partitions int) kafka.Topic {
	return kafka.Topic{Name: name, Partitions: partitions, Config: map[string]string{
		"cleanup.policy": "delete", "retention.ms": "-1", "retention.bytes": "-1", "segment.bytes": "134217728",
	}}
}

// Config is what a takeover needs.
type Config struct {
	Topics
	// Dir is for the local store, and must be empty.
	Dir string
	// Seed, if set, is one process's state. It replaces this one, unless one with that SeedID already has.
	Seed   storage.Reader
	SeedID uint64

	// For tests: how often the topics are trimmed, and by how many bytes the log may be too long.
	TrimEvery time.Duration
	Slack     int64
}

// Mirror is a state that this process has taken over.
type Mirror struct {
	// Store commits to Kafka as well.
	Store *storage.Store
	// Epoch is greater at each takeover.
	Epoch int64

	cfg      Config
	ctx      context.Context
	end      context.CancelCauseFunc
	writer   uint64
	restored bool
	watching sync.WaitGroup
	counted  chan int64 // the offsets of this writer's manifests, as they are read back
	trimming trimming
	*catalogue
}

// TakeOver fences any former writer, and copies the state. The mirror works until ctx ends.
func TakeOver(ctx context.Context, cfg Config) (*Mirror, error) {
	cfg.TrimEvery, cfg.Slack = cmp.Or(cfg.TrimEvery, 10*time.Minute), cmp.Or(cfg.Slack, 64<<20)
	m := &Mirror{cfg: cfg, writer: rand.Uint64(), counted: make(chan int64, 1), catalogue: newCatalogue()}
	m.ctx, m.end = context.WithCancelCause(ctx)
	log, err := m.fence()
	if err == nil {
		m.watching.Go(func() { m.end(m.watch(log, m.Epoch)) })
		err = m.plant()
	}
	if err == nil {
		m.Store, err = storage.Open(cfg.Dir, storage.Options{Mirror: m})
	}
	if err == nil {
		err = m.restore()
	}
	if err != nil {
		return nil, errors.Join(cmp.Or(context.Cause(m.ctx), err), m.Close())
	}
	m.restored = true
	return m, nil
}

// Context ends when the mirror has ceased to work. Its cause may be [ErrSuperseded].
func (m *Mirror) Context() context.Context { return m.ctx }

// Close closes the local store too.
func (m *Mirror) Close() error {
	m.end(nil)
	m.watching.Wait()
	if m.Store == nil {
		return nil
	}
	return m.Store.Close()
}

// fence reads the commit log, and adds empty manifests until one of them counts.
func (m *Mirror) fence() (*partlog.Reader, error) {
	first, err := m.cfg.Commits.First(m.ctx, 0)
	if err != nil {
		return nil, err
	}
	end, err := m.cfg.Commits.End(m.ctx, 0)
	log, last := m.cfg.Commits.Reader(0, first), &manifest{keep: none}
	for err == nil {
		var offset int64
		var next *manifest
		switch offset, next, err = read(m.ctx, log, end); {
		case err == nil && m.apply(offset, next):
			last = next
			if last.writer == m.writer {
				m.Epoch = offset
				return log, nil
			}
		case errors.Is(err, io.EOF) && !m.mustPlant() && isCut(first, m.tip, last):
			err = lost("the commit log has lost what came before offset %d", first)
		case errors.Is(err, io.EOF):
			keep := m.keep()
			if isCut(first, m.tip, last) {
				keep = 0 // so that the loss still shows, should the planting fail
			}
			end, err = m.append(&manifest{seed: m.seed, keep: keep})
			end++
		}
	}
	return nil, err
}

// isCut reports whether a log that starts at first lacks what its last manifest needs, or has lost them all.
func isCut(first, tip int64, last *manifest) bool {
	return first > 0 && (tip == none || last.keep != none && last.keep < first)
}

func lost(format string, args ...any) error {
	return fmt.Errorf("%w: %s; give danf's own topics no retention, and restore a backup with --shards", storage.ErrDamaged, fmt.Sprintf(format, args...))
}

func read(ctx context.Context, log *partlog.Reader, end int64) (int64, *manifest, error) {
	message, err := log.NextBefore(ctx, end)
	if err != nil {
		return 0, nil, err
	}
	m, err := decodeManifest(message.Data)
	if err != nil {
		err = fmt.Errorf("read offset %d of the commit log: %w", message.Offset, err)
	}
	return message.Offset, m, err
}

// append writes a manifest, which may or may not count.
func (m *Mirror) append(next *manifest) (int64, error) {
	next.after, next.writer = m.tip, m.writer
	return m.cfg.Commits.Append(m.ctx, 0, next.encode())
}

// watch follows the commit log until another writer's manifest counts.
func (m *Mirror) watch(log *partlog.Reader, tip int64) error {
	for {
		offset, next, err := read(m.ctx, log, 1<<62)
		switch {
		case err != nil:
			return err
		case next.after != tip:
		case next.writer != m.writer:
			return ErrSuperseded
		default:
			tip = offset
			m.counted <- offset // whoever wrote it takes this before writing another
		}
	}
}

// commit returns when a manifest counts.
func (m *Mirror) commit(next *manifest) error {
	if _, err := m.append(next); err != nil {
		return err
	}
	select {
	case offset := <-m.counted:
		m.apply(offset, next)
		return nil
	case <-m.ctx.Done():
		return context.Cause(m.ctx)
	}
}

func (m *Mirror) mustPlant() bool { return m.cfg.Seed != nil && m.seed != m.cfg.SeedID }

// plant replaces the state by the seed, in one commit.
func (m *Mirror) plant() error {
	if !m.mustPlant() {
		return nil
	}
	w := newWriter(m)
	if err := cmp.Or(archive.Pack(m.ctx, m.cfg.Seed, m.cfg.Topics, w.put), w.flush()); err != nil {
		return err
	}
	return m.commit(&manifest{seed: m.cfg.SeedID, keep: none, values: w.values})
}

// Commit implements [storage.Mirror].
func (m *Mirror) Commit(changes map[string][]byte) error {
	if !m.restored {
		return nil
	}
	if err := m.write(changes); err != nil {
		return cmp.Or(context.Cause(m.ctx), err)
	}
	return nil
}

func (m *Mirror) write(changes map[string][]byte) error {
	next, w := &manifest{seed: m.seed, keep: m.keep()}, newWriter(m)
	budget := int64(partBytes)
	for _, key := range slices.Sorted(maps.Keys(changes)) {
		if data := changes[key]; data != nil {
			budget += int64(len(data))
			if err := w.put(key, data); err != nil {
				return err
			}
		} else if _, found := m.places[key]; found {
			next.deleted = append(next.deleted, key)
		}
	}
	for _, old := range m.overdue(m.cfg.Slack, budget) {
		if _, changed := changes[old.key]; !changed {
			if err := w.carry(old.key); err != nil {
				return err
			}
		}
	}
	if err := w.flush(); err != nil {
		return err
	}
	next.values = w.values
	if err := m.commit(next); err != nil {
		return err
	}
	return m.trim()
}

// Expand implements [storage.Mirror].
func (m *Mirror) Expand(key string, value []byte, put func(key string, value []byte) error) error {
	return archive.Unpack(m.ctx, m.cfg.Topics, key, value, put)
}
