package detect

import (
	"danf/internal/terms"
	"danf/news"
	"danf/topk"
)

// fewest is how many documents it takes to make a story, whatever their score.
var fewest = int(topk.Tune("fewest", 3))

// signal is one reason to speak of one term, or of one watchlist.
type signal struct {
	reason news.Reason
	term   terms.Slot
	list   *watchlist // in place of term
	topk.Trend

	// For sentiment, Trend counts the mentions that have this tone, out of all.
	tone  news.Sentiment
	toned terms.Slot // the term that is the entity in that tone
	all   int
	// For spread, Trend counts the term's documents and has the score of growth.
	growth growth
}

// signals scores the terms that have changed, and returns those that clear the
// threshold.
func (d *Detector) signals() (found []signal) {
	if d.Config.AlertsPerDay == 0 {
		return nil
	}
	bar := d.Budget.Threshold
	surges, turns := d.Config.wants(news.ReasonSurge), d.Config.wants(news.ReasonSentiment)
	for _, s := range d.changed {
		switch kind := d.Terms.Kind(s); {
		case surges && news.Subjects.Has(kind):
			if trend, ok := d.view.Rise(keyOf(s), bar); ok && trend.Count >= fewest {
				found = append(found, signal{reason: news.ReasonSurge, term: s, Trend: trend})
			}
		case turns && kind == news.KindSentiment && d.view.Recent(keyOf(s)) >= fewest:
			if sig, ok := d.turnOf(s, bar); ok {
				found = append(found, sig)
			}
		}
	}
	return found
}

// turnOf scores a term of the kind sentiment. In a document it follows its entity,
// which is how that is found.
func (d *Detector) turnOf(toned terms.Slot, bar float64) (signal, bool) {
	for doc := range d.Source.Documents(toned) {
		for i, m := range doc.Mentions[1:] {
			if entity := doc.Mentions[i]; m.Term == toned && isTurn(entity.Sentiment) {
				sig, ok := d.turn(keyOf(toned), keyOf(entity.Term), entity.Sentiment, bar)
				sig.term, sig.toned = entity.Term, toned
				return sig, ok
			}
		}
		break
	}
	return signal{}, false
}

func (d *Detector) turn(part, whole uint32, tone news.Sentiment, bar float64) (signal, bool) {
	trend, all, ok := d.view.RiseWithin(part, whole, bar)
	return signal{reason: news.ReasonSentiment, Trend: trend, tone: tone, all: all}, ok && trend.Count >= fewest
}

func isTurn(tone news.Sentiment) bool { return tone == news.Negative || tone == news.Positive }
