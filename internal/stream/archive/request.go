package archive

import (
	"context"
	"fmt"

	"danf/internal/base/packed"
	"danf/internal/stream/persist"
)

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

func (p *parcel) consult(ctx context.Context, r request) (a answer, err error) {
	r.Parcel = p.ofRecords
	data, err := persist.Encode(r)
	if err == nil {
		data, err = p.depot.Consult(ctx, r.Parcel, data)
	}
	if err == nil {
		err = persist.Decode(data, &a)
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
