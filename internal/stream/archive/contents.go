package archive

import (
	"context"
	"maps"
	"slices"

	"danf/internal/base/packed"
	"danf/internal/stream/match"
	"danf/internal/stream/persist"
	"danf/news"
	"danf/storage"
)

// contents reads one segment, for one goroutine: from its values if they are [stored] here, and
// otherwise from the keeper of its [parcel]. It knows nothing of which records are dead.
type contents interface {
	find(context.Context, search) (*findings, error)
	// terms gives fn each label that some records have, with the places of those among them.
	terms(ctx context.Context, records []int, fn func(label []byte, places []int32)) error
	// records gives fn some records, which are in order, as the tail had them.
	records(ctx context.Context, records []int, fn func(data []byte)) error
}

type search struct {
	Queries []*match.Query
	// Tally asks for tones and sources too.
	Tally bool
}

type findings struct {
	Matched []packed.Bits // by query
	// Tones has, for each query, the sentiments towards the terms that it asks for.
	Tones   [][]tone
	Sources []byte
	Rows    rows // at least of those that match
}

type tone struct {
	Record    uint16
	Sentiment news.Sentiment
}

// any returns the records that match any query.
func (f *findings) any() packed.Bits {
	if len(f.Matched) == 0 {
		return nil
	}
	all := slices.Clone(f.Matched[0])
	for _, matched := range f.Matched[1:] {
		for w, word := range matched {
			all[w] |= word
		}
	}
	return all
}

// stored is the contents of a segment whose values are at hand. It keeps those that it has read.
type stored struct {
	*segment
	state  storage.Reader
	values map[string][]byte
	rows   rows
}

func (s *segment) in(state storage.Reader) *stored {
	return &stored{segment: s, state: state, values: map[string][]byte{}}
}

func (s *stored) value(name string) (value []byte, err error) {
	if value = s.values[name]; value == nil {
		value, err = s.get(s.state, name)
		s.values[name] = value
	}
	return value, err
}

func (s *stored) readRow(i int) (err error) {
	if page := i / pageRecords; s.rows[page] == nil {
		s.rows[page], err = s.get(s.state, rowsName(page))
	}
	return err
}

func (s *stored) find(_ context.Context, of search) (f *findings, err error) {
	f = new(findings)
	for _, q := range of.Queries {
		x := finder{stored: s}
		if of.Tally {
			x.wanted = maps.Collect(q.Patterns())
		}
		matched, err := q.Select(&x)
		if err != nil {
			return nil, err
		}
		f.Matched, f.Tones = append(f.Matched, matched), append(f.Tones, x.tones)
	}
	found := false
	for record := range f.any().All() {
		if err := s.readRow(int(record)); err != nil {
			return nil, err
		}
		found = true
	}
	if f.Rows = s.rows; found && of.Tally {
		f.Sources, err = s.value(sourcesName)
	}
	return f, err
}

// terms turns the index of terms about.
func (s *stored) terms(_ context.Context, records []int, fn func(label []byte, places []int32)) error {
	wanted := make([]int32, s.segment.records) // place in records, from 1
	for i, record := range records {
		wanted[record] = int32(i + 1)
	}
	var places []int32
	return s.scan(termsName, "", true, func(label []byte, uses postings) {
		places = places[:0]
		for record := range uses.all() {
			if place := wanted[record] - 1; place >= 0 {
				places = append(places, place)
			}
		}
		if len(places) > 0 {
			fn(label, places)
		}
	})
}

func (s *stored) records(_ context.Context, records []int, fn func(data []byte)) error {
	sources, err := s.value(sourcesName)
	u := unsealer{stored: s, sources: namesIn(sources)}
	var data []byte
	for i := 0; i < len(records) && err == nil; i++ {
		if data, err = u.append(data[:0], records[i]); err == nil {
			fn(data)
		}
	}
	return err
}

func namesIn(sources []byte) (names [][]byte) {
	for in := persist.NewReader(sources); in.More(); {
		names = append(names, in.Bytes())
	}
	return names
}
