package consumer

import (
	"container/heap"
	"slices"
	"time"
)

const (
	// maxBatch bounds the records of one Poll.
	maxBatch = 4096
	// lookahead is how many of its successors a record's time is checked against.
	lookahead = 16
	// memory is how many of the last records tell where the stream is.
	memory = 31
	// settle is how long a topic that wakes waits for its other partitions, since
	// a producer writes to them at nearly, not exactly, the same moment.
	settle = 250 * time.Millisecond
	// unanswered is how long a fetch may hang before its partition is no longer
	// known to be silent.
	unanswered = 5 * time.Second
)

// merge decides the order of the records. It does no I/O, and time is an argument.
type merge[T any] struct {
	idle       time.Duration
	partitions []*partition[T]
	recent     []int64   // a ring of the times last delivered, in Unix seconds
	delivered  int       // how many have been put in the ring
	settled    time.Time // no partition is idle before this
}

// push takes the result of a fetch.
func (m *merge[T]) push(p *partition[T], records []Record[T], size int, next int64, now time.Time) {
	if len(records) > 0 && m.silent(p) && !slices.ContainsFunc(m.partitions, func(q *partition[T]) bool { return q != p && !m.isIdle(q, now) }) {
		m.settled = now.Add(min(settle, m.idle))
	}
	if len(records) > 0 || p.heard.IsZero() || p.err != nil {
		p.heard = now // after an outage, producers need time to come back too
	}
	if len(p.queue) > 0 {
		records = append(p.queue, records...)
	}
	p.queue, p.size, p.next, p.fetched = records, p.size+size, next, now
}

// silent reports whether fetches have found nothing for the idle time.
func (m *merge[T]) silent(p *partition[T]) bool { return p.fetched.Sub(p.heard) >= m.idle }

func (m *merge[T]) isIdle(p *partition[T], now time.Time) bool {
	return p.caughtUp() && m.silent(p) && now.Sub(p.fetched) < unanswered && !p.fetched.Before(m.settled)
}

// holds reports whether what p may yet bring could change the next record.
func (m *merge[T]) holds(p *partition[T], now time.Time) bool {
	switch {
	case p.gone || len(p.queue) > lookahead:
		return false
	case len(p.queue) > 0:
		return !p.caughtUp()
	}
	return !m.isIdle(p, now)
}

// take appends the records whose turn has come.
func (m *merge[T]) take(dst []Record[T], now time.Time) []Record[T] {
	var waiting byKey[T]
	for _, p := range m.partitions {
		if len(m.partitions) > 1 && m.holds(p, now) {
			return dst
		}
		if len(p.queue) > 0 {
			waiting = append(waiting, p)
		}
	}
	for _, p := range waiting {
		p.key = m.key(p)
	}
	heap.Init(&waiting)
	for len(waiting) > 0 && len(dst) < maxBatch {
		p := waiting[0]
		dst = append(dst, p.pop())
		m.remember(p.key)
		switch {
		case len(m.partitions) > 1 && m.holds(p, now):
			return dst
		case len(p.queue) == 0:
			heap.Pop(&waiting)
		default:
			p.key = m.key(p)
			heap.Fix(&waiting, 0)
		}
	}
	return dst
}

// key returns the time at which p's first record is due: its own, unless one of
// its successors is both earlier and nearer to where the stream is. So a record
// from the far future takes the time of those behind it, one from the far past
// lends its time to none, and in a sorted partition each keeps its own.
func (m *merge[T]) key(p *partition[T]) time.Time {
	own := p.queue[0].Time
	if own.IsZero() || len(m.partitions) == 1 || m.stranded(p) {
		return time.Time{}
	}
	key, floor, known := own, int64(0), false
	for i := 1; i <= lookahead && i < len(p.queue); i++ {
		t := p.queue[i].Time
		if t.IsZero() || !t.Before(key) {
			continue
		}
		if !known {
			floor, known = 2*m.present()-own.Unix(), true
		}
		if t.Unix() >= floor {
			key = t
		}
	}
	return key
}

// stranded reports whether p's last few records have waited, with no successor to
// correct their times, while live records of another partition passed them by.
func (m *merge[T]) stranded(p *partition[T]) bool {
	return len(p.queue) <= lookahead && m.silent(p) && slices.ContainsFunc(m.partitions, func(q *partition[T]) bool {
		return len(q.queue) > 0 && len(q.queue) <= maxBatch && q.queue[0].Live && q.heard.Sub(p.heard) >= m.idle
	})
}

// present returns where the stream is, in Unix seconds: the median of the times
// last delivered and, while those are few, of the next ones too.
func (m *merge[T]) present() int64 {
	times := append(make([]int64, 0, memory), m.recent...)
	if len(times) < memory {
		for _, p := range m.partitions {
			for i := range min(len(p.queue), lookahead+1) {
				if t := p.queue[i].Time; !t.IsZero() {
					times = append(times, t.Unix())
				}
			}
		}
	}
	slices.Sort(times)
	return times[(len(times)-1)/2]
}

func (m *merge[T]) remember(t time.Time) {
	if t.IsZero() {
		return
	}
	if len(m.recent) < memory {
		m.recent = append(m.recent, 0)
	}
	m.recent[m.delivered%memory] = t.Unix()
	m.delivered++
}
