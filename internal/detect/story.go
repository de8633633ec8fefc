package detect

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"math"
	"slices"

	"github.com/axiomhq/hyperloglog"

	"danf/internal/budget"
	"danf/internal/terms"
	"danf/internal/window"
	"danf/news"
	"danf/topk"
)

const (
	// maxOwned bounds the terms that a story owns.
	maxOwned = 2 * maxNames
	// A story is updated when its documents have multiplied by growthFactor since
	// it was last told, and at most once in updateGap seconds.
	growthFactor = 3
	updateGap    = 60 * 60
)

// fading is the part of its threshold under which a story closes. The gap keeps a
// score that hovers from opening it again and again.
var fading = topk.Tune("fading", 0.5)

// story is an open story. Its exported fields are stored.
type story struct {
	ID      string
	Watch   string
	Reasons []news.Reason // the first opened it
	// Terms are those that it owns, with the one that it is about first.
	Terms []terms.ID
	Tone  news.Sentiment
	Toned terms.ID // the first term in that tone
	// Spread is the first term's score at the last check of reach.
	Spread    float64
	Threshold float64 // when it opened
	Peak      float64
	Documents int // when it was last told
	Sources   *hyperloglog.Sketch
	Latest    news.Alert
	Unwatched bool // its watchlist is gone
	Retracted bool // it has lost a document since the last detection

	slots []terms.Slot // of Terms
}

func (s *story) addSource(id terms.ID) {
	if id != 0 {
		s.Sources.InsertHash(uint64(id))
	}
}

// digest returns a short identity for its parts.
func digest(parts ...any) string {
	sum := sha256.Sum256(fmt.Appendf(nil, "%#v", parts))
	return hex.EncodeToString(sum[:8])
}

func (d *Detector) budgetOf(s *story) *budget.Budget {
	if s.Watch != "" {
		return &d.lists.byName[s.Watch].Budget
	}
	return &d.Budget
}

// open begins a story. Its id comes from its subject and its tick, so that any
// two detectors on one stream agree on it.
func (d *Detector) open(sig signal, reports []report) []draft {
	s := &story{Sources: hyperloglog.New14(), Peak: sig.Score}
	if sig.list != nil {
		s.Watch, s.ID = sig.list.Name, digest(sig.list.Name, d.Now)
	} else {
		s.ID = digest(uint64(d.Terms.ID(sig.term)), d.Now)
	}
	if !d.firstTime(s, news.Open) {
		return nil // it opened and was retracted within this tick
	}
	if sig.list != nil {
		sig.list.story = s
	} else {
		d.own(s, sig.term)
	}
	d.walk(&sig, func(doc window.Doc) bool {
		s.addSource(d.sourceOf(doc))
		return true
	})
	d.Stories = append(d.Stories, s)
	d.noteReason(s, &sig)
	b := d.budgetOf(s)
	s.Threshold = b.Threshold
	told := d.tell(s, news.Open, sig, reports)
	b.Spend(s.ID, sig.Score)
	return told
}

// firstTime reports whether a story is yet to have this status in this tick, and
// notes that it now does.
func (d *Detector) firstTime(s *story, status news.Status) bool {
	key := s.ID + string(status)
	if slices.Contains(d.Told, key) {
		return false
	}
	d.Told = append(d.Told, key)
	return true
}

func (d *Detector) noteReason(s *story, sig *signal) {
	s.Reasons = append(s.Reasons, sig.reason)
	switch {
	case sig.reason == news.ReasonSpread:
		s.Spread = sig.Score
	case sig.tone != 0 && sig.list == nil:
		s.Tone, s.Toned = sig.tone, d.Terms.ID(sig.toned)
	case sig.tone != 0:
		s.Tone = sig.tone
	}
}

// addReason updates a story whose subject has cleared the threshold for a reason
// that the story has not given yet.
func (d *Detector) addReason(s *story, sig signal) []draft {
	if slices.Contains(s.Reasons, sig.reason) || sig.list == nil && s.slots[0] != sig.term || !d.firstTime(s, news.Update) {
		return nil
	}
	d.noteReason(s, &sig)
	return d.tell(s, news.Update, sig, d.sample(&sig))
}

// review closes the stories that have faded, and updates those that have grown.
func (d *Detector) review() (drafts []draft) {
	for _, s := range slices.Clone(d.Stories) {
		if s.Unwatched {
			drafts = append(drafts, d.closeUnwatched(s)...)
			continue
		}
		sig, b := d.strongest(s), d.budgetOf(s)
		if sig.Score > s.Peak {
			s.Peak = sig.Score
			b.Raise(s.ID, s.Peak)
		}
		switch {
		case sig.Score < fading*min(s.Threshold, b.Threshold):
			if s.Retracted {
				b.Refund(s.ID)
			}
			drafts = append(drafts, d.close(s, sig)...)
		case sig.Count >= growthFactor*s.Documents && sig.Score >= max(s.Latest.Score, b.Threshold) &&
			d.Now >= s.Latest.Time.Unix()+updateGap && d.firstTime(s, news.Update):
			drafts = append(drafts, d.tell(s, news.Update, sig, d.sample(&sig))...)
		}
	}
	return drafts
}

// strongest returns the best signal that a story has now, for any of its reasons.
func (d *Detector) strongest(s *story) signal {
	subject := signal{reason: s.Reasons[0], list: d.lists.byName[s.Watch]}
	var key uint32
	if subject.list != nil {
		key = subject.list.key(0)
	} else {
		subject.term = s.slots[0]
		key = keyOf(subject.term)
	}
	best := subject
	for _, reason := range s.Reasons {
		sig := subject
		switch sig.reason = reason; reason {
		case news.ReasonSurge:
			sig.Trend, _ = d.view.Rise(key, 0)
			for _, other := range s.slots[min(1, len(s.slots)):] {
				if trend, ok := d.view.Rise(keyOf(other), sig.Score); ok {
					sig.term, sig.Trend = other, trend
				}
			}
		case news.ReasonSentiment:
			if sig.list != nil {
				sig, _ = d.turn(sig.list.key(s.Tone), key, s.Tone, 0)
				sig.list = subject.list
			} else if toned, ok := d.Terms.Lookup(s.Toned); ok {
				sig, _ = d.turn(keyOf(toned), key, s.Tone, 0)
				sig.term, sig.toned = subject.term, toned
			}
		case news.ReasonSpread:
			if mentions, _ := d.Source.Count(sig.term); mentions >= several {
				sig.Score = s.Spread
			}
		}
		if sig.Score > best.Score {
			best = sig
		}
	}
	return best
}

// close ends a story, with what its subject has had in the last day.
func (d *Detector) close(s *story, sig signal) []draft {
	d.firstTime(s, news.Closed)
	last := signal{reason: s.Reasons[0], list: sig.list}
	if last.list != nil {
		last.Trend = d.view.Change(last.list.key(0))
		last.list.story = nil
	} else {
		last.term = s.slots[0]
		last.Trend = d.view.Change(keyOf(last.term))
	}
	last.Score = math.Max(sig.Score, 0)
	told := d.tell(s, news.Closed, last, nil)
	d.drop(s)
	return told
}

func (d *Detector) drop(s *story) {
	d.disown(s)
	d.Stories = slices.DeleteFunc(d.Stories, func(o *story) bool { return o == s })
}
