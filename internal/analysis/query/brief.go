package query

import (
	"cmp"
	"context"
	"slices"

	"danf/internal/analysis/corpus"
	"danf/internal/base/packed"
	"danf/internal/stream/match"
	"danf/internal/stream/terms"
	"danf/news"
)

// How much a briefing has.
const (
	briefStories      = 8
	briefRisers       = 8
	briefTopics       = 8
	briefTopicTerms   = 10
	briefVoiceTerms   = 16
	briefVoiceReading = 4
	briefVoiceStories = 3
	briefRiserWith    = 3

	storyTerms      = 5 // that tell a story's articles
	riserCandidates = 100
	leastRise       = 2.5 // of change, below which a rise may well be chance
)

// BriefRequest asks for a briefing, by default on 7 days and all the state's watchlists.
type BriefRequest struct {
	Span
	Rivals
	Title string
}

func (r *BriefRequest) fields() fields { return r.Span.with(r.Rivals.with(fields{"title": &r.Title})) }

// Check fills in the defaults, and reports what is out of range.
func (r *BriefRequest) Check() error {
	r.Title = cmp.Or(r.Title, "News briefing")
	return cmp.Or(r.check(), within("the length of the title", len(r.Title), 0, 200))
}

// Brief is the answer to a [BriefRequest].
type Brief struct {
	Title string `json:"title"`
	Range Range  `json:"range"`
	// Before is the period that it is compared with, if any of that is kept.
	Before *Range `json:"before,omitempty"`
	// All is the coverage of every article.
	All     Voice          `json:"all"`
	Voices  []Coverage     `json:"voices"`
	Stories []Story        `json:"stories"` // the biggest first
	Risers  []Riser        `json:"risers"`
	Topics  []corpus.Topic `json:"topics"`
}

// Coverage is a voice, with what it was about.
type Coverage struct {
	Voice
	corpus.Digest
	Stories []Story `json:"stories"` // of a watchlist
}

// Riser is a term that was mentioned far more than in the period before.
type Riser struct {
	corpus.Term
	Before *int `json:"mentions_before,omitempty"` // nil if that is not all kept
	// With is other risers that are mostly in its articles.
	With     []news.Term   `json:"with"`
	Document news.Document `json:"document"`
}

// Brief implements [Service].
func (l *Local) Brief(ctx context.Context, r BriefRequest) (b Brief, err error) {
	if err := r.Check(); err != nil {
		return Brief{}, err
	}
	subjects, err := l.subjects(r.Rivals)
	if err != nil {
		return Brief{}, err
	}
	err = l.inPeriod(ctx, l.ranges, r.Span, 7*day, func(p *period) error {
		if len(subjects) > maxVoices {
			p.note("only the first %d of the %d watchlists are in it; name those that you want", maxVoices, len(subjects))
			subjects = subjects[:maxVoices]
		}
		c, err := l.corpus(ctx, p)
		if err != nil {
			return err
		}
		w := briefer{local: l, period: p, corpus: c, Brief: &b}
		for _, write := range []func(context.Context) error{w.stories, w.risers, w.topics} {
			if err := write(ctx); err != nil {
				return err
			}
		}
		b.Title, b.Range = r.Title, p.Range
		return w.voices(ctx, subjects)
	})
	return b, err
}

// briefer fills in a briefing.
type briefer struct {
	*Brief
	local  *Local
	period *period
	corpus *corpus.Corpus
}

func (w briefer) topics(ctx context.Context) (err error) {
	w.Topics, err = w.corpus.Topics(ctx, briefTopics, briefTopicTerms)
	return err
}

func (w briefer) stories(context.Context) (err error) {
	w.Stories, err = w.biggest("", briefStories)
	return err
}

