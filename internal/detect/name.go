package detect

import (
	"cmp"
	"math"
	"slices"

	"danf/internal/terms"
	"danf/news"
	"danf/topk"
)

// maxNames is how many terms an alert lists.
const maxNames = 8

var (
	ownShare = topk.Tune("ownshare", 0.5)
	ownLift  = topk.Tune("ownlift", 4)
	ownCover = topk.Tune("owncover", 0.5)
	specPow  = topk.Tune("spec", 0.5)
)

// name is a term as a candidate for naming a story.
type name struct {
	term terms.Slot
	// telling is the evidence that the story's documents give for the term: how
	// many have it, times how surprising it is to see it.
	telling float64
	// own says that the term is rising and is about this story and little else, so
	// that a document that has it belongs to the story.
	own bool
}

// names returns the terms that best tell a signal's reports from the rest of the
// news, the most telling first.
func (d *Detector) names(sig *signal, reports []report) []name {
	shared := map[terms.Slot]int{}
	for _, r := range reports {
		for _, m := range r.Mentions {
			if news.Subjects.Has(d.Terms.Kind(m.Term)) {
				shared[m.Term]++
			}
		}
	}
	sampled := float64(len(reports))
	var names []name
	for s, n := range shared {
		if n < max(2, len(reports)/8) {
			continue
		}
		trend := d.view.Over(keyOf(s), sig.Span)
		cover := float64(n) / sampled
		inStory := cover * float64(sig.Count)
		share := min(1, inStory/float64(max(trend.Count, 1)))
		surprise := math.Log1p(inStory / (trend.Expected*trend.Burstiness + 1e-3))
		own := share >= ownShare && cover >= ownCover && float64(trend.Count) >= ownLift*trend.Expected
		names = append(names, name{s, cover * surprise * math.Pow(share, specPow), own})
	}
	slices.SortFunc(names, func(a, b name) int {
		if a.telling != b.telling {
			return cmp.Compare(b.telling, a.telling)
		}
		return d.Terms.Compare(a.term, b.term)
	})
	return names[:min(len(names), maxNames)]
}

// title returns the terms of an alert: those that it is about, and then the names.
func title(first []terms.Slot, names []name) []terms.Slot {
	for _, n := range names {
		if !slices.Contains(first, n.term) {
			first = append(first, n.term)
		}
	}
	return first[:min(len(first), maxNames)]
}
