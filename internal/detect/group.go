package detect

import (
	"cmp"
	"slices"
	"strings"

	"danf/internal/terms"
	"danf/news"
	"danf/topk"
)

var (
	// sameStory is the share of a term's documents that makes it part of a story.
	sameStory = topk.Tune("same", 0.5)
	residual  = topk.Tune("resid", 1)
)

// explained records that a rising term was found to be part of a story, so that
// it is not examined again at each mention.
type explained struct {
	Story string
	Count int   // its documents then
	At    int64 // Unix seconds
}

// stands reports whether the finding still holds: the term has not grown by an
// eighth, and an hour has not passed.
func (e explained) stands(count int, now int64) bool {
	return 8*count < 9*e.Count && now < e.At+60*60
}

// group takes signals from the strongest down. Each is part of an open story, or
// opens one that may then explain those after it.
func (d *Detector) group(signals []signal) (drafts []draft) {
	slices.SortFunc(signals, func(a, b signal) int {
		if a.Score != b.Score {
			return cmp.Compare(b.Score, a.Score)
		}
		return cmp.Or(d.Terms.Compare(a.term, b.term), strings.Compare(string(b.reason), string(a.reason)), cmp.Compare(a.tone, b.tone))
	})
	for _, sig := range signals {
		if sig.Score < d.Budget.Threshold || d.Config.AlertsPerDay == 0 {
			break // the stories before it have raised the bar
		}
		if s := d.owners[sig.term]; s != nil {
			drafts = append(drafts, d.addReason(s, sig)...)
			continue
		}
		id := d.Terms.ID(d.subjects(&sig)[0])
		if d.Explained[id].stands(sig.Count, d.Now) {
			continue
		}
		reports := d.sample(&sig)
		if len(reports) == 0 {
			continue
		}
		if s := d.explaining(&sig, reports); s != nil {
			d.Explained[id] = explained{s.ID, sig.Count, d.Now}
			continue
		}
		drafts = append(drafts, d.open(sig, reports)...)
	}
	return drafts
}

// explaining returns the open story that accounts for a signal, if any does: most
// of the signal's documents belong to open stories, or the rest would not have
// cleared the threshold.
func (d *Detector) explaining(sig *signal, reports []report) *story {
	shared, taken := map[*story]int{}, 0
	for _, r := range reports {
		var in []*story
		for _, m := range r.Mentions {
			if s := d.owners[m.Term]; s != nil && !slices.Contains(in, s) {
				in = append(in, s)
				shared[s]++
			}
		}
		taken += min(len(in), 1)
	}
	if taken == 0 {
		return nil
	}
	most := slices.MaxFunc(d.Stories, func(a, b *story) int { return shared[a] - shared[b] })
	if part := float64(shared[most]) / float64(len(reports)); part >= sameStory {
		return most
	} else if sig.reason == news.ReasonSurge && sig.Without(int(residual*part*float64(sig.Count))).Score < d.Budget.Threshold {
		return most
	}
	return nil
}

// own makes a story the owner of the terms that no other has.
func (d *Detector) own(s *story, slots ...terms.Slot) {
	for _, slot := range slots {
		if d.owners[slot] == nil && len(s.Terms) < maxOwned {
			d.Terms.Hold(slot)
			d.owners[slot], s.slots, s.Terms = s, append(s.slots, slot), append(s.Terms, d.Terms.ID(slot))
			d.marks[slot] |= markOwned
		}
	}
}

// disown undoes all that tied terms to a story.
func (d *Detector) disown(s *story) {
	for _, slot := range s.slots {
		delete(d.owners, slot)
		d.marks[slot] &^= markOwned
		d.Terms.Release(slot)
	}
	for id, e := range d.Explained {
		if e.Story == s.ID || !e.stands(0, d.Now) {
			delete(d.Explained, id)
		}
	}
}