// biggest returns n stories of a watchlist, or of none, by their outlets times their articles
// in the period. An alert's own counts end when the surge does, so they would understate a
// long story. One of the world's is left out if over half of its articles are those of bigger
// ones, as when an event flares up again; a watchlist's all share the list's articles.
func (w briefer) biggest(list string, n int) ([]Story, error) {
	stories, err := w.local.storiesIn(w.period.Range, func(a *news.Alert) bool { return a.Watch == list })
	subjects := make([][]news.Term, len(stories))
	for i, s := range stories {
		for _, t := range s.Latest.Terms[:min(len(s.Latest.Terms), storyTerms)] {
			subjects[i] = append(subjects[i], t.Term)
		}
	}
	articles := map[string][]int{}
	for i, about := range w.corpus.About(subjects) {
		articles[stories[i].ID] = about
	}
	size := func(s Story) int { return (1 + len(articles[s.ID])*w.corpus.Sampling) * max(s.Latest.Sources, 1) }
	slices.SortStableFunc(stories, func(a, b Story) int { return size(b) - size(a) })
	if list == "" {
		var told packed.Bits
		stories = slices.DeleteFunc(stories, func(s Story) bool { return !tell(&told, articles[s.ID]) })
	}
	return stories[:min(len(stories), n)], err
}

// tell adds a story's articles to those told, unless over half of them are there already.
func tell(told *packed.Bits, articles []int) bool {
	again := 0
	for _, a := range articles {
		again += packed.Count(told.Has(uint32(a)))
	}
	if 2*again > len(articles) {
		return false
	}
	for _, a := range articles {
		told.Add(uint32(a))
	}
	return true
}

// risers are names where the news has them. A word such as "collapse" rises with an event,
// and does not say which.
func (w briefer) risers(ctx context.Context) error {
	w.Risers = []Riser{}
	quiet := *w.period // the totals' notes are about figures that a briefing does not show
	sums, err := w.local.totals(ctx, &quiet)
	if err != nil || sums.lengthBefore == 0 {
		return err
	}
	w.Before = &Range{Since: quiet.Since.Add(-sums.lengthBefore), Until: quiet.Since}
	rows := map[terms.ID]Rank{}
	var ids []terms.ID
	for _, kinds := range []news.Kinds{news.DefaultBridges | 1<<news.KindLocation, 1 << news.KindConcept} {
		t := newTop(TopRequest{By: Rising, K: riserCandidates, Kinds: kinds}, w.local.pipeline.Shape())
		t.fromTotals(sums)
		for _, row := range t.Terms {
			if row.Change >= leastRise {
				rows[row.ID], ids = row, append(ids, row.ID)
			}
		}
		if len(ids) >= briefRisers {
			break
		}
	}
	clusters, err := w.corpus.Clusters(ctx, ids, briefRisers)
	for _, c := range clusters {
		lead := rows[c.Terms[0]]
		riser := Riser{corpus.Term{ID: lead.ID, Term: lead.Term, Mentions: lead.Mentions}, lead.Before, []news.Term{}, c.Document}
		for _, id := range c.Terms[1:min(len(c.Terms), 1+briefRiserWith)] {
			riser.With = append(riser.With, rows[id].Term)
		}
		w.Risers = append(w.Risers, riser)
	}
	return err
}

func (w briefer) voices(ctx context.Context, subjects []subject) error {
	subjects = append(slices.Clip(subjects), subject{name: "All news", query: match.All()})
	first, last := w.period.Days()
	every := Days(1)
	if last-first > 45 {
		every = 7
	}
	voices, err := w.period.voices(ctx, subjects, every)
	if err != nil {
		return err
	}
	if err := w.period.addBefore(ctx, subjects, voices); err != nil {
		return err
	}
	w.All, voices = voices[len(voices)-1], voices[:len(voices)-1]
	w.All.Share, w.Voices = 1, make([]Coverage, len(voices))
	share(voices)
	for i, v := range voices {
		c := Coverage{Voice: v, Stories: []Story{}}
		if c.Digest, err = w.corpus.Digest(ctx, subjects[i].query, briefVoiceTerms, briefVoiceReading); err != nil {
			return err
		}
		if subjects[i].list {
			if c.Stories, err = w.biggest(v.Name, briefVoiceStories); err != nil {
				return err
			}
		}
		w.Voices[i] = c
	}
	return nil
}
