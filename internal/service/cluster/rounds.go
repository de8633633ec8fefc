package cluster

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"danf/internal/base/retry"
	"danf/internal/kafka/partlog"
	"danf/internal/service/metrics"
	"danf/internal/stream/archive"
)

const (
	// pulse is the time between the questions that only ask for a sign of life.
	pulse = time.Second
	// missingAfter is how long a shard may keep a question waiting before readers are told of it.
	missingAfter = 5 * time.Second
)

// A round is a question that waits for answers.
type round struct {
	question
	body    []byte
	lane    int
	since   time.Time
	answers [][]byte // nil while it is awaited
	done    chan struct{}
}

// Ask implements [shard.Link].
func (l *Link) Ask(ctx context.Context, body []byte) ([][]byte, error) {
	return l.ask(ctx, windowLane, everyone, body)
}

// Consult implements [archive.Depot].
func (l *Link) Consult(ctx context.Context, parcel archive.Ticket, request []byte) ([]byte, error) {
	shard := parcel.Shard(l.Shards())
	answers, err := l.ask(ctx, archiveLane, int64(shard), request)
	if err != nil {
		return nil, err
	}
	return answers[shard], nil
}

func (l *Link) ask(ctx context.Context, lane int, only int64, body []byte) (_ [][]byte, err error) {
	ctx, leave := l.within(ctx)
	defer func() { err = leave(err) }()
	l.mu.Lock()
	l.asked++
	r := &round{question{l.epoch, l.asked, only, slices.Clone(l.shards)}, body, lane, time.Now(), make([][]byte, len(l.shards)), make(chan struct{})}
	for i := range r.answers {
		if !r.isFor(i) {
			r.answers[i] = []byte{}
		}
	}
	l.pending[r.id] = r
	if len(body) > 0 {
		l.rounds++
	}
	l.mu.Unlock()
	defer func() {
		l.mu.Lock()
		defer l.mu.Unlock()
		delete(l.pending, r.id)
	}()
	if err := l.put(ctx, r); err != nil {
		return nil, err
	}
	select {
	case <-r.done:
		return r.answers, nil
	case <-ctx.Done():
		return nil, ctx.Err()
	}
}

func (l *Link) put(ctx context.Context, r *round) error {
	_, err := l.questions.Append(ctx, r.lane, encode(r.fields(), r.body)...)
	return err
}

// beat keeps the shards up with their orders when there is nothing to ask, and shows which is missing.
func (l *Link) beat() error {
	for {
		if _, err := l.Ask(l.ctx, nil); err != nil {
			return err
		}
		if err := retry.Sleep(l.ctx, pulse); err != nil {
			return err
		}
	}
}

func (l *Link) listen(lane int, answers *partlog.Reader) error {
	for {
		message, err := answers.Next(l.ctx)
		if err != nil {
			return err
		}
		var a answer
		a.body, err = decode(message.Data, a.fields())
		switch {
		case err != nil:
			return err
		case a.shard < 0 || a.shard >= int64(len(l.sizes)):
		case a.id == hello:
			for _, r := range l.awaiting(lane, a.shard) {
				if err := l.put(l.ctx, r); err != nil {
					return err
				}
			}
		case a.epoch != l.epoch:
		case a.failed != 0:
			return fmt.Errorf("%w: shard %d: %.500s", errShardFailed, a.shard, a.body)
		default:
			l.take(&a)
		}
	}
}

// awaiting returns the questions that a shard has not answered, for it alone.
func (l *Link) awaiting(lane int, shard int64) (again []*round) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for _, r := range l.pending {
		if r.lane == lane && r.answers[shard] == nil {
			again = append(again, &round{question: question{r.epoch, r.id, shard, slices.Clone(l.shards)}, body: r.body, lane: lane})
		}
	}
	return again
}

func (l *Link) take(a *answer) {
	l.mu.Lock()
	defer l.mu.Unlock()
	r := l.pending[a.id]
	if r == nil || r.answers[a.shard] != nil {
		return
	}
	r.answers[a.shard] = a.body
	if r.lane == windowLane {
		l.sizes[a.shard] = metrics.Shard{Documents: a.documents, Terms: a.terms}
	}
	if !slices.ContainsFunc(r.answers, func(body []byte) bool { return body == nil }) {
		close(r.done)
	}
}

// status returns each shard's size and lag, and how many questions have been asked.
func (l *Link) status() (shards []metrics.Shard, rounds int64) {
	l.mu.Lock()
	defer l.mu.Unlock()
	shards = slices.Clone(l.sizes)
	for _, r := range l.pending {
		for i, body := range r.answers {
			if body == nil {
				shards[i].Lag = max(shards[i].Lag, time.Since(r.since))
			}
		}
	}
	return shards, l.rounds
}

// Missing returns an error while the window cannot be read whole.
func (l *Link) Missing() error {
	shards, _ := l.status()
	for i, s := range shards {
		if s.Lag >= missingAfter {
			return fmt.Errorf("shard %d of 0..%d has not answered for %v: it is missing, busy or being restored", i, len(shards)-1, s.Lag.Round(time.Second))
		}
	}
	if l.ctx.Err() != nil {
		return errors.New("this member has ceased to coordinate")
	}
	return nil
}
