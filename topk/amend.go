package topk

import "time"

// Merge gives key the history of a group of keys, so that counting the group as
// one can begin without a warm-up. Their items may overlap, so it errs towards
// silence: the baseline is their sum, in the order given, and each recent count
// is their largest.
func (t *Tracker) Merge(key uint32, group []uint32) {
	var merged series
	for _, member := range group {
		if s := (series{}); t.read(member, &s) {
			merged.merge(&s)
		}
	}
	t.replace(key, &merged)
}

// Assume makes a key's baseline so many occurrences on an average day, for one whose
// past is known by other means.
func (t *Tracker) Assume(key uint32, perDay float64) {
	r, _ := t.rows.findOrInsert(key)
	r.sum = float32(perDay) * t.days
}

// Rewind moves the tracker's time back. It keeps the baselines, and forgets the counts of
// today and yesterday that are in later blocks.
func (t *Tracker) Rewind(to time.Time) {
	if to.Unix() >= t.now {
		return
	}
	back := int(min(floorDiv(t.now, day)-floorDiv(to.Unix(), day), 2)) * blocksPerDay
	t.now = to.Unix()
	rewind := func(s *series) {
		copy(s.counts[back:], s.counts[:])
		clear(s.counts[:back])
		clear(s.counts[t.blockOf(t.now)+1:])
	}
	rewind(&t.stream)
	for i := range t.rows.n {
		t.rows.change(t.rows.at(i), rewind)
	}
}
