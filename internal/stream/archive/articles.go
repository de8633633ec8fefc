package archive

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"danf/internal/stream/match"
	"danf/news"
)

// Cursor is a place in the order of articles, which is by time and then by a hash of the
// id. The zero value is before the newest.
type Cursor struct {
	time int64
	key  uint64
}

// MarshalText returns 32 hexadecimal digits.
func (c Cursor) MarshalText() ([]byte, error) {
	return fmt.Appendf(nil, "%016x%016x", uint64(c.time), c.key), nil
}

// UnmarshalText reads what MarshalText writes.
func (c *Cursor) UnmarshalText(text []byte) error {
	var t uint64
	if _, err := fmt.Sscanf(string(text), "%16x%16x", &t, &c.key); err != nil || len(text) != 32 {
		return fmt.Errorf("%.40q is not the next of an earlier page", text)
	}
	c.time = int64(t)
	return nil
}

// compare puts the newer first.
func (c Cursor) compare(d Cursor) int {
	if c.time != d.time {
		return cmp.Compare(d.time, c.time)
	}
	return cmp.Compare(d.key, c.key)
}

// Ref points to an article, for the reader that gave it.
type Ref struct {
	segment *segment
	record  int
}

type placed struct {
	Cursor
	Ref
}

func (s *searcher) place(i int) placed {
	return placed{Cursor{s.Rows.at(i).time(), s.Rows.at(i).key()}, Ref{s.segment, i}}
}

// keptOpen is how many segments a page keeps in memory, at up to about 1 MB each.
const keptOpen = 64

// Articles returns the newest n articles after a cursor that match q, and the cursor to go
// on from, which is zero if there are no more. It reads no further back than it must.
func (r *Reader) Articles(ctx context.Context, q *match.Query, of Range, after Cursor, n int) ([]news.Document, Cursor, error) {
	in := r.interval(of)
	if after != (Cursor{}) {
		in.until = min(in.until, after.time+1)
	}
	var best []placed
	opened := map[*segment]*searcher{} // so that a page does not read their rows again
	err := r.search(ctx, searchFor(q), &in, func(s *searcher) error {
		if len(opened) < keptOpen {
			opened[s.segment] = s
		}
		for _, i := range slices.Backward(s.hits()) {
			if p := s.place(i); after == (Cursor{}) || p.compare(after) > 0 {
				best = append(best, p)
			}
		}
		slices.SortFunc(best, func(a, b placed) int { return a.compare(b.Cursor) })
		if len(best) > n {
			best, in.since = best[:n+1], best[n].time
		}
		return nil
	})
	if err != nil {
		return nil, Cursor{}, err
	}
	var next Cursor
	if len(best) > n {
		best, next = best[:n], best[n-1].Cursor
	}
	refs := make([]Ref, len(best))
	for i, p := range best {
		refs[i] = p.Ref
	}
	documents, err := r.load(ctx, refs, opened)
	return documents, next, err
}
