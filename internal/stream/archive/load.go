package archive

import (
	"cmp"
	"context"
	"slices"
	"strings"
	"time"

	"golang.org/x/sync/errgroup"

	"danf/internal/stream/match"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
	"danf/news"
)

// Load returns the articles that refs point to, in their order.
func (r *Reader) Load(ctx context.Context, refs []Ref) ([]news.Document, error) {
	return r.load(ctx, refs, nil)
}

func (r *Reader) load(ctx context.Context, refs []Ref, opened map[*segment]*searcher) ([]news.Document, error) {
	places := map[*segment][]int{}
	for i, ref := range refs {
		places[ref.segment] = append(places[ref.segment], i)
	}
	documents := make([]news.Document, len(refs))
	var tasks errgroup.Group
	tasks.SetLimit(maxWave)
	for s, order := range places {
		slices.SortFunc(order, func(a, b int) int { return refs[a].record - refs[b].record })
		records := make([]int, len(order))
		for i, place := range order {
			records[i] = refs[place].record
		}
		tasks.Go(func() error {
			return cmp.Or(opened[s], r.open(s)).entries(ctx, records, func(e *window.Entry) {
				documents[order[0]], order = documentOf(e), order[1:]
			})
		})
	}
	return documents, tasks.Wait()
}

// Entries gives fn every document of a range as the window had it, in the order of arrival.
func (r *Reader) Entries(ctx context.Context, of Range, fn func(*window.Entry)) error {
	inOrder, in := *r, r.interval(of)
	inOrder.segments = slices.SortedFunc(slices.Values(r.segments), func(a, b *segment) int { return cmp.Compare(a.start, b.start) })
	return inOrder.search(ctx, searchFor(match.All()), &in, func(s *searcher) error { return s.entries(ctx, s.hits(), fn) })
}

// entries gives fn some documents, which are in order.
func (s *searcher) entries(ctx context.Context, records []int, fn func(*window.Entry)) error {
	var r record
	return s.contents.records(ctx, records, func(data []byte) {
		r.read(persist.NewReader(data))
		fn(r.entry())
	})
}

func (r *record) entry() *window.Entry {
	t := readText(r.text)
	e := &window.Entry{Key: r.id, Outlet: uint32(r.key ^ r.id), Node: r.copyKey, Headline: news.Headline{
		ID: string(t.id), Time: time.UnixMicro(r.time).Add(t.nanoseconds).UTC(),
		Title: string(t.title), URL: string(t.url), Source: string(r.source),
	}}
	for _, tag := range r.tags {
		label := readLabel(r.label(tag))
		name, _ := terms.NewName(label.term(), "") // it was not blank when it came
		name.ID = label.id
		e.Tags = append(e.Tags, window.Tag{Name: name, Sentiment: tag.sentiment})
	}
	return e
}

func (l label) term() news.Term {
	return news.Term{Name: strings.Join(strings.Fields(string(l.name)), " "), Kind: l.kind}
}

// documentOf puts each term where it would be read from again.
func documentOf(e *window.Entry) news.Document {
	d := news.Document{ID: e.ID, Time: e.Time, Title: e.Title, URL: e.URL, Source: e.Source}
	for _, tag := range e.Tags {
		switch t, plain := tag.Term, tag.Sentiment == 0; {
		case t.Kind == news.KindSentiment: // it follows from its entity
		case plain && t.Kind == news.KindConcept:
			d.Concepts = append(d.Concepts, t.Name)
		case plain && t.Kind == news.KindAuthor && d.Author == "":
			d.Author = t.Name
		case plain && t.Kind == news.KindSource && news.Fold(t.Name) == news.Fold(d.Source):
		default:
			d.Entities = append(d.Entities, news.Entity{Name: t.Name, Type: t.Kind, Sentiment: tag.Sentiment})
		}
	}
	return d
}
