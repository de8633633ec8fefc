package topk

import (
	"math/rand/v2"
	"testing"
)

// Counts cross the size of a byte both ways, while rows come and go.
func TestRowsHoldWhatPlainSeriesDo(t *testing.T) {
	const keys = 12
	var rs rows
	want, random := map[uint32]*series{}, rand.New(rand.NewPCG(1, 0))
	for step := range 4000 {
		key, block := random.Uint32N(keys), random.IntN(blocks)
		r, isNew := rs.findOrInsert(key)
		if isNew {
			want[key] = new(series)
		}
		switch luck := random.IntN(20); {
		case luck == 0:
			rs.delete(r)
			delete(want, key)
		case luck < 4:
			rs.change(r, (*series).shift)
			want[key].shift()
		case luck < 8:
			rs.change(r, func(s *series) { s.remove(block) })
			want[key].remove(block)
		default:
			for range []int{1, 127, isWide - 1}[random.IntN(3)] {
				rs.add(r, block)
				want[key].add(block)
			}
		}
		for key, s := range want {
			var got series
			if rs.get(rs.find(key), &got); got != *s || rs.total(rs.find(key)) != int(s.recent(0, blocks)) {
				t.Fatalf("step %d: key %d has %v, want %v", step, key, got.counts, s.counts)
			}
		}
	}
	if rs.n != len(want) || rs.used == 0 || rs.used > keys {
		t.Errorf("%d rows for %d keys, with room for %d wide ones", rs.n, len(want), rs.used)
	}
}
