// Package shardtest keeps shards in the process of their coordinator.
package shardtest

import (
	"context"
	"slices"
	"sync"

	"danf/internal/stream/shard"
)

// Link is a [shard.Link] that calls its shards.
type Link struct {
	precision int
	mu        sync.Mutex
	shards    []*shard.Shard
	changelog []sent
}

type sent struct {
	orders [][]byte
	next   uint64
}

// New returns a link to n empty shards.
func New(n, precision int) *Link {
	l := &Link{precision: precision}
	for range n {
		l.shards = append(l.shards, shard.New(precision, l))
	}
	return l
}

// Shards implements [shard.Link].
func (l *Link) Shards() int { return len(l.shards) }

// Post implements [shard.Board], with notes that are the data itself.
func (*Link) Post(_ context.Context, data []byte) ([]byte, error) { return slices.Clone(data), nil }

// Collect implements [shard.Board].
func (*Link) Collect(_ context.Context, note []byte) ([]byte, error) { return note, nil }

// Send implements [shard.Link].
func (l *Link) Send(_ context.Context, orders [][]byte, head, next uint64) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	kept := sent{next: next}
	for i, order := range orders {
		kept.orders = append(kept.orders, slices.Clone(order))
		if err := l.shards[i].Apply(order); err != nil {
			return err
		}
	}
	l.changelog = append(l.changelog, kept)
	for len(l.changelog) > 0 && l.changelog[0].next <= head {
		l.changelog = l.changelog[1:]
	}
	return nil
}

// Ask implements [shard.Link].
func (l *Link) Ask(ctx context.Context, question []byte) (answers [][]byte, err error) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, s := range l.shards {
		answer, err := s.Answer(ctx, question)
		if err != nil {
			return nil, err
		}
		answers = append(answers, answer)
	}
	return answers, ctx.Err()
}

// Restart makes a shard afresh, from the orders that it may not skip.
func (l *Link) Restart(i int) error {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.shards[i] = shard.New(l.precision, l)
	for _, kept := range l.changelog {
		if err := l.shards[i].Apply(kept.orders[i]); err != nil {
			return err
		}
	}
	return nil
}
