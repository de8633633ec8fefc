package cluster

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"danf/internal/kafka/partlog"
	"danf/internal/service"
	"danf/internal/service/mirror"
	"danf/internal/stream/archive"
	"danf/storage"
)

// farewell is how long a coordinator that is told to stop may go on committing.
const farewell = 12 * time.Second

// isPassing reports whether a coordinator's error is one after which it may take over again.
func isPassing(err error) bool {
	return err == nil || errors.Is(err, mirror.ErrSuperseded) || errors.Is(err, errShardFailed) || errors.Is(err, partlog.ErrGone) ||
		errors.Is(err, archive.ErrGone) || errors.As(err, new(service.Outage))
}

// coordinate takes the state over, and runs the service on it for one epoch.
func (m *Member) coordinate(ctx context.Context) (err error) {
	lasting, abandon := context.WithCancel(context.WithoutCancel(ctx))
	defer abandon()
	starting := context.AfterFunc(ctx, abandon)
	began := time.Now()
	state, err := m.takeOver(lasting)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, state.Close(), os.RemoveAll(m.home.path(copyName))) }()
	if err := m.cfg.Allows(state.Store); err != nil {
		return fmt.Errorf("%w and a new --group, since a sharded group's state is in Kafka", err)
	}
	m.log.Info("took over as coordinator", "epoch", state.Epoch, "took", time.Since(began).Round(time.Millisecond))
	link, err := newLink(state.Context(), m.topics, m.cfg.Shards, state.Epoch)
	if err != nil {
		return cmp.Or(context.Cause(state.Context()), err)
	}
	m.setLink(link)
	defer m.setLink(nil)
	defer link.close()

	starting()
	defer context.AfterFunc(ctx, func() { time.AfterFunc(farewell, abandon) })()
	running, stop := context.WithCancel(ctx)
	defer stop()
	defer context.AfterFunc(link.ctx, func() { stop(); abandon() })()
	err = m.cfg.Coordinate(running, state.Store, link)
	return cmp.Or(context.Cause(link.ctx), err)
}

func (m *Member) setLink(link *Link) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.link != nil {
		_, rounds := m.link.status()
		m.rounds += rounds
	}
	m.link = link
}

// takeOver copies the group's state, after replacing it by the home's seed if there is one.
func (m *Member) takeOver(ctx context.Context) (*mirror.Mirror, error) {
	m.mu.Lock()
	cfg := mirror.Config{Topics: m.topics.Topics, Dir: m.home.path(copyName), SeedID: m.home.note.Seed}
	m.mu.Unlock()
	if err := os.RemoveAll(cfg.Dir); err != nil {
		return nil, err
	}
	if cfg.SeedID == 0 {
		return mirror.TakeOver(ctx, cfg)
	}
	seed, err := storage.Open(m.home.path(seedName), storage.Options{})
	if err != nil {
		return nil, err
	}
	if err := m.cfg.Allows(seed); err != nil {
		return nil, errors.Join(fmt.Errorf("the restored state cannot become the group's: %w", err), seed.Close())
	}
	cfg.Seed = seed
	state, err := mirror.TakeOver(ctx, cfg)
	if closing := seed.Close(); err != nil {
		return nil, errors.Join(err, closing)
	}
	m.log.Info("the restored state is now the group's")
	m.mu.Lock()
	defer m.mu.Unlock()
	if err := m.home.dropSeed(); err != nil {
		return nil, errors.Join(err, state.Close())
	}
	return state, nil
}
