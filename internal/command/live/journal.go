package live

import (
	"context"
	"log/slog"

	"danf/internal/ingest/edgelist"
)

// leastGrowth keeps the checkpoints of a small graph from being frequent.
var leastGrowth = 16 << 20

// A journal is the leader's hand on the state topic. It keeps that topic to a few times the
// graph's size, or to a few times leastGrowth.
type journal struct {
	state
	log *slog.Logger

	size, grown int // the bytes of the last checkpoint, and of the messages since
	// last is that checkpoint's offset. Members that lag may still need the steps after it.
	last int64
}

func (j *journal) write(ctx context.Context, s step, updates []edgelist.Update) error {
	data := s.encode(updates)
	offset, err := j.Append(ctx, stepsPartition, data)
	if err != nil {
		return err
	}
	if s.Settings == nil {
		j.grown += len(data)
		return nil
	}
	if s.Number == 0 {
		j.last = offset
	}
	j.trim(ctx, stepsPartition, j.last)
	j.size, j.grown, j.last = len(data), 0, offset
	return nil
}

// overgrown reports whether a checkpoint is due.
func (j *journal) overgrown() bool { return j.grown > max(j.size, leastGrowth) }

func (j *journal) trim(ctx context.Context, partition int, before int64) {
	if err := j.DeleteBefore(ctx, partition, before); err != nil && ctx.Err() == nil {
		j.log.Warn("cannot delete old records, so the topic will grow", "error", err)
	}
}
