package cluster

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"sync/atomic"
	"time"

	"golang.org/x/sync/errgroup"

	"danf/internal/kafka/partlog"
	"danf/internal/stream/archive"
	"danf/internal/stream/shard"
)

// holder is the role of holding one shard.
type holder struct {
	topics
	index, shards, precision int
	log                      *slog.Logger
	keeper                   *archive.Keeper
	restoring                *atomic.Int32 // counts the member's shards that are rebuilding their windows

	epoch   int64
	shard   *shard.Shard // nil until the epoch's first question
	reader  *partlog.Reader
	next    int64 // the number of the order to apply next
	wasGone bool  // the orders of the last question
}

// run answers questions until ctx ends.
func (h *holder) run(ctx context.Context) error {
	tasks, ctx := errgroup.WithContext(ctx)
	for lane, respond := range [lanes]responder{windowLane: h.ofWindow, archiveLane: h.ofArchive} {
		tasks.Go(func() error {
			for {
				// A reader that has fallen behind the topic's retention starts again, and so is asked again.
				if err := h.listen(ctx, lane, respond); !errors.Is(err, partlog.ErrGone) {
					return err
				}
			}
		})
	}
	return tasks.Wait()
}

// A responder answers the questions of a lane.
type responder func(ctx context.Context, q *question, body []byte) error

func (h *holder) listen(ctx context.Context, lane int, respond responder) error {
	end, err := h.questions.End(ctx, lane)
	if err != nil {
		return err
	}
	questions := h.questions.Reader(lane, end)
	for err = h.send(ctx, lane, answer{id: hello}); err == nil; {
		message, readErr := questions.Next(ctx)
		if readErr != nil {
			return readErr
		}
		q := question{shards: make([]stretch, h.shards)}
		// One that is too short is from a former group of fewer shards.
		if body, short := decode(message.Data, q.fields()); short == nil && q.isFor(h.index) {
			err = respond(ctx, &q, body)
		}
	}
	return err
}

func (h *holder) ofArchive(ctx context.Context, q *question, body []byte) error {
	body, err := h.keeper.Answer(ctx, body)
	if err != nil {
		return err
	}
	return h.send(ctx, archiveLane, answer{epoch: q.epoch, id: q.id, body: body})
}

func (h *holder) ofWindow(ctx context.Context, q *question, body []byte) error {
	if q.epoch < h.epoch {
		return nil
	}
	a := answer{epoch: q.epoch, id: q.id}
	err := h.catchUp(ctx, q.epoch, q.shards[h.index])
	if errors.Is(err, partlog.ErrGone) && !h.wasGone {
		h.shard, h.wasGone = nil, true // the question may be old, and the next name a later start
		return err
	}
	h.wasGone = false
	if err == nil && len(body) > 0 {
		a.body, err = h.shard.Answer(ctx, body)
	}
	if ctx.Err() != nil {
		return ctx.Err()
	}
	if err != nil {
		h.shard, a.failed, a.body = nil, 1, []byte(err.Error())
	} else {
		a.documents, a.terms = int64(h.shard.Size().Documents), int64(h.shard.Size().Terms)
	}
	return h.send(ctx, windowLane, a)
}

func (h *holder) send(ctx context.Context, lane int, a answer) error {
	a.shard = int64(h.index)
	_, err := h.answers.Append(ctx, lane, encode(a.fields(), a.body)...)
	return err
}

// catchUp applies a stretch of orders, as far as it has not.
func (h *holder) catchUp(ctx context.Context, epoch int64, s stretch) error {
	began, afresh := time.Now(), h.shard == nil || epoch != h.epoch || h.next < s.first
	if afresh {
		h.restoring.Add(1)
		defer h.restoring.Add(-1)
		h.epoch, h.shard, h.reader, h.next = epoch, shard.New(h.precision, h.topics), h.orders.Reader(h.index, s.offset), s.first
	}
	for h.next < s.next {
		message, err := h.reader.Next(ctx)
		if err != nil {
			return err
		}
		var o order
		switch o.body, err = decode(message.Data, o.fields()); {
		case err != nil:
			return err
		case o.epoch != epoch || o.number < h.next:
		case o.number > h.next:
			return fmt.Errorf("its order %d is lost", h.next)
		default:
			if err := h.shard.Apply(o.body); err != nil {
				return err
			}
			h.next++
		}
	}
	if afresh && s.next > 0 {
		h.log.Info("restored a shard", "shard", h.index, "documents", h.shard.Size().Documents, "took", time.Since(began).Round(time.Millisecond))
	}
	return nil
}
