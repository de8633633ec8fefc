package archive

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"slices"

	"danf/internal/base/packed"
	"danf/internal/stream/history"
	"danf/internal/stream/match"
	"danf/internal/stream/terms"
	"danf/news"
)

// maxTerms bounds a Lexicon, at about 300 MB.
const maxTerms = 4_000_000

// ErrTooManyTerms is the error for a range with more terms than a Lexicon takes.
var ErrTooManyTerms = fmt.Errorf("the range has over %d different terms", maxTerms)

// Lexicon numbers the terms that a reader has met. The zero value is empty. The numbers
// depend on how the archive is cut up, so they must not reach a result.
type Lexicon struct {
	Terms   []Term
	numbers packed.Table
}

// Term is an entry of a Lexicon, in a spelling that documents often used.
type Term struct {
	ID terms.ID
	news.Term
	uses int32 // of that spelling, in one segment
}

// Number returns the place of a term in Terms.
func (x *Lexicon) Number(id terms.ID) (int32, bool) {
	n, found := x.numbers.Get(uint64(id))
	return int32(n), found
}

// Compare orders two terms by kind and name.
func (x *Lexicon) Compare(a, b int32) int {
	return cmp.Or(x.Terms[a].Compare(x.Terms[b].Term), cmp.Compare(x.Terms[a].ID, x.Terms[b].ID))
}

// Enter returns the number of a term, which it adds if it is new.
func (x *Lexicon) Enter(id terms.ID, t news.Term) int32 {
	n, found := x.Number(id)
	if !found {
		n = int32(len(x.Terms))
		x.Terms = append(x.Terms, Term{ID: id, Term: t})
		x.numbers.Put(uint64(id), uint32(n))
	}
	return n
}

func (x *Lexicon) spelled(l label, uses int32) int32 {
	n := x.Enter(l.id, news.Term{})
	if t := &x.Terms[n]; uses > t.uses {
		if t.uses = uses; t.Name != string(l.name) {
			t.Term = l.term()
		}
	}
	return n
}

// Mention is all the copies of an article within one UTC day.
type Mention struct {
	Day     history.Date
	Article Ref // the earliest copy
	Copies  int
	Terms   []Use // of any of the copies, each once
}

// Use is a term of a Mention, and how many of the copies have it.
type Use struct{ Term, Copies int32 }

// Mentions gives fn the mentions that match q, a day at a time from the newest.
// Their terms are numbered by lexicon, and valid during the call.
func (r *Reader) Mentions(ctx context.Context, q *match.Query, of Range, lexicon *Lexicon, fn func(*Mention)) error {
	in, days := r.interval(of), openDays{articles: map[history.Date][]article{}, fn: fn}
	err := r.search(ctx, searchFor(q), &in, func(s *searcher) error {
		days.finishAfter(dayOf(s.last))
		hits := s.hits()
		termsOf, err := s.termsOf(ctx, hits, lexicon)
		for i, record := range hits[:len(termsOf)] {
			date := dayOf(s.Rows.at(record).time())
			days.articles[date] = append(days.articles[date], article{s.Rows.at(record).copyKey(), s.place(record), termsOf[i]})
		}
		return err
	})
	if err == nil {
		days.finishAfter(math.MinInt32)
	}
	return err
}

// termsOf returns the terms of each of some records.
func (s *searcher) termsOf(ctx context.Context, records []int, lexicon *Lexicon) ([][]int32, error) {
	var places, numbers []int32
	sizes := make([]int, len(records))
	err := s.contents.terms(ctx, records, func(label []byte, having []int32) {
		number := lexicon.spelled(readLabel(label), int32(len(having)))
		for _, place := range having {
			places, numbers = append(places, place), append(numbers, number)
			sizes[place]++
		}
	})
	if err != nil {
		return nil, err
	}
	if len(lexicon.Terms) > maxTerms {
		return nil, ErrTooManyTerms
	}
	lists, room := make([][]int32, len(records)), make([]int32, len(numbers))
	for i, size := range sizes {
		lists[i], room = room[:0:size], room[size:]
	}
	for i, place := range places {
		lists[place] = append(lists[place], numbers[i])
	}
	return lists, nil
}

type article struct {
	copyKey uint64
	placed
	terms []int32
}

// openDays holds the articles of the days that a segment yet to be read may add to.
type openDays struct {
	articles map[history.Date][]article
	fn       func(*Mention)
	mention  Mention
	terms    []int32 // scratch
}

func (o *openDays) finishAfter(last history.Date) {
	for _, date := range slices.Backward(slices.Sorted(maps.Keys(o.articles))) {
		if date <= last {
			break
		}
		articles := o.articles[date]
		delete(o.articles, date)
		slices.SortFunc(articles, func(a, b article) int {
			if a.copyKey != b.copyKey {
				return cmp.Compare(a.copyKey, b.copyKey)
			}
			return b.compare(a.Cursor)
		})
		for len(articles) > 0 {
			n := 1
			for n < len(articles) && articles[n].copyKey == articles[0].copyKey {
				n++
			}
			o.fn(o.unite(date, articles[:n]))
			articles = articles[n:]
		}
	}
}

func (o *openDays) unite(date history.Date, copies []article) *Mention {
	all := copies[0].terms
	if len(copies) > 1 {
		o.terms = o.terms[:0]
		for _, c := range copies {
			o.terms = append(o.terms, c.terms...)
		}
		slices.Sort(o.terms)
		all = o.terms
	}
	uses := o.mention.Terms[:0]
	for i, term := range all {
		if i == 0 || term != all[i-1] {
			uses = append(uses, Use{Term: term})
		}
		uses[len(uses)-1].Copies++
	}
	o.mention = Mention{date, copies[0].Ref, len(copies), uses}
	return &o.mention
}
