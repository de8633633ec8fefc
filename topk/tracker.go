package topk

import (
	"iter"
	"math"
	"slices"
	"time"

	"danf/internal/base/safeguard"
)

const (
	day          = 24 * 60 * 60 // seconds
	blocksPerDay = 8
	block        = day / blocksPerDay
	blocks       = 2 * blocksPerDay // yesterday's and today's

	// faint is the baseline under which a key is forgotten: a single occurrence
	// lasts for two weeks, and two for six.
	faint = 0.7
)

// Tracker follows how often keys occur in a stream of items, each against its own
// baseline. Keys are small integers that the caller assigns: it takes four bytes
// for every integer up to the largest, and 56 for each key in use.
// No result depends on which integer a key has.
//
// The zero value is an empty tracker. Any number of goroutines may read it while
// none changes it.
type Tracker struct {
	now    int64 // Unix seconds
	stream series
	days   float32 // learned, and faded as the baselines are

	rows  rows
	panel []uint32 // the keys that are common

	omitted safeguard.Set
}

// Omit leaves some of the tracker's safeguards out. It serves this module's own
// evaluation, which measures what each is worth.
func (t *Tracker) Omit(these safeguard.Set) { t.omitted = these }

// Advance moves the tracker's time forward to now, and reports whether a new day
// (UTC) began. If so it has made one pass over the keys to update their
// baselines. Days without items are skipped, so nothing fades during an outage.
func (t *Tracker) Advance(now time.Time) (newDay bool) {
	from, to := floorDiv(t.now, day), floorDiv(now.Unix(), day)
	if t.days == 0 && t.stream.recent(0, blocks) == 0 {
		t.now = now.Unix()
		return from != to
	}
	for d := from; d < min(to, from+2); d++ {
		t.turn(d - 1)
	}
	t.now = max(t.now, now.Unix())
	return to > from
}

// Count counts one item of the stream, whatever keys it has.
func (t *Tracker) Count() { t.stream.counts[t.blockOf(t.now)]++ }

// Add counts one occurrence of key, and reports whether the key is new.
func (t *Tracker) Add(key uint32) (isNew bool) { return t.add(key, t.now) }

// CountAt is [Tracker.Count] for an item of an earlier time, unless that is before yesterday.
func (t *Tracker) CountAt(at time.Time) { t.stream.add(t.blockOf(at.Unix())) }

// AddAt is [Tracker.Add] for an occurrence of an earlier time. One from before yesterday
// only makes its key known.
func (t *Tracker) AddAt(key uint32, at time.Time) (isNew bool) { return t.add(key, at.Unix()) }

func (t *Tracker) add(key uint32, at int64) (isNew bool) {
	r, isNew := t.rows.findOrInsert(key)
	t.rows.add(r, t.blockOf(at))
	return isNew
}

// Prefetch brings some keys' counts into the processor's cache, for calls that follow, and
// changes nothing. Among a million keys, fetching a hundred together takes about as long
// as five on their own.
func (t *Tracker) Prefetch(keys []uint32) { t.rows.prefetch(keys) }

// Uncount takes back a [Tracker.Count] made at the given time, unless that was
// before yesterday.
func (t *Tracker) Uncount(at time.Time) { t.stream.remove(t.blockOf(at.Unix())) }

// Remove takes back a [Tracker.Add] made at the given time, unless that was
// before yesterday.
func (t *Tracker) Remove(key uint32, at time.Time) {
	if r := t.rows.find(key); r != nil {
		t.rows.change(r, func(s *series) { s.remove(t.blockOf(at.Unix())) })
	}
}

// Len returns the number of keys.
func (t *Tracker) Len() int { return t.rows.n }

// Keys yields the keys, in no particular order.
func (t *Tracker) Keys() iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i := range t.rows.n {
			if !yield(t.rows.at(i).key) {
				return
			}
		}
	}
}

// Forget drops the keys that have all but faded, and then the rarest until at
// most limit are left. Keys that are equally rare go together. It calls forgotten
// for each.
func (t *Tracker) Forget(limit int, forgotten func(key uint32)) {
	least := float32(faint)
	if t.rows.n > limit {
		least = max(least, t.cutoff(limit, t.weight))
	}
	for i := t.rows.n - 1; i >= 0; i-- {
		if r := t.rows.at(i); t.weight(r) <= least {
			key := r.key
			t.Delete(key)
			forgotten(key)
		}
	}
}

// Delete drops a key.
func (t *Tracker) Delete(key uint32) {
	r := t.rows.find(key)
	if r == nil {
		return
	}
	if r.common {
		t.panel = slices.DeleteFunc(t.panel, func(k uint32) bool { return k == key })
	}
	t.rows.delete(r)
}

// cutoff returns the measure that at most n keys exceed. Measures are not negative, so
// their bits sort as they do, and a count for each byte finds it in four passes.
func (t *Tracker) cutoff(n int, measure func(*row) float32) float32 {
	if t.rows.n <= n {
		return 0
	}
	candidates := make([]uint32, t.rows.n)
	for i := range candidates {
		candidates[i] = math.Float32bits(measure(t.rows.at(i)))
	}
	for shift := 24; shift >= 0; shift -= 8 {
		var having [256]int
		for _, bits := range candidates {
			having[uint8(bits>>shift)]++
		}
		digit := uint8(255)
		for ; having[digit] <= n; digit-- {
			n -= having[digit]
		}
		candidates = slices.DeleteFunc(candidates, func(bits uint32) bool { return uint8(bits>>shift) != digit })
	}
	return math.Float32frombits(candidates[0])
}

// weight is how much would be lost with a row.
func (t *Tracker) weight(r *row) float32 { return r.sum + float32(t.rows.total(r)) }

// read sets s to a key's series, if the key is known.
func (t *Tracker) read(key uint32, s *series) (known bool) {
	r := t.rows.find(key)
	if r != nil {
		t.rows.get(r, s)
	}
	return r != nil
}

// replace gives a key a series.
func (t *Tracker) replace(key uint32, s *series) {
	t.Delete(key)
	r, _ := t.rows.findOrInsert(key)
	if t.rows.set(r, s); s.common {
		t.panel = append(t.panel, key)
	}
}

// blockOf returns the position of a time among the counts. It is negative for
// one before yesterday.
func (t *Tracker) blockOf(unix int64) int {
	return int(max(-1, floorDiv(min(unix, t.now), block)-(floorDiv(t.now, day)-1)*blocksPerDay))
}

func floorDiv(a, b int64) int64 {
	if a < 0 {
		a -= b - 1
	}
	return a / b
}
