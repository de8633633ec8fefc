package mirror

import (
	"errors"
	"maps"
	"math"
	"slices"
	"time"

	"danf/internal/kafka/partlog"
	"danf/internal/stream/archive"
)

const (
	// The topic of values has one partition for those of the state, and eight for what its tickets
	// stand for.
	near       = 0
	partitions = 9
	// partBytes is about the size of a message, all of which a takeover fetches for one live value.
	partBytes = 2 << 20
	// restoreBytes is how much a takeover writes to the local store at a time.
	restoreBytes = 32 << 20
)

func (p place) in(message []byte) ([]byte, error) {
	if p.start+p.size > len(message) {
		return nil, lost("offset %d of partition %d of the topic of values is too short", p.offset, p.partition)
	}
	return append([]byte{}, message[p.start:][:p.size]...), nil
}

// writer writes the values of one commit.
type writer struct {
	*Mirror
	values  []value  // that have been written
	waiting []value  // for the next message
	pieces  [][]byte // their data
	bytes   int
}

func newWriter(m *Mirror) *writer { return &writer{Mirror: m} }

func (w *writer) put(key string, data []byte) error {
	if archive.HoldsTicket(key) {
		w.values = append(w.values, value{key, placeOf(archive.Ticket(data))})
		return nil
	}
	w.waiting = append(w.waiting, value{key, place{partition: near, start: w.bytes, size: len(data)}})
	if w.pieces, w.bytes = append(w.pieces, data), w.bytes+len(data); w.bytes >= partBytes {
		return w.flush()
	}
	return nil
}

// carry writes an old value again.
func (w *writer) carry(key string) error {
	data, err := w.Store.Get(key)
	if err != nil {
		return err
	}
	return w.put(key, data)
}

func (w *writer) flush() error {
	if len(w.waiting) == 0 {
		return nil
	}
	offset, err := w.cfg.Values.Append(w.ctx, near, w.pieces...)
	if err != nil {
		return err
	}
	for _, v := range w.waiting {
		v.offset = offset
		w.values = append(w.values, v)
	}
	w.waiting, w.pieces, w.bytes = nil, nil, 0
	return nil
}

// restore fills the local store. It fetches only the messages that hold a live value.
func (m *Mirror) restore() error {
	b, bytes, byOffset := m.Store.Batch(), 0, map[int64][]value{}
	for key, l := range m.places {
		if l.partition == near {
			byOffset[l.offset] = append(byOffset[l.offset], value{key, l.place})
		} else {
			b.Put(key, []byte(l.ticket()))
		}
	}
	for _, offset := range slices.Sorted(maps.Keys(byOffset)) {
		message, err := m.cfg.Values.At(m.ctx, near, offset)
		if errors.Is(err, partlog.ErrGone) {
			err = lost("%v", err)
		}
		for i := 0; i < len(byOffset[offset]) && err == nil; i++ {
			var data []byte
			v := byOffset[offset][i]
			data, err = v.in(message)
			b.Put(v.key, data)
			bytes += len(data)
		}
		if err == nil && bytes >= restoreBytes {
			bytes, err = 0, b.Commit()
		}
		if err != nil {
			return err
		}
	}
	return b.Commit()
}

// trimming is where the topics may next be trimmed to. That lags by one interval, so that readers
// of older commits can finish.
type trimming struct {
	at      time.Time
	commits int64
	values  [partitions]int64
}

func (m *Mirror) trim() (err error) {
	t := &m.trimming
	if time.Since(t.at) < m.cfg.TrimEvery {
		return nil
	}
	floors := [partitions]int64(slices.Repeat([]int64{math.MaxInt64}, partitions))
	for _, l := range m.places {
		floors[l.partition] = min(floors[l.partition], l.offset)
	}
	for p := 0; p < partitions && err == nil; p++ {
		if floors[p] == math.MaxInt64 {
			floors[p], err = m.cfg.Values.End(m.ctx, p)
		}
		if err == nil && t.values[p] > 0 {
			err = m.cfg.Values.DeleteBefore(m.ctx, p, t.values[p])
		}
	}
	if err == nil && t.commits > 0 {
		err = m.cfg.Commits.DeleteBefore(m.ctx, 0, t.commits)
	}
	*t = trimming{time.Now(), m.keep(), floors}
	return err
}
