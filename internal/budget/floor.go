package budget

import (
	"math"
	"slices"
)

const (
	// significant is the least that any threshold can be: two standard deviations.
	significant = 2.0
	// chancePart is the part of the budget that pure chance may spend.
	chancePart = 1.0 / 40
	// A stream is eventful if on eventfulDays it has had a story that chance brings
	// once in rareDays.
	eventfulDays = 4
	rareDays     = 200
)

// Stream is what a floor depends on.
type Stream struct {
	// Scores is how many independent scores in a day might open a story.
	Scores int
	// Small says that even its real stories are made of a handful of documents.
	Small bool
}

// Floor returns the least threshold for stories that come from so many scores in a
// day: as a rule the one at which pure chance would spend a small part of the
// budget, so that a stream in which nothing happens stays quiet.
//
// A small stream has few stories that are beyond doubt, and a user who asks it for
// more wants the likeliest of the rest. So once such a stream has shown that it
// carries real events, its floor eases to that of ordinary significance.
func (b *Budget) Floor(scores int) float64 {
	if b.Eased {
		return significant
	}
	return reachedByChance(chancePart*b.PerDay, scores)
}

func (b *Budget) eventful() bool {
	beyondDoubt, days := reachedByChance(1.0/rareDays, b.Stream.Scores), 0
	for _, day := range b.Days {
		if slices.ContainsFunc(day.Peaks, func(p Peak) bool { return p.Score >= beyondDoubt }) {
			days++
		}
	}
	return days >= eventfulDays
}

// reachedByChance returns the level that n of so many normal scores reach.
func reachedByChance(n float64, scores int) float64 {
	const least = 1e-15 // keeps the level finite
	return max(significant, math.Sqrt2*math.Erfcinv(2*min(max(n/float64(max(scores, 1)), least), 0.5)))
}
