package cluster

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"golang.org/x/sync/errgroup"

	"danf/internal/service/metrics"
	"danf/internal/stream/archive"
)

// markEvery is the fewest documents between two places at which a shard may start.
const markEvery = 1 << 10

// errShardFailed is the end of an epoch. The next deals the window out afresh.
var errShardFailed = errors.New("a shard has failed")

// Link is a coordinator's [shard.Link] for one epoch.
type Link struct {
	topics
	epoch int64
	ctx   context.Context
	end   context.CancelCauseFunc
	tasks sync.WaitGroup

	trimmed time.Time // for Send alone
	marks   []mark

	mu      sync.Mutex
	shards  []stretch
	sizes   []metrics.Shard
	asked   int64
	rounds  int64 // the questions that had a body
	pending map[int64]*round
}

// A mark is where each shard's orders stood when the documents before next had been dealt.
type mark struct {
	next   uint64
	shards []stretch
}

func newLink(ctx context.Context, t topics, shards int, epoch int64) (*Link, error) {
	l := &Link{topics: t, epoch: epoch, shards: make([]stretch, shards), sizes: make([]metrics.Shard, shards), pending: map[int64]*round{}}
	var ends [lanes]int64
	var err error
	for lane := 0; lane < lanes && err == nil; lane++ {
		ends[lane], err = t.answers.End(ctx, lane)
	}
	for i := 0; i < shards && err == nil; i++ {
		l.shards[i].offset, err = t.orders.End(ctx, i)
	}
	if err != nil {
		return nil, err
	}
	l.ctx, l.end = context.WithCancelCause(ctx)
	for lane, end := range ends {
		l.tasks.Go(func() { l.end(l.listen(lane, t.answers.Reader(lane, end))) })
	}
	l.tasks.Go(func() { l.end(l.beat()) })
	return l, nil
}

func (l *Link) close() {
	l.end(nil)
	l.tasks.Wait()
}

// Shards implements [shard.Link].
func (l *Link) Shards() int { return len(l.shards) }

// within returns a context that also ends with the link, and a function that frees it and explains err.
func (l *Link) within(ctx context.Context) (context.Context, func(err error) error) {
	ctx, cancel := context.WithCancel(ctx)
	stop := context.AfterFunc(l.ctx, cancel)
	return ctx, func(err error) error {
		stop()
		cancel()
		if err == nil {
			return nil
		}
		return cmp.Or(context.Cause(l.ctx), err)
	}
}

// Send implements [shard.Link].
func (l *Link) Send(ctx context.Context, orders [][]byte, head, next uint64) (err error) {
	ctx, leave := l.within(ctx)
	defer func() { err = leave(err) }()
	now, offsets := slices.Clone(l.shards), make([]int64, len(orders))
	var tasks errgroup.Group
	for i, body := range orders {
		if len(body) == 0 {
			offsets[i] = -1
			continue
		}
		o := order{epoch: l.epoch, number: now[i].next}
		now[i].next++
		tasks.Go(func() (err error) {
			offsets[i], err = l.orders.Append(ctx, i, encode(o.fields(), body)...)
			return err
		})
	}
	if err := tasks.Wait(); err != nil {
		return err
	}
	l.note(now, offsets, next)
	for ; len(l.marks) > 0 && l.marks[0].next <= head; l.marks = l.marks[1:] {
		for i, s := range l.marks[0].shards {
			now[i].offset, now[i].first = max(now[i].offset, s.offset), max(now[i].first, s.first)
		}
	}
	l.mu.Lock()
	copy(l.shards, now)
	l.mu.Unlock()
	return l.trim(ctx, now)
}

// note marks the orders that have just been written, at some offsets. A shard may start at its
// own once they concern no document of the window.
func (l *Link) note(now []stretch, offsets []int64, next uint64) {
	if len(l.marks) > 0 && next < l.marks[len(l.marks)-1].next+markEvery {
		return
	}
	m := mark{next, make([]stretch, len(now))}
	for i, offset := range offsets {
		if offset >= 0 {
			m.shards[i] = stretch{offset: offset, first: now[i].next - 1}
		}
	}
	l.marks = append(l.marks, m)
}

// trim deletes, now and then, the orders that no shard needs to start, those of earlier epochs among them.
func (l *Link) trim(ctx context.Context, now []stretch) (err error) {
	if time.Since(l.trimmed) < time.Minute {
		return nil
	}
	l.trimmed = time.Now()
	for i := 0; i < len(now) && err == nil; i++ {
		err = l.orders.DeleteBefore(ctx, i, now[i].offset)
	}
	return err
}

// Collect implements [shard.Board].
func (l *Link) Collect(ctx context.Context, note []byte) ([]byte, error) {
	ctx, leave := l.within(ctx)
	data, err := l.topics.Collect(ctx, note)
	return data, leave(err)
}

// Deposit implements [archive.Vault].
func (l *Link) Deposit(ctx context.Context, pieces ...[]byte) (archive.Ticket, error) {
	ctx, leave := l.within(ctx)
	ticket, err := l.Topics.Deposit(ctx, pieces...)
	return ticket, leave(err)
}

// Fetch implements [archive.Vault].
func (l *Link) Fetch(ctx context.Context, t archive.Ticket) ([]byte, error) {
	ctx, leave := l.within(ctx)
	data, err := l.Topics.Fetch(ctx, t)
	return data, leave(err)
}
