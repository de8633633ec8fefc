package archive

import (
	"context"
	"encoding/binary"
	"slices"
	"sync"

	"danf/internal/base/packed"
	"danf/storage"
)

// keys is a segment's value of that name.
type keys struct {
	data    []byte
	records int
}

func (s *segment) keys(state storage.Reader) (keys, error) {
	if s.parcel != nil {
		data, err := s.parcel.depot.Fetch(context.Background(), s.parcel.ofKeys)
		return keys{data, s.records}, err
	}
	data, err := s.get(state, keysName)
	return keys{data, s.records}, err
}

func (k keys) key(i int) uint64 { return binary.LittleEndian.Uint64(k.data[8*i:]) }

func (k keys) id(i int) uint64 { return k.key(len(k.data)/8 - k.records + i) }

// recent knows the last record of each key among some segments in a row.
type recent struct {
	start uint64
	last  packed.Table // less start
	// seen has three bits of one word for each key, by its hash. Nearly every key that is asked
	// about is not there, and this is small enough to say so from the processor's cache.
	seen []uint64
}

func newRecent(state storage.Reader, segments []*segment) (*recent, error) {
	r, records := &recent{}, 0
	for _, s := range segments {
		records += s.records
	}
	r.seen = make([]uint64, records/4+1)
	if len(segments) > 0 {
		r.start = segments[0].start
	}
	for _, s := range segments {
		keys, err := s.keys(state)
		if err != nil {
			return nil, err
		}
		for i := range s.records {
			r.last.Put(keys.key(i), uint32(s.start-r.start)+uint32(i))
			word, bits := r.bits(keys.key(i))
			*word |= bits
		}
	}
	return r, nil
}

func (r *recent) bits(key uint64) (word *uint64, bits uint64) {
	return &r.seen[key>>32*uint64(len(r.seen))>>32], 1<<(key&63) | 1<<(key>>6&63) | 1<<(key>>12&63)
}

// withdraws reports whether a later record takes the place of the one with that number.
func (r *recent) withdraws(key, id, number uint64) bool {
	return r.hasAfter(key, number) || id != key && r.hasAfter(id, number)
}

func (r *recent) hasAfter(key, number uint64) bool {
	if word, bits := r.bits(key); *word&bits != bits {
		return false
	}
	last, found := r.last.Get(key)
	return found && r.start+uint64(last) > number
}

// sweep returns the segment with what r withdraws marked as dead.
func (r *recent) sweep(state storage.Reader, s *segment) (*segment, error) {
	keys, err := s.keys(state)
	if err != nil {
		return nil, err
	}
	swept := s
	for i := range s.records {
		if !r.withdraws(keys.key(i), keys.id(i), s.start+uint64(i)) || s.dead.Has(uint32(i)) {
			continue
		}
		if swept == s {
			swept = new(*s)
			swept.dead = slices.Clone(s.dead)
		}
		swept.dead.Add(uint32(i))
	}
	return swept, nil
}

// recentMemo lets readers share a recent for as long as its segments are the same.
type recentMemo struct {
	mu       sync.Mutex
	segments []*segment
	recent   *recent
}

func (m *recentMemo) of(state storage.Reader, segments []*segment) (_ *recent, err error) {
	m.mu.Lock()
	defer m.mu.Unlock()
	if m.recent == nil || !slices.Equal(m.segments, segments) {
		m.segments = segments
		m.recent, err = newRecent(state, segments)
	}
	return m.recent, err
}
