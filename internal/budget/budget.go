// Package budget turns a rate of stories into a threshold, from the past alone.
//
// A story would have opened at any threshold up to its peak score. So the
// threshold that spends the budget is the one that as many of the last weeks'
// peaks reached as the budget allowed for those weeks. It is a bar and not a
// quota: any number of stories may clear it on one day, and none need to.
package budget

import (
	"cmp"
	"math"
	"slices"

	"danf/topk"
)

var (
	// memory is how many days are kept.
	memory = int(topk.Tune("memory", 42))
	// tail is the exponent with which stories thin out as the threshold rises. It
	// sets only how fast the threshold comes down, not where it settles.
	tail = topk.Tune("tail", 4)
	// slack is how many stories a young budget may be over, so that the first big
	// one does not set the bar for all that follow.
	slack = topk.Tune("slack", 2)
)

// Budget is the record from which a threshold is set. Its fields are exported to
// be stored.
type Budget struct {
	PerDay    float64
	Floor     float64 // the least threshold, however quiet it has been
	Threshold float64
	Days      []Day // oldest first, and only those that had documents
}

// Day is one day's stories.
type Day struct {
	Threshold float64 // when the day began
	Peaks     []Peak
}

// Peak is the highest score of a story.
type Peak struct {
	Story string
	Score float64
}

// Floor returns the score that chance alone reaches about once in the given
// number of normally distributed scores.
func Floor(scores float64) float64 { return math.Sqrt2 * math.Erfcinv(2/max(scores, 2)) }

// Set changes the rate and the floor.
func (b *Budget) Set(perDay, floor float64) {
	b.PerDay, b.Floor = perDay, floor
	b.calibrate()
}

// NewDay begins a day. Of the day that ends it keeps no more than a few days'
// worth of stories, so that one storm does not deafen the following weeks.
func (b *Budget) NewDay() {
	if n := len(b.Days); n > 0 {
		last := &b.Days[n-1]
		slices.SortStableFunc(last.Peaks, func(a, b Peak) int { return cmp.Compare(b.Score, a.Score) })
		last.Peaks = last.Peaks[:int(min(float64(len(last.Peaks)), 3*b.PerDay+3))]
	}
	b.Days = append(b.Days[max(0, len(b.Days)+1-memory):], Day{Threshold: b.Threshold})
	b.calibrate()
	b.Days[len(b.Days)-1].Threshold = b.Threshold
}

// Spend records a story that opens.
func (b *Budget) Spend(story string, score float64) {
	if len(b.Days) == 0 {
		b.NewDay()
	}
	today := &b.Days[len(b.Days)-1]
	today.Peaks = append(today.Peaks, Peak{story, score})
	b.calibrate()
}

// Raise records a story's new peak. It counts from the next change.
func (b *Budget) Raise(story string, score float64) {
	if day, i := b.find(story); day != nil {
		day.Peaks[i].Score = score
	}
}

// Refund forgets a story whose documents were retracted.
func (b *Budget) Refund(story string) {
	if day, i := b.find(story); day != nil {
		day.Peaks = slices.Delete(day.Peaks, i, i+1)
		b.calibrate()
	}
}

func (b *Budget) find(story string) (*Day, int) {
	for d := len(b.Days) - 1; d >= 0; d-- {
		if i := slices.IndexFunc(b.Days[d].Peaks, func(p Peak) bool { return p.Story == story }); i >= 0 {
			return &b.Days[d], i
		}
	}
	return nil, 0
}

// calibrate finds the least threshold that would not have overspent.
func (b *Budget) calibrate() {
	low, high := b.Floor, b.Floor
	for b.overspent(high) {
		low, high = high, 2*high+1
	}
	for high-low > 0.005 {
		if middle := (low + high) / 2; b.overspent(middle) {
			low = middle
		} else {
			high = middle
		}
	}
	b.Threshold = high
}

// overspent reports whether more stories reached a threshold than were allowed. A
// day that had a higher threshold shows only some of those that would have, and so
// is allowed only that part of its budget.
func (b *Budget) overspent(threshold float64) bool {
	stories, days := 0, 0.0
	for _, day := range b.Days {
		if threshold < day.Threshold {
			days += math.Pow(threshold/day.Threshold, tail)
		} else {
			days++
		}
		for _, p := range day.Peaks {
			if p.Score >= threshold {
				stories++
			}
		}
	}
	return float64(stories) > b.PerDay*days+slack*(1-float64(len(b.Days))/float64(memory))
}
