package archive

import (
	"sync"
	"sync/atomic"
	"time"

	"danf/internal/stream/window"
	"danf/storage"
)

// Archive is written by one goroutine. Extent and Reader may be called from any.
type Archive struct {
	cfg   Config
	state storage.Reader
	depot Depot // nil if the segments are in the state

	// shelving is held for as long as a tail is being sealed and shelved, by the
	// goroutine that does it. It is taken before mu.
	shelving sync.Mutex
	shelf    shelf
	failure  error // of that work

	mu    sync.Mutex
	tail  tail
	times times

	stored    []*segment // as of the last save
	justSaved bool
	unsaved   int // bytes of the records since the last save
	sealed    atomic.Pointer[shelfSummary]

	recentSegments, recentRuns recentMemo
	catchUp                    func() error // see [Inspect]
	behind                     bool         // catchUp has yet to run
}

// times places the archive on the stream's clock.
type times struct {
	now    time.Time
	since  time.Time // it has been given every document from then on; zero before the first
	missed bool      // the stream had documents before since
	cut    time.Time // when the tail began
	// settled is where the clock was before it came to its present day. Documents are
	// deleted by that, so that a jump to a wrong date can be rewound with nothing lost.
	settled time.Time
}

type shelfSummary struct {
	documents int
	bytes     int64
	floor     time.Time
}

// Extent is what the archive holds.
type Extent struct {
	// Off says that it keeps nothing.
	Off bool
	// From is the time from which it has every document. It is zero before the first.
	From time.Time
	// Trimmed says that the stream had documents before From, which are not kept.
	Trimmed bool
	// Documents may include some that were lately replaced or retracted.
	Documents int
	Bytes     int64

	floor time.Time // nothing before it is shown
}

// Extent returns what the archive holds, without waiting for a seal.
func (a *Archive) Extent() Extent {
	a.mu.Lock()
	defer a.mu.Unlock()
	sealed := a.sealed.Load()
	floor := latest(sealed.floor, a.cfg.cutoff(a.times.now))
	return Extent{
		Off: a.cfg.Size == 0, From: latest(a.times.since, floor), Trimmed: a.times.missed || floor.After(a.times.since),
		Documents: sealed.documents + a.tail.records, Bytes: sealed.bytes + int64(a.tail.bytes), floor: floor,
	}
}

// Add keeps a document, in place of any with its key.
func (a *Archive) Add(e *window.Entry) {
	a.add(func(dst []byte) []byte { return appendDocument(dst, e) })
}

// Retract withdraws the documents whose id has this [window.Key].
func (a *Archive) Retract(id uint64) {
	a.add(func(dst []byte) []byte { return appendRetraction(dst, id) })
}

func (a *Archive) add(write func(dst []byte) []byte) {
	if a.cfg.Size == 0 || a.behind {
		return
	}
	a.mu.Lock()
	before := a.tail.bytes
	a.tail.add(write)
	a.unsaved += a.tail.bytes - before
	a.mu.Unlock()
	if a.tail.records >= segmentRecords || a.tail.bytes >= a.cfg.segmentBytes() {
		a.shelve(true)
	}
}

// Advance tells the archive that the clock is at now, before a tick's documents.
func (a *Archive) Advance(now time.Time) {
	a.mu.Lock()
	before := a.times.now
	a.times.now = now
	if a.times.since.IsZero() {
		a.times.since = now.Add(-time.Second).Truncate(day)
	}
	if a.tail.records == 0 {
		a.times.cut = now
	}
	newDay := !now.Truncate(day).Equal(before.Truncate(day))
	if newDay {
		a.times.settled = before
	}
	a.mu.Unlock()
	if a.justSaved {
		a.forgetSaved()
	}
	if a.cfg.Size > 0 && !a.behind && newDay {
		a.shelve(now.Sub(a.times.cut) > a.cfg.segmentTime())
	}
}

// Unsaved returns about how many bytes are in memory only until the next Save.
func (a *Archive) Unsaved() int { return a.unsaved }

// Rewind tells the archive that the clock has been set back. It keeps every document.
func (a *Archive) Rewind(to time.Time) {
	a.mu.Lock()
	defer a.mu.Unlock()
	for _, t := range []*time.Time{&a.times.now, &a.times.since, &a.times.cut, &a.times.settled} {
		if t.After(to) {
			*t = to
		}
	}
}

// shelve starts to bring the shelf within its bounds, after adding the tail to it if cut
// is set. It waits for the last such work, so at most two tails are in memory.
func (a *Archive) shelve(cut bool) {
	a.shelving.Lock()
	a.mu.Lock()
	var runs []run
	if cut {
		runs, a.times.cut = a.tail.cut(), a.times.now
	}
	cutoff := a.cfg.cutoff(a.times.settled)
	a.mu.Unlock()
	go func() {
		defer a.shelving.Unlock()
		if len(runs) > 0 && a.failure == nil {
			a.failure = a.sealAndShelve(runs)
		}
		if a.failure == nil {
			a.failure = a.shelf.tidy(a.state, cutoff, a.cfg.Size-int64(a.cfg.segmentBytes()))
		}
		a.summarise()
	}()
}

func (a *Archive) sealAndShelve(runs []run) error {
	if a.depot == nil {
		a.shelf.add(seal(runs))
		return nil
	}
	s, err := dispatch(a.depot, runs)
	if err == nil {
		a.shelf.add(s)
	}
	return err
}

func (a *Archive) summarise() {
	sum := shelfSummary{floor: a.shelf.floor}
	for _, s := range a.shelf.segments {
		sum.documents += s.documents()
		sum.bytes += s.bytes
	}
	a.sealed.Store(&sum)
}
