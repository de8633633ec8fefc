package shard

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"

	"danf/internal/anf"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
)

func TestACounterComesBackInEachOfItsForms(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 0))
	for _, precision := range []int{4, 8, 11, 16} {
		l, forms := newLayout(precision), map[int]bool{}
		for _, c := range []struct{ seeds, values int }{{0, 1}, {2, 40}, {20 * l.registers, 9}, {l.registers, 40}} {
			want, got := l.counter(), l.counter()
			for range c.seeds {
				raise(want, anf.Seed{Register: uint16(random.IntN(l.registers)), Value: uint8(1 + random.IntN(c.values))})
			}
			in := persist.NewReader(l.append(nil, want, l.counter()))
			p := l.read(in)
			l.addTo(got, p)
			if forms[max(p.n, l.registers-1)] = true; !slices.Equal(got, want) || check(in) != nil {
				t.Errorf("precision %d, %+v: the counter differs", precision, c)
			}
		}
		if len(forms) != 3 {
			t.Errorf("precision %d: only the forms %v", precision, forms)
		}
	}
}

// echo is a board whose notes are the data itself.
type echo struct{}

func (echo) Post(_ context.Context, data []byte) ([]byte, error)    { return slices.Clone(data), nil }
func (echo) Collect(_ context.Context, note []byte) ([]byte, error) { return note, nil }

// orders returns those of some documents, each with the bridges 1 and 2 + its number.
func orders(seqs ...uint64) (data []byte) {
	l := newLayout(4)
	for _, seq := range seqs {
		doc := window.Doc{Seq: seq, Node: 2*seq + 1, Mentions: []window.Mention{{Term: 1, Bridge: true}, {Term: terms.Slot(2 + seq), Bridge: true}}}
		data = l.appendSeed(l.appendSeed(appendDoc(append(data, came), &doc), seedOf(1, 4)), seedOf(terms.ID(seq), 4))
	}
	return data
}

func TestADocumentThatHasMovedKeepsItsPlace(t *testing.T) {
	s := New(4, echo{})
	if err := s.Apply(orders(2, 4, 6, 8, 1, 7)); err != nil {
		t.Fatal(err)
	}
	var got []uint64
	for l := (&list{from: 9}); l.from > 0; {
		answer, err := s.Answer(t.Context(), appendNumber([]byte{askDocuments, 1, 1, byte(l.from)}, 2))
		if err != nil {
			t.Fatal(err)
		}
		n := l.extend([]*persist.Reader{persist.NewReader(answer)})
		for _, doc := range slices.Backward(l.docs[:n]) {
			got = append(got, doc.Seq)
		}
	}
	if want := []uint64{8, 7, 6, 4, 2, 1}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

// A question leaves the shard as it was, whether it makes sense or not.
func FuzzAnswer(f *testing.F) {
	for _, question := range [][]byte{
		{askDocuments, 1, 1, 9, 2}, {askBounds, 0, 3, 1}, {askSentiments, 2, 1, 9}, {askBridges, 1, 3, 1, 4}, {askCounts, 1, 3},
		{askTable, 0, 0}, {askTable, 0, 2, 1, 3}, {askCounters, 2, 1, 9, 4, 1, 1, 65, 0},
	} {
		f.Add(question)
	}
	s := New(4, echo{})
	if err := s.Apply(orders(1, 2, 3)); err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, question []byte) {
		first, err := s.Answer(t.Context(), question)
		if again, _ := s.Answer(t.Context(), question); err == nil && !slices.Equal(first, again) {
			t.Errorf("first %v, and then %v", first, again)
		}
	})
}
