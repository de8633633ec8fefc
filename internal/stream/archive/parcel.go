package archive

import (
	"bytes"
	"context"
	"encoding/binary"
	"encoding/gob"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"danf/internal/base/packed"
	"danf/internal/stream/persist"
	"danf/storage"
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

// A request is for one thing about the segment of a parcel. It and its answer are in gob.
type request struct {
	Parcel       Ticket
	Describe     bool
	Find         *search
	Terms, Whole []int // of these records
}

type answer struct {
	Gone        string // why there is no other
	Description []byte
	Dead        packed.Bits
	Findings    *findings
	// Data is the keys with a description. For terms it is each label, a count and the steps from
	// place to place, and for whole records those. Labels and records come after their lengths.
	Data []byte
}

func encode(message any) ([]byte, error) {
	var data bytes.Buffer
	err := gob.NewEncoder(&data).Encode(message)
	return data.Bytes(), err
}

func decode(data []byte, message any) error {
	return gob.NewDecoder(bytes.NewReader(data)).Decode(message)
}

func (p *parcel) consult(ctx context.Context, r request) (a answer, err error) {
	r.Parcel = p.ofRecords
	data, err := encode(r)
	if err == nil {
		data, err = p.depot.Consult(ctx, r.Parcel, data)
	}
	if err == nil {
		err = decode(data, &a)
	}
	if err == nil && a.Gone != "" {
		err = fmt.Errorf("%w (%s)", ErrGone, a.Gone)
	}
	return a, err
}

func (p *parcel) find(ctx context.Context, of search) (*findings, error) {
	a, err := p.consult(ctx, request{Find: &of})
	return a.Findings, err
}

func (p *parcel) terms(ctx context.Context, records []int, fn func(label []byte, places []int32)) error {
	a, err := p.consult(ctx, request{Terms: records})
	var places []int32
	for in := persist.NewReader(a.Data); in.More(); places = places[:0] {
		label, place := in.Bytes(), int32(0)
		for range min(in.Uvarint(), segmentRecords) {
			place += int32(in.Uvarint())
			places = append(places, place)
		}
		fn(label, places)
	}
	return err
}

func (p *parcel) records(ctx context.Context, records []int, fn func(data []byte)) error {
	a, err := p.consult(ctx, request{Whole: records})
	for in := persist.NewReader(a.Data); in.More(); {
		fn(in.Bytes())
	}
	return err
}

// Pack gives put each value of one process's state, but with parcels for its segments.
func Pack(ctx context.Context, state storage.Reader, to Vault, put func(key string, value []byte) error) error {
	segments, err := loadSegments(state, nil)
	for i := 0; i < len(segments) && err == nil; i++ {
		err = segments[i].in(state).pack(ctx, to, put)
	}
	if err != nil {
		return err
	}
	const valuesFrom, valuesEnd = Prefix + "0", Prefix + "1" // no stream has 2⁶⁰ records
	if err := state.Scan("", valuesFrom, put); err != nil {
		return err
	}
	return state.Scan(valuesEnd, "", put)
}

func (s *stored) pack(ctx context.Context, to Vault, put func(key string, value []byte) error) error {
	var t tail
	all := make([]int, s.segment.records)
	for i := range all {
		all[i] = i
	}
	err := s.records(ctx, all, func(data []byte) { t.add(func(dst []byte) []byte { return append(dst, data...) }) })
	keys, keysErr := s.value(keysName)
	if err := errors.Join(err, keysErr); err != nil {
		return err
	}
	for name, pieces := range map[string][][]byte{parcelName: wrap(t.runs), parcelKeysName: {keys}} {
		ticket, err := to.Deposit(ctx, pieces...)
		if err == nil {
			err = put(s.key(name), []byte(ticket))
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// Unpack undoes [Pack] for one value: it gives put those, in order, that one process has in its place.
func Unpack(ctx context.Context, from Vault, key string, value []byte, put func(key string, value []byte) error) error {
	if !HoldsTicket(key) {
		return put(key, value)
	}
	if !HoldsParcel(key) {
		return nil
	}
	s, err := unwrap(ctx, from, Ticket(value), 0)
	if err != nil {
		return fmt.Errorf("read %q: %w", key, err)
	}
	values := *s.unsaved.Load()
	for _, name := range slices.Sorted(maps.Keys(values)) {
		if err := put(strings.TrimSuffix(key, parcelName)+name, values[name]); err != nil {
			return err
		}
	}
	return nil
}
