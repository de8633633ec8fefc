package archive

import (
	"fmt"
	"sync"
	"time"

	"danf/internal/stream/persist"
	"danf/internal/stream/window"
	"danf/storage"
)

// Prefix starts every key of the archive. A state without them is one from before it.
const Prefix = "a/"

const headKey = "a/head"

// storedHead is there only while the archive is on and has every document of the window.
type storedHead struct {
	Retention  time.Duration
	Size       int64
	Since, Cut time.Time
	Missed     bool
	Floor      time.Time
	Unswept    int
	TailStart  uint64
	Settled    time.Time
}

// Past is the stream that a state has seen so far.
type Past struct {
	Now    time.Time     // zero if there is none
	Length time.Duration // of the window
	// Window gives add the documents of the window, oldest first, and returns the time
	// from which they are all that came. A state with no archive starts from them.
	Window func(add func(*window.Entry)) (from time.Time, err error)
}

// Load returns the archive stored in state, or else a new one. Nothing is stored before
// Save, so a state is never left with part of its window archived. The archive goes on
// reading from state, which must show each batch once committed. With a depot, the state
// must be one that [Pack] would give.
func Load(state storage.Reader, depot Depot, cfg Config, past Past) (*Archive, error) {
	a, found, err := load(state, depot, past.Now)
	if err != nil {
		return nil, err
	}
	a.cfg = cfg
	switch {
	case cfg.Size == 0:
		a.tail.cut()
		a.shelf, a.times = shelf{}, times{}
		a.summarise()
	case found:
		a.shelve(a.tail.bytes >= cfg.segmentBytes()) // the bounds may be new
	case !past.Now.IsZero():
		err = a.startFrom(past)
	}
	return a, err
}

// Inspect returns the stored archive to read, with the settings that it was written with.
// If the state is from before there were archives, the first reader fills one from the window.
func Inspect(state storage.Reader, past Past) (*Archive, error) {
	a, found, err := load(state, nil, past.Now)
	if err != nil || found {
		return a, err
	}
	off, err := state.Get(offKey)
	if err != nil || off != nil {
		return a, err
	}
	a.cfg = Config{Size: 1 << 62}
	if past.Now.IsZero() {
		return a, nil
	}
	// Until then its extent is that of a whole window.
	a.behind, a.times.since, a.times.missed = true, past.Now.Add(-past.Length), true
	a.catchUp = sync.OnceValue(func() error {
		a.behind = false
		return a.startFrom(past)
	})
	return a, nil
}

// offKey is there, in place of the head, while the archive is off.
const offKey = "a/off"

func load(state storage.Reader, depot Depot, now time.Time) (a *Archive, found bool, err error) {
	var h storedHead
	if found, err = persist.Get(state, headKey, &h); err != nil {
		return nil, false, err
	}
	a = &Archive{
		cfg: Config{h.Retention, h.Size}, state: state, depot: depot, tail: tail{start: h.TailStart},
		times: times{now: now, since: h.Since.UTC(), missed: h.Missed, cut: h.Cut.UTC(), settled: h.Settled.UTC()},
	}
	if a.stored, err = loadSegments(state, depot); err != nil {
		return nil, false, err
	}
	a.shelf = shelf{a.stored, h.Unswept, h.Floor.UTC()}
	a.summarise()
	return a, found, a.tail.load(state)
}

func (a *Archive) startFrom(past Past) error {
	a.times.cut = past.Now
	from, err := past.Window(a.Add)
	if err != nil {
		return fmt.Errorf("start the archive from the window: %w", err)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.times.since, a.times.missed = from, true
	return nil
}

// Save adds to b what has changed since the last save. b must be committed before the
// archive is next written or saved.
func (a *Archive) Save(b *storage.Batch) error {
	if a.behind {
		return nil // the next Load starts it from the window
	}
	a.forgetSaved()
	a.shelving.Lock()
	defer a.shelving.Unlock()
	if a.failure != nil {
		return fmt.Errorf("keep the archive: %w", a.failure)
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.shelf.save(b, a.stored)
	a.tail.save(b)
	a.stored, a.justSaved, a.unsaved = a.shelf.segments, true, 0
	if a.cfg.Size == 0 {
		b.Delete(headKey)
		b.Put(offKey, nil)
		return nil
	}
	b.Delete(offKey)
	t := a.times
	return persist.Put(b, headKey, storedHead{a.cfg.Retention, a.cfg.Size, t.since, t.cut, t.missed, a.shelf.floor, a.shelf.unswept, a.tail.start, t.settled})
}

// forgetSaved frees the values that the last save wrote.
func (a *Archive) forgetSaved() {
	for _, s := range a.stored {
		s.unsaved.Store(nil)
	}
	a.justSaved = false
}
