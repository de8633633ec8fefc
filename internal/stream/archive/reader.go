package archive

import (
	"context"
	"math"
	"slices"
	"time"

	"golang.org/x/sync/errgroup"

	"danf/internal/base/packed"
	"danf/internal/stream/history"
	"danf/internal/stream/match"
	"danf/storage"
)

// Reader reads the archive as it was at one moment. It keeps no tick waiting, and is for
// one goroutine.
type Reader struct {
	Extent
	state    storage.Reader
	segments []*segment // newest first
	recent   [2]*recent // of the segments that are not swept, and of the tail
}

// Reader returns a reader of all that has been added, whether it is committed or not.
func (a *Archive) Reader() (*Reader, error) {
	if a.catchUp != nil {
		if err := a.catchUp(); err != nil {
			return nil, err
		}
	}
	a.shelving.Lock()
	a.mu.Lock()
	shelf, runs := a.shelf, slices.Clone(a.tail.runs)
	a.mu.Unlock()
	r, err := &Reader{Extent: a.Extent(), state: a.state}, a.failure
	a.shelving.Unlock()
	if err != nil { // so a tail may be missing
		return nil, err
	}

	tail := make([]*segment, len(runs))
	for i, run := range runs {
		tail[i] = run.segment()
	}
	r.segments = newestFirst(slices.Concat(shelf.segments, tail))
	if r.recent[0], err = a.recentSegments.of(a.state, shelf.waiting()); err != nil {
		return nil, err
	}
	r.recent[1], err = a.recentRuns.of(a.state, tail)
	return r, err
}

// Range is the times from Since up to, but not including, Until. A zero time is no limit.
type Range struct{ Since, Until time.Time }

// interval is a Range in microseconds.
type interval struct{ since, until int64 }

func (r *Reader) interval(of Range) interval {
	i := interval{latest(of.Since, r.floor).UnixMicro(), math.MaxInt64}
	if !of.Until.IsZero() {
		i.until = of.Until.UnixMicro()
	}
	return i
}

func (i interval) has(t int64) bool { return i.since <= t && t < i.until }

// searcher is a segment that is being read, and what has been found in it.
type searcher struct {
	*segment
	contents contents
	*findings
	live packed.Bits // the documents of the interval that match any query
}

func (r *Reader) open(s *segment) *searcher {
	if s.parcel != nil {
		return &searcher{segment: s, contents: s.parcel}
	}
	return &searcher{segment: s, contents: s.in(r.state)}
}

func (r *Reader) find(ctx context.Context, s *searcher, of search, in interval) (err error) {
	if s.findings, err = s.contents.find(ctx, of); err != nil {
		return err
	}
	s.live = s.any()
	for record := range s.live.All() {
		row, number := s.Rows.at(int(record)), s.start+uint64(record)
		if !in.has(row.time()) || s.dead.Has(record) ||
			r.recent[0].withdraws(row.key(), row.id(), number) || r.recent[1].withdraws(row.key(), row.id(), number) {
			s.live.Remove(record)
		}
	}
	return nil
}

// hits returns the live documents, in order.
func (s *searcher) hits() (hits []int) {
	for record := range s.live.All() {
		hits = append(hits, int(record))
	}
	return hits
}

func searchFor(q *match.Query) search { return search{Queries: []*match.Query{q}} }

// maxWave is the most segments that are read at once.
const maxWave = 16

// search gives fn each segment that has hits in the interval, the one with the latest document
// first, until fn returns an error. fn may narrow the interval. Segments are searched in waves
// that start with one and double, since a common word fills a page from the first.
func (r *Reader) search(ctx context.Context, of search, in *interval, fn func(*searcher) error) error {
	for left, size := r.segments, 1; len(left) > 0; size = min(2*size, maxWave) {
		var wave []*searcher
		var tasks errgroup.Group
		for ; len(left) > 0 && len(wave) < size; left = left[1:] {
			if left[0].last >= in.since && left[0].first < in.until {
				s := r.open(left[0])
				wave = append(wave, s)
				tasks.Go(func() error { return r.find(ctx, s, of, *in) })
			}
		}
		if err := tasks.Wait(); err != nil {
			return err
		}
		for _, s := range wave {
			err := ctx.Err()
			if err == nil && slices.ContainsFunc(s.live, func(word uint64) bool { return word != 0 }) {
				err = fn(s)
			}
			if err != nil {
				return err
			}
		}
	}
	return nil
}

func dayOf(microseconds int64) history.Date {
	const length = int64(day / time.Microsecond)
	return history.Date((microseconds - (microseconds%length+length)%length) / length)
}
