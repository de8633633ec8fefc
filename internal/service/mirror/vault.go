package mirror

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"

	"github.com/cespare/xxhash/v2"

	"danf/internal/kafka/partlog"
	"danf/internal/stream/archive"
	"danf/internal/stream/persist"
)

// A ticket is the place of a whole message, outside the partition of the values, with a hash
// of it for its start. So no other group's, and no former topic's, is the same.

func (p place) ticket() archive.Ticket { return archive.Ticket(p.append(nil)) }

func placeOf(t archive.Ticket) place { return readPlace(persist.NewReader([]byte(t))) }

func hashOf(pieces ...[]byte) int {
	hash := xxhash.New()
	for _, piece := range pieces {
		_, _ = hash.Write(piece) // it cannot fail
	}
	return int(hash.Sum64() >> 33)
}

// Deposit implements [archive.Vault]. The ticket must be in the next commit, or the data may be trimmed.
func (t Topics) Deposit(ctx context.Context, pieces ...[]byte) (_ archive.Ticket, err error) {
	p := place{start: hashOf(pieces...)}
	p.partition = 1 + p.start%(partitions-1)
	p.offset, err = t.Values.Append(ctx, p.partition, pieces...)
	return p.ticket(), err
}

// Fetch implements [archive.Vault].
func (t Topics) Fetch(ctx context.Context, ticket archive.Ticket) ([]byte, error) {
	p := placeOf(ticket)
	data, err := t.Values.At(ctx, p.partition, p.offset)
	if errors.Is(err, partlog.ErrGone) || err == nil && hashOf(data) != p.start {
		return nil, fmt.Errorf("%w: partition %d of the topic of values has lost offset %d", archive.ErrGone, p.partition, p.offset)
	}
	return data, err
}

// Inventory follows the commit log for the parcels of the archive. It is for one goroutine.
type Inventory struct {
	commits *partlog.Log
	reader  *partlog.Reader
	*catalogue
}

// NewInventory returns one that has read nothing yet.
func NewInventory(t Topics) *Inventory { return &Inventory{commits: t.Commits} }

// Parcels returns those of the last commit, the oldest first.
func (v *Inventory) Parcels(ctx context.Context) (tickets []archive.Ticket, err error) {
	if err = v.catchUp(ctx); errors.Is(err, partlog.ErrGone) { // it was trimmed meanwhile
		v.reader = nil
		err = v.catchUp(ctx)
	}
	if err != nil {
		return nil, err
	}
	for _, key := range slices.Sorted(maps.Keys(v.places)) {
		tickets = append(tickets, v.places[key].ticket())
	}
	return tickets, nil
}

func (v *Inventory) catchUp(ctx context.Context) error {
	if v.reader == nil {
		first, err := v.commits.First(ctx, 0)
		if err != nil {
			return err
		}
		v.reader, v.catalogue = v.commits.Reader(0, first), newCatalogue()
	}
	end, err := v.commits.End(ctx, 0)
	for err == nil {
		var offset int64
		var m *manifest
		if offset, m, err = read(ctx, v.reader, end); err == nil {
			m.values = slices.DeleteFunc(m.values, func(v value) bool { return !archive.HoldsParcel(v.key) })
			v.apply(offset, m)
		}
	}
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}
