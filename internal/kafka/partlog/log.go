// Package partlog keeps ordered logs of messages in the partitions of a topic, for the
// members of a group to talk through.
//
// A message is compressed, and one that is too large for the topic is written in
// parts. Its last record names the offsets of the others, and its own offset is the
// message's. So writers may interleave, a message whose writer died is never seen, and
// all readers see the same messages in the same order, wherever they start.
//
// Every call tries again until its context ends, unless waiting cannot help. A write that
// is tried again may be stored twice, the second time even after later messages, so
// messages must carry numbers by which their readers drop repeats.
package partlog

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"danf/internal/base/retry"
	"danf/internal/kafka"
	"danf/internal/kafka/fetch"
)

const (
	firstPause, lastPause = 20 * time.Millisecond, time.Second
	// patience is how long failures are routine, as when a leader moves.
	patience = 5 * time.Second
)

// ErrGone is in the error of a read at an offset that the partition does not have, and of
// any call that finds the topic deleted and made again.
var ErrGone = errors.New("the messages are gone")

// ErrTooFew is in the error for a topic that is there, but too small.
var ErrTooFew = errors.New("too few partitions")

// Log is a topic. It is safe for concurrent use.
type Log struct {
	client *kafka.Client
	log    *slog.Logger
	topic  atomic.Pointer[fetch.Topic] // as it was last described
	// limit is the most bytes in a request. It falls if the topic refuses that many.
	limit   atomic.Int64
	written atomic.Int64
}

// Open creates a topic if it is missing. One that exists keeps its settings, and must have
// enough partitions. Failures that last are logged.
func Open(ctx context.Context, client *kafka.Client, t kafka.Topic, log *slog.Logger) (*Log, error) {
	l := &Log{client: client, log: log}
	l.limit.Store(requestBytes)
	err := l.persist(ctx, t.Name, "open", func() error {
		if err := client.EnsureTopic(ctx, t); err != nil {
			return err
		}
		described, err := client.Cluster().Describe(ctx, t.Name)
		l.topic.Store(&described)
		return err
	})
	if err != nil {
		return nil, err
	}
	if l.Partitions() < t.Partitions {
		return nil, fmt.Errorf("topic %q has %w, %d of %d; add some, or let danf create it", t.Name, ErrTooFew, l.Partitions(), t.Partitions)
	}
	return l, nil
}

// Partitions returns how many partitions the topic had when it was opened.
func (l *Log) Partitions() int { return len(l.topic.Load().Leaders) }

// ID tells apart topics that have had one name. Brokers before Kafka 3.1 leave it zero.
func (l *Log) ID() [16]byte { return l.topic.Load().ID }

// Written returns the bytes that Append has stored, after compression.
func (l *Log) Written() int64 { return l.written.Load() }

// First returns the least offset that a partition can be read from.
func (l *Log) First(ctx context.Context, partition int) (int64, error) {
	return l.offset(ctx, partition, fetch.Earliest)
}

// End returns an offset that is past every message of a partition, and past none to come.
func (l *Log) End(ctx context.Context, partition int) (int64, error) {
	return l.offset(ctx, partition, fetch.Latest)
}

func (l *Log) offset(ctx context.Context, partition int, at int64) (offset int64, err error) {
	err = l.request(ctx, "find the offsets of", partition, func(t fetch.Topic) (err error) {
		offset, err = l.client.Cluster().Offset(ctx, t, partition, at)
		return err
	})
	return offset, err
}

// DeleteBefore deletes the messages before an offset, which is a message's or End. That
// message keeps all its parts, but one that another writer had begun by then is lost.
func (l *Log) DeleteBefore(ctx context.Context, partition int, offset int64) error {
	first, err := l.First(ctx, partition)
	if err != nil || offset <= first {
		return err
	}
	chunk, err := l.fetch(ctx, partition, offset, 1, 0)
	if err != nil {
		return err
	}
	if len(chunk.Records) > 0 {
		if r, err := parseRecord(chunk.Records[0].Value); err == nil && len(r.parts) > 0 {
			offset = min(offset, r.parts[0])
		}
	}
	return l.request(ctx, "trim", partition, func(t fetch.Topic) error {
		return l.client.Cluster().DeleteBefore(ctx, t, partition, max(first, offset))
	})
}

// request persists in a request to a partition's leader, whom it looks up after a failure.
func (l *Log) request(ctx context.Context, verb string, partition int, try func(fetch.Topic) error) error {
	t, stale := *l.topic.Load(), false
	if partition < 0 || partition >= len(t.Leaders) {
		return fmt.Errorf("topic %q has no partition %d, only %d in all", t.Name, partition, len(t.Leaders))
	}
	return l.persist(ctx, t.Name, fmt.Sprintf("%s partition %d of", verb, partition), func() error {
		if stale {
			now, err := l.client.Cluster().Describe(ctx, t.Name)
			if err != nil {
				return err
			}
			if now.ID != t.ID || len(now.Leaders) < len(t.Leaders) {
				return fmt.Errorf("%w: the topic was deleted and made again", ErrGone)
			}
			now.Leaders = now.Leaders[:len(t.Leaders)]
			l.topic.Store(&now)
			t = now
		}
		stale = true
		return try(t)
	})
}

func (l *Log) persist(ctx context.Context, topic, verb string, try func() error) error {
	var backoff retry.Backoff
	var spell retry.Spell
	for {
		err := try()
		if err == nil {
			return nil
		}
		err = l.client.Explain(fmt.Errorf("%s topic %q: %w", verb, topic, err))
		if errors.Is(err, ErrGone) || kafka.Refused(err) {
			return err
		}
		if ctx.Err() == nil && spell.Fail(patience) {
			l.log.Warn("Kafka is failing; trying again", "error", err)
		}
		if retry.Sleep(ctx, backoff.Next(firstPause, lastPause)) != nil {
			return ctx.Err()
		}
	}
}
