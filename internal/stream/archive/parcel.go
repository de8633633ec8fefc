package archive

import (
	"context"
	"encoding/binary"
	"strings"

	"github.com/cespare/xxhash/v2"

	"danf/internal/stream/persist"
)

// A Ticket is what a [Vault] gives for some bytes. Other bytes get another.
type Ticket string

// Shard returns which of so many keeps the segment of a parcel.
func (t Ticket) Shard(of int) int { return int(t.number() % uint64(of)) }

func (t Ticket) number() uint64 { return xxhash.Sum64String(string(t)) }

// A Vault keeps bytes where any process can fetch them, for as long as a state has their ticket.
// It must be safe for concurrent use.
type Vault interface {
	// Deposit takes some pieces, joined.
	Deposit(ctx context.Context, pieces ...[]byte) (Ticket, error)
	// Fetch fails with [ErrGone] once they have been deleted.
	Fetch(context.Context, Ticket) ([]byte, error)
}

// A Depot is a vault, and a [Keeper] for each of some shards. Its calls also end when it does.
type Depot interface {
	Vault
	// Consult returns the answer of the keeper of a parcel.
	Consult(ctx context.Context, parcel Ticket, request []byte) ([]byte, error)
}

// A parcel stands for a segment that is kept elsewhere. In place of the values, the state has
// two tickets: for the records, from which any keeper can seal it, and for the keys, so that
// sweeps wait for no keeper. The records come after their number, a uvarint.
type parcel struct {
	depot             Depot
	ofRecords, ofKeys Ticket
}

const (
	parcelName     = "parcel"
	parcelKeysName = "parcel-keys"
)

// HoldsTicket reports whether the value of a key is a [Ticket].
func HoldsTicket(key string) bool {
	return HoldsParcel(key) || strings.HasPrefix(key, Prefix) && strings.HasSuffix(key, "/"+parcelKeysName)
}

// HoldsParcel reports whether that is one for a [Keeper]. Later segments have greater keys.
func HoldsParcel(key string) bool {
	return strings.HasPrefix(key, Prefix) && strings.HasSuffix(key, "/"+parcelName)
}

func wrap(runs []run) [][]byte {
	pieces, records := [][]byte{nil}, 0
	for _, r := range runs {
		pieces, records = append(pieces, r.data), records+r.records
	}
	pieces[0] = binary.AppendUvarint(nil, uint64(records))
	return pieces
}

// unwrap fetches a parcel's records, and seals them as the segment with a number.
func unwrap(ctx context.Context, from Vault, t Ticket, start uint64) (*segment, error) {
	data, err := from.Fetch(ctx, t)
	if err != nil {
		return nil, err
	}
	in := persist.NewReader(data)
	return seal([]run{{start: start, records: int(in.Uvarint()), data: in.Rest()}}), nil
}

// dispatch is seal by a keeper.
func dispatch(to Depot, runs []run) (*segment, error) {
	ctx, p := context.Background(), &parcel{depot: to}
	var err error
	if p.ofRecords, err = to.Deposit(ctx, wrap(runs)...); err != nil {
		return nil, err
	}
	a, err := p.consult(ctx, request{Describe: true})
	if err != nil {
		return nil, err
	}
	s, err := readSegment(runs[0].start, a.Description)
	if err != nil {
		return nil, err
	}
	s.dead, s.parcel = a.Dead, p
	p.ofKeys, err = to.Deposit(ctx, a.Data)
	return s, err
}
