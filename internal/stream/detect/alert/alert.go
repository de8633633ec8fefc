// Package alert writes what is said of a story: its figures, headlines and summary.
package alert

import (
	"context"
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"time"

	"danf/internal/base/figure"
	"danf/internal/stream/detect/signal"
	"danf/internal/stream/terms"
	"danf/news"
)

// Writer gathers the alerts of a tick.
type Writer struct {
	evidence *signal.Evidence
	depth    int
	drafts   []draft
}

// draft is an alert without its terms' reach, which one search finds for all of a tick's.
type draft struct {
	news.Alert
	terms []terms.ID
}

// Story is what an alert takes from its story.
type Story struct {
	ID, Watch string
	Reason    news.Reason // that opened it
	Sources   int
	Threshold float64
	Retracted bool // it has just lost documents
	// First is the source of its earliest document, if that has one, and Since is its time.
	First  string
	Since  int64
	Latest *news.Alert // its last alert, which is zero before the first
}

// NewWriter returns a writer whose alerts give reach to a depth.
func NewWriter(e *signal.Evidence, depth int) *Writer { return &Writer{evidence: e, depth: depth} }

// Digest returns a short identity for a text.
func Digest(format string, parts ...any) string {
	sum := sha256.Sum256(fmt.Appendf(nil, format, parts...))
	return hex.EncodeToString(sum[:8])
}

func (w *Writer) begin(s Story, status news.Status, reason news.Reason) draft {
	now := w.evidence.Now
	a := news.Alert{
		Version: news.Version, ID: Digest("%s %s %s %d", s.ID, status, reason, now),
		Story: s.ID, Status: status, Reason: reason, Watch: s.Watch, Time: time.Unix(now, 0).UTC(),
		Threshold: figure.Hundredths(s.Threshold), Sources: s.Sources, Terms: []news.AlertTerm{}, Documents: []news.Headline{},
	}
	if s.First != "" {
		a.Coverage = &news.Coverage{Outlets: s.Sources, First: s.First, Since: time.Unix(s.Since, 0).UTC()}
	}
	return draft{Alert: a}
}

// Write adds an alert that has a score and lists some terms, and returns it. Publish fills
// in the reach of its terms, in place.
func (w *Writer) Write(s Story, status news.Status, score float64, sig *signal.Signal, listed []terms.Slot, reports []signal.Report) news.Alert {
	e := w.evidence
	a := w.begin(s, status, sig.Reason)
	a.Score = figure.Hundredths(score)
	w.expectCopies(listed, sig.Span)
	for _, slot := range listed {
		a.Terms, a.terms = append(a.Terms, w.figures(slot, sig.Span)), append(a.terms, e.Terms.ID(slot))
	}
	w.addEvidence(&a.Alert, s, reports, sig.Reports != nil)
	for _, slot := range sig.Growth.Company {
		a.Company = append(a.Company, e.Terms.Term(slot))
	}
	if sig.Tone != 0 {
		all := float64(sig.All)
		a.Shift = &news.Shift{Sentiment: sig.Tone, Before: figure.Hundredths(sig.Expected / all), After: figure.Hundredths(float64(sig.Count) / all)}
	}
	a.Summary = w.summary(&a.Alert, s, sig, reports)
	w.drafts = append(w.drafts, a)
	return a.Alert
}

// WriteEnd adds the alert of a story that closes because its user has lost interest.
func (w *Writer) WriteEnd(s Story, summary string) {
	a := w.begin(s, news.Closed, s.Reason)
	a.Summary = summary
	w.addEvidence(&a.Alert, s, nil, false)
	w.drafts = append(w.drafts, a)
}

// figures returns a term's counts over a horizon.
func (w *Writer) figures(s terms.Slot, span time.Duration) news.AlertTerm {
	trend := w.evidence.Counts.Over(s, span)
	return news.AlertTerm{
		Term: w.evidence.Terms.Term(s), Mentions: trend.Count, Copies: trend.Count + w.extraCopies(s, trend.Span),
		Expected: figure.Hundredths(trend.Expected),
	}
}

// expectCopies foretells the walks of extraCopies.
func (w *Writer) expectCopies(slots []terms.Slot, span time.Duration) {
	e, most := w.evidence, 0
	for _, s := range slots {
		most = max(most, e.Counts.Over(s, span).Count)
	}
	e.Source.ExpectDocuments(slots, min(2*most, e.Tuning.Signals.MaxWalk)+1)
}

// extraCopies counts a term's documents in a horizon that are not the first of their
// title. Past the bound of a walk it takes the window's ratio.
func (w *Writer) extraCopies(s terms.Slot, span time.Duration) int {
	e := w.evidence
	mentions, copies := e.Source.Count(s)
	if copies == mentions {
		return 0
	}
	nodes, walked := map[uint64]bool{}, 0
	for doc := range e.Source.Documents(s) {
		if doc.Entered <= e.Now-int64(span/time.Second) {
			break
		}
		walked++
		if walked > e.Tuning.Signals.MaxWalk {
			return (copies - mentions) * min(e.Counts.Over(s, span).Count, mentions) / mentions
		}
		nodes[doc.Node] = true
	}
	return walked - len(nodes)
}

// Publish completes the alerts that were written since it was last called.
func (w *Writer) Publish(ctx context.Context) (alerts []news.Alert, err error) {
	if len(w.drafts) == 0 {
		return nil, nil
	}
	reach, err := w.reach(ctx)
	if err != nil {
		return nil, err
	}
	for _, a := range w.drafts {
		for i, id := range a.terms {
			a.Terms[i].Reach = make([]int, w.depth)
			copy(a.Terms[i].Reach, reach[id])
		}
		alerts = append(alerts, a.Alert)
	}
	w.drafts = nil
	return alerts, nil
}

// reach searches from the drafts' terms that have documents in the window.
func (w *Writer) reach(ctx context.Context) (map[terms.ID][]int, error) {
	e := w.evidence
	var slots []terms.Slot
	reach := map[terms.ID][]int{}
	for _, a := range w.drafts {
		for _, id := range a.terms {
			s, known := e.Terms.Lookup(id)
			if _, seen := reach[id]; seen || !known {
				continue
			}
			reach[id] = nil
			if mentions, _ := e.Source.Count(s); mentions > 0 {
				slots = append(slots, s)
			}
		}
	}
	if len(slots) == 0 {
		return reach, nil
	}
	found, err := e.Source.Exact(ctx, slots)
	if err != nil {
		return nil, err
	}
	for i, r := range found {
		reach[e.Terms.ID(slots[i])] = r
	}
	return reach, nil
}
