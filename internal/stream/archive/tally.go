package archive

import (
	"context"
	"math"

	"danf/internal/base/packed"
	"danf/internal/stream/history"
	"danf/internal/stream/match"
	"danf/internal/stream/neighbours"
	"danf/news"
)

// Tally counts the articles that match a query.
type Tally struct {
	Days    map[history.Date]Count
	Sources map[string]int // articles, by their source as they spelled it
}

// Count is a day of a Tally.
type Count struct {
	Mentions int // with all copies of an article as one
	Copies   int
	// Sentiment counts the articles by their tone towards a term that the query asks for.
	Sentiment neighbours.Tone
}

// Tally counts the articles that match each query. It reads each segment once, and looks
// for the copies of an article once, however many of the queries match it.
func (r *Reader) Tally(ctx context.Context, queries []*match.Query, of Range) ([]Tally, error) {
	t, in := tallier{tallies: make([]Tally, len(queries)), days: map[history.Date]*tallyDay{}}, r.interval(of)
	for i := range queries {
		t.tallies[i] = Tally{map[history.Date]Count{}, map[string]int{}}
	}
	err := r.search(ctx, search{Queries: queries, Tally: true}, &in, func(s *searcher) error {
		t.finishAfter(dayOf(s.last))
		t.add(s)
		return nil
	})
	t.finishAfter(math.MinInt32)
	return t.tallies, err
}

// tallier numbers the articles of each day for its tallies.
type tallier struct {
	tallies []Tally
	days    map[history.Date]*tallyDay // that a segment yet to be read may add to
	spare   []packed.Table

	// By record, of the segment in hand:
	articles []numbered
	tones    []news.Sentiment
}

type tallyDay struct {
	numbers packed.Table // of its articles, by copy key
	counts  []dayCount   // by query
}

type dayCount struct {
	Count
	counted packed.Bits // the articles, by number
}

type numbered struct {
	day    *tallyDay
	number uint32
}

func (t *tallier) add(s *searcher) {
	t.number(s)
	t.tones = packed.Extend(t.tones, s.records)
	sources := namesIn(s.Sources)
	for i, matched := range s.Matched {
		clear(t.tones)
		for _, found := range s.Tones[i] {
			// Of two tones in one article the worse counts, which is the lower.
			if was := &t.tones[found.Record]; *was == 0 || found.Sentiment < *was {
				*was = found.Sentiment
			}
		}
		for w := range matched {
			matched[w] &= s.live[w]
		}
		bySource := make([]int, len(sources))
		for record := range matched.All() {
			a := t.articles[record]
			a.day.counts[i].add(a.number, t.tones[record])
			bySource[s.Rows.at(int(record)).source()]++
		}
		for source, n := range bySource {
			if n > 0 && len(sources[source]) > 0 {
				t.tallies[i].Sources[string(sources[source])] += n
			}
		}
	}
}

// number gives the copies of an article within a day one number.
func (t *tallier) number(s *searcher) {
	t.articles = packed.Extend(t.articles, s.records)
	var day *tallyDay
	var date history.Date
	for record := range s.live.All() {
		r := s.Rows.at(int(record))
		if d := dayOf(r.time()); day == nil || d != date {
			day, date = t.open(d), d
		}
		number, known := day.numbers.Get(r.copyKey())
		if !known {
			number = uint32(day.numbers.Len())
			day.numbers.Put(r.copyKey(), number)
		}
		t.articles[record] = numbered{day, number}
	}
}

func (t *tallier) open(date history.Date) *tallyDay {
	if t.days[date] == nil {
		day := &tallyDay{counts: make([]dayCount, len(t.tallies))}
		if last := len(t.spare) - 1; last >= 0 {
			day.numbers, t.spare = t.spare[last], t.spare[:last]
			day.numbers.Clear()
		}
		t.days[date] = day
	}
	return t.days[date]
}

func (t *tallier) finishAfter(last history.Date) {
	for date, day := range t.days {
		if date <= last {
			continue
		}
		for i, count := range day.counts {
			if count.Copies > 0 {
				t.tallies[i].Days[date] = count.Count
			}
		}
		t.spare = append(t.spare, day.numbers) // growing one takes longer than filling it
		delete(t.days, date)
	}
}

func (c *dayCount) add(article uint32, tone news.Sentiment) {
	c.Mentions += packed.Count(!c.counted.Has(article))
	c.counted.Add(article)
	c.Copies++
	c.Sentiment.Add(tone)
}
