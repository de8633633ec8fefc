package detect

import (
	"slices"
	"time"

	"danf/internal/budget"
	"danf/internal/journal"
	"danf/internal/terms"
	"danf/internal/watch"
	"danf/internal/window"
	"danf/news"
	"danf/topk"
)

const (
	// warmUp is how much of the stream is seen before the first alert.
	warmUp = 48 * time.Hour
	// maxBaselines bounds the tracker. At the bound it forgets the rarest quarter.
	maxBaselines = 1 << 20
	// chanceDays is how many days of pure chance the floor lets one alert through in.
	// horizons is how many scores a term gets in effect each day.
	horizons = 3
)

var chanceDays = topk.Tune("chance", 100)

// Detector turns the documents of each tick into alerts. One goroutine drives it;
// between its calls any number may use Change, Explain, Open and Stats.
type Detector struct {
	Env
	state
	tracker topk.Tracker
	view    topk.View
	rows    *journal.Journal // the tracker's terms, by slot

	marks   []mark       // by slot
	changed []terms.Slot // the terms marked as changed
	owners  map[terms.Slot]*story
	spread  spread
	lists   watchlists
	evicted int64
}

// state is the part of a detector that is stored as one record.
type state struct {
	Config    Config
	Now       int64 // end of the latest tick, in Unix seconds
	WarmUntil int64
	Started   bool
	Budget    budget.Budget
	Stories   []*story // the open ones, oldest first
	// Told holds the ids of the alerts of this tick, which may run again.
	Told []string
	// Explained holds the rising terms that were found to be part of a story.
	Explained map[terms.ID]explained
}

// mark is what the loop over a document's terms needs to know of each.
type mark uint8

const (
	markChanged mark = 1 << iota // it has a new mention and is yet to be scored
	markOwned                    // a story has it
)

// The tracker's keys are those of the watchlists, and then the terms' slots.
const firstTermKey = keysPerList * watch.MaxLists

func keyOf(s terms.Slot) uint32 { return uint32(s) + firstTermKey }

// Observe counts a document that has entered in the tick that ends at end.
func (d *Detector) Observe(end time.Time, doc window.Doc) {
	d.advance(end.Unix())
	if !doc.Copy {
		d.tracker.Count()
	}
	for len(d.marks) < d.Terms.Slots() {
		d.marks = append(d.marks, 0)
	}
	for _, m := range doc.Mentions {
		if d.marks[m.Term]&markOwned != 0 {
			d.owners[m.Term].addSource(d.sourceOf(doc))
		}
		if m.Counts {
			d.count(m.Term)
		}
	}
	d.observeLists(doc)
	if d.tracker.Len() > maxBaselines {
		before := d.tracker.Len()
		d.forget(maxBaselines * 3 / 4)
		d.evicted += int64(before - d.tracker.Len())
	}
}

func (d *Detector) count(s terms.Slot) {
	if d.tracker.Add(keyOf(s)) {
		d.Terms.Hold(s)
	}
	d.rows.Touch(int(s))
	d.markChanged(s)
}

func (d *Detector) markChanged(s terms.Slot) {
	if d.marks[s]&markChanged == 0 {
		d.marks[s] |= markChanged
		d.changed = append(d.changed, s)
	}
}

// Retract takes back a document that has left before its time.
func (d *Detector) Retract(doc window.Doc) {
	at := within(doc.Entered)
	if !doc.Copy {
		d.tracker.Uncount(at)
	}
	for _, m := range doc.Mentions {
		if m.Counts {
			d.tracker.Remove(keyOf(m.Term), at)
			d.rows.Touch(int(m.Term))
		}
		if s := d.owners[m.Term]; s != nil {
			s.Retracted = true
		}
	}
	d.retractFromLists(doc)
}

// Detect returns the alerts of the tick that ends at end. It may run again on the
// same tick after more documents.
func (d *Detector) Detect(end time.Time) ([]news.Alert, error) {
	d.advance(end.Unix())
	d.reloadLists()
	d.view = d.tracker.View()
	signals := d.checkSpread()
	var drafts []draft
	if d.warm() {
		drafts = d.review()
		drafts = append(drafts, d.group(append(signals, d.signals()...))...)
		drafts = append(drafts, d.detectLists()...)
	}
	for _, s := range d.changed {
		d.marks[s] &^= markChanged
	}
	d.changed, d.lists.changed = d.changed[:0], d.lists.changed[:0]
	for _, s := range d.Stories {
		s.Retracted = false
	}
	return d.publish(drafts)
}

func (d *Detector) warm() bool { return d.Started && d.Now > d.WarmUntil }

// within returns a moment inside the tick that ends at end.
func within(end int64) time.Time { return time.Unix(end-1, 0) }

// advance moves to the tick that ends at end.
func (d *Detector) advance(end int64) {
	if d.Started && end <= d.Now {
		return
	}
	d.warmUpTo(end)
	d.spread.noteTick(d, end)
	d.Started, d.Now, d.Told = true, end, d.Told[:0]
	if d.tracker.Advance(within(end)) {
		d.newDay()
	}
	d.reloadLists()
}

// warmUpTo keeps the warm-up's account, in which an outage does not count.
func (d *Detector) warmUpTo(end int64) {
	const day = 24 * 60 * 60
	switch gap := end - d.Now; {
	case !d.Started:
		d.WarmUntil = end - seconds(d.Tick) + seconds(warmUp)
		d.logWarmUp()
	case d.warm():
	case gap > day && d.Now+day < d.WarmUntil:
		d.WarmUntil += gap - day
		d.logWarmUp()
	}
}

func (d *Detector) logWarmUp() {
	d.Log.Info("warming up: learning what is usual, with no alerts yet", "until", time.Unix(d.WarmUntil, 0).UTC())
}

func (d *Detector) newDay() {
	d.forget(maxBaselines)
	d.rows.Rewrite()
	d.view = d.tracker.View()
	active := 0
	for key := range d.tracker.Keys() {
		if d.view.Recent(key) > 0 {
			active++
		}
	}
	d.Budget.Set(d.Config.AlertsPerDay, floor(active))
	if d.warm() {
		d.Budget.NewDay()
		d.lists.newDay()
	}
}

func (d *Detector) forget(limit int) {
	defer func() { // a slot that is let go must not be scored as the term that takes it
		d.changed = slices.DeleteFunc(d.changed, func(s terms.Slot) bool { return d.marks[s]&markChanged == 0 })
	}()
	d.tracker.Forget(limit, func(key uint32) {
		if key >= firstTermKey {
			s := terms.Slot(key - firstTermKey)
			d.rows.Delete(uint64(d.Terms.ID(s)))
			d.marks[s] &^= markChanged
			d.Terms.Release(s)
		}
	})
}

// sourceOf returns the identity of a document's source, or 0 if it has none.
func (d *Detector) sourceOf(doc window.Doc) terms.ID {
	for i := len(doc.Mentions) - 1; i >= 0; i-- { // it is among the last
		if s := doc.Mentions[i].Term; d.Terms.Kind(s) == news.KindSource {
			return d.Terms.ID(s)
		}
	}
	return 0
}

func seconds(d time.Duration) int64 { return int64(d / time.Second) }
