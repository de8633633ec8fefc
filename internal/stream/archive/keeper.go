package archive

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"os"
	"slices"
	"sync"
	"time"

	"danf/internal/stream/persist"
	"danf/storage"
)

// A Keeper seals, stores and searches the segments of some parcels, for an archive in another
// process. It makes any that it lacks from the vault, so its disk may be lost at any time. It is
// safe for concurrent use.
type Keeper struct {
	vault Vault
	store *storage.Store

	changing sync.Mutex // is held for a seal, so that they take the memory of one; and before mu
	mu       sync.Mutex
	held     map[uint64]*held // by the numbers of their tickets, which they have for starts
}

type held struct {
	*segment
	used time.Time
}

// OpenKeeper opens a keeper's directory, or with "" keeps all in memory. It empties one that is damaged.
func OpenKeeper(dir string, vault Vault) (*Keeper, error) {
	store, err := storage.Open(dir, storage.Options{})
	if errors.Is(err, storage.ErrDamaged) {
		if err = os.RemoveAll(dir); err == nil {
			store, err = storage.Open(dir, storage.Options{})
		}
	}
	if err != nil {
		return nil, err
	}
	k := &Keeper{vault: vault, store: store, held: map[uint64]*held{}}
	segments, err := loadSegments(store, nil)
	if err != nil {
		return nil, errors.Join(err, store.Close())
	}
	for _, s := range segments {
		k.held[s.start] = &held{s, time.Now()}
	}
	return k, nil
}

// Close closes its directory.
func (k *Keeper) Close() error { return k.store.Close() }

// Bytes returns the size of its segments.
func (k *Keeper) Bytes() (n int64) {
	k.mu.Lock()
	defer k.mu.Unlock()
	for _, h := range k.held {
		n += h.bytes
	}
	return n
}

// Answer answers a request from [Depot.Consult]. An error is this keeper's own, so another may do better.
func (k *Keeper) Answer(ctx context.Context, message []byte) ([]byte, error) {
	var r request
	if err := persist.Decode(message, &r); err != nil {
		return persist.Encode(answer{Gone: "the request makes no sense: " + err.Error()})
	}
	a, err := k.answer(ctx, &r)
	if errors.Is(err, storage.ErrDamaged) {
		if err = k.drop(func(h *held) bool { return h.start == r.Parcel.number() }); err == nil {
			a, err = k.answer(ctx, &r)
		}
	}
	switch {
	case errors.Is(err, ErrGone):
		return persist.Encode(answer{Gone: err.Error()})
	case err != nil:
		return nil, fmt.Errorf("keep a part of the archive: %w", err)
	}
	return persist.Encode(a)
}

func (k *Keeper) answer(ctx context.Context, r *request) (a answer, err error) {
	s, err := k.hold(ctx, r.Parcel)
	if err != nil {
		return a, err
	}
	switch c := s.in(k.store); {
	case r.Describe:
		a.Description, a.Dead = s.describe(), s.dead
		a.Data, err = c.value(keysName)
	case r.Find != nil:
		if a.Findings, err = c.find(ctx, *r.Find); err == nil {
			a.Findings.Rows = a.Findings.Rows.only(a.Findings.any())
		}
	case r.Terms != nil:
		err = c.terms(ctx, r.Terms, func(label []byte, places []int32) {
			a.Data = binary.AppendUvarint(persist.AppendBytes(a.Data, label), uint64(len(places)))
			last := int32(0)
			for _, place := range places {
				a.Data, last = binary.AppendUvarint(a.Data, uint64(place-last)), place
			}
		})
	default:
		err = c.records(ctx, r.Whole, func(data []byte) { a.Data = persist.AppendBytes(a.Data, data) })
	}
	return a, err
}

// use returns the segment of a parcel, if it is held.
func (k *Keeper) use(parcel Ticket) *segment {
	k.mu.Lock()
	defer k.mu.Unlock()
	h := k.held[parcel.number()]
	if h == nil {
		return nil
	}
	h.used = time.Now()
	return h.segment
}

// hold is use, after a seal if that is needed.
func (k *Keeper) hold(ctx context.Context, parcel Ticket) (*segment, error) {
	if s := k.use(parcel); s != nil {
		return s, nil
	}
	k.changing.Lock()
	defer k.changing.Unlock()
	if s := k.use(parcel); s != nil {
		return s, nil
	}
	s, err := unwrap(ctx, k.vault, parcel, parcel.number())
	if err != nil {
		return nil, err
	}
	b := k.store.Batch()
	s.save(b)
	if err := b.Commit(); err != nil {
		return nil, err
	}
	s.unsaved.Store(nil)
	k.mu.Lock()
	defer k.mu.Unlock()
	k.held[s.start] = &held{s, time.Now()}
	return s, nil
}

func (k *Keeper) drop(unwanted func(*held) bool) error {
	k.changing.Lock()
	defer k.changing.Unlock()
	b := k.store.Batch()
	k.mu.Lock()
	for number, h := range k.held {
		if unwanted(h) {
			h.delete(b)
			delete(k.held, number)
		}
	}
	k.mu.Unlock()
	return b.Commit()
}

// Tend takes one step towards holding just some parcels: it seals the last that it lacks, and
// deletes the others that have been neither wanted nor used since a time. It returns how many it
// still lacks. One that is gone from the vault is passed over, since it has left the archive.
func (k *Keeper) Tend(ctx context.Context, wanted []Ticket, since time.Time) (lacking int, err error) {
	missing := slices.DeleteFunc(slices.Clone(wanted), func(t Ticket) bool { return k.use(t) != nil })
	if err := k.drop(func(h *held) bool { return h.used.Before(since) }); err != nil {
		return len(missing), err
	}
	for i, parcel := range slices.Backward(missing) {
		if _, err := k.hold(ctx, parcel); !errors.Is(err, ErrGone) {
			return i, err
		}
	}
	return 0, nil
}
