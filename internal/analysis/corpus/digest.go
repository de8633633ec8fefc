package corpus

import (
	"cmp"
	"context"
	"maps"
	"math"
	"slices"
	"strings"

	"danf/internal/stream/archive"
	"danf/internal/stream/match"
	"danf/news"
	"danf/topk"
)

// Digest is what is particular to some of a corpus's articles.
type Digest struct {
	// Terms has the most particular first, each with its mentions in those articles.
	Terms []Term `json:"terms"`
	// Documents are typical of them, and unlike each other.
	Documents []news.Document `json:"documents"`
}

const (
	// wordWeight puts a name before a subject word or a place that says as much.
	wordWeight = 0.6
	// shortlist is how many articles have their titles read for each one that is chosen.
	shortlist = 12
)

// part is some articles, with how particular each of their terms is to them.
type part struct {
	*Corpus
	articles []article
	mentions map[int32]int
	weights  map[int32]float64
}

// newPart weighs a term with m mentions in the part, of M in the corpus, as
//
//	m · √(m/M) · rarity
//
// so a tag that is as common elsewhere falls behind a name that is seen only here.
func (c *Corpus) newPart(articles []article, sampling int) *part {
	p := &part{c, articles, map[int32]int{}, map[int32]float64{}}
	for _, a := range articles {
		for _, t := range a.terms {
			p.mentions[t] += sampling
		}
	}
	for t, m := range p.mentions {
		share := min(float64(m)/float64(c.mentionsOf(t)*c.Sampling), 1)
		p.weights[t] = (float64(m) - 0.9) * math.Sqrt(share) * c.rarity(t) // one mention may be chance
		if !news.DefaultBridges.Has(c.lexicon.Terms[t].Kind) {
			p.weights[t] *= wordWeight
		}
	}
	return p
}

// Digest describes the articles that match q, in up to so many terms and documents. The
// terms that q itself asks for are left out.
func (c *Corpus) Digest(ctx context.Context, q *match.Query, terms, documents int) (Digest, error) {
	articles, sampling, err := c.read(ctx, q)
	if err != nil {
		return Digest{}, err
	}
	p := c.newPart(articles, sampling)
	var names []string
	for pattern, wanted := range q.Patterns() {
		if wanted {
			names = append(names, pattern.Text)
			maps.DeleteFunc(p.weights, func(t int32, _ float64) bool {
				term := c.lexicon.Terms[t]
				return pattern.MatchesTerm(term.Kind, []byte(news.Fold(term.Name)))
			})
		}
	}
	d := Digest{Terms: slices.DeleteFunc(p.leading(terms), func(t Term) bool { return t.Mentions < max(2, len(articles)*sampling/30) })}
	d.Documents, err = p.typical(ctx, documents, names)
	return d, err
}

// leading returns the n terms of most weight.
func (p *part) leading(n int) []Term {
	leading := []Term{}
	for _, t := range topk.Best(maps.All(p.weights), n, p.lexicon.Compare) {
		leading = append(leading, p.term(t, p.mentions[t]))
	}
	return leading
}

// typical chooses n articles in turn. Each is the one whose terms weigh most, and its terms
// then weigh little, so that the next is about something else. Among nearly equal ones it
// prefers a title that is about one of the names.
func (p *part) typical(ctx context.Context, n int, names []string) ([]news.Document, error) {
	weights, left := maps.Clone(p.weights), slices.Clone(p.articles)
	chosen, titles := []news.Document{}, map[string]bool{}
	for len(chosen) < n && len(left) > 0 {
		best := topk.Best(func(yield func(int, float64) bool) {
			for i, a := range left {
				if !yield(i, fit(a, weights)) {
					return
				}
			}
		}, shortlist, cmp.Compare[int])
		refs := make([]archive.Ref, len(best))
		for i, place := range best {
			refs[i] = left[place].ref
		}
		documents, err := p.reader.Load(ctx, refs)
		if err != nil {
			return nil, err
		}
		i := mostAbout(documents, names)
		for _, t := range left[best[i]].terms {
			weights[t] /= 8
		}
		left = slices.Delete(left, best[i], best[i]+1)
		if title := news.Fold(cmp.Or(documents[i].Title, documents[i].ID)); !titles[title] {
			titles[title], chosen = true, append(chosen, documents[i])
		}
	}
	return chosen, nil
}

// fit favours an article that several outlets carried, and not one that merely has many terms.
func fit(a article, weights map[int32]float64) float64 {
	sum := 0.0
	for _, t := range a.terms {
		sum += math.Sqrt(weights[t])
	}
	return (1 + sum) / math.Sqrt(float64(len(a.terms)+8)) * (1 + math.Log(float64(a.copies))/4)
}

// mostAbout returns the first document whose title opens with one of the names, or else has one.
func mostAbout(documents []news.Document, names []string) int {
	for _, words := range []int{3, math.MaxInt} {
		for i, d := range documents {
			title := strings.Fields(d.Title)
			if hasAny(strings.Join(title[:min(len(title), words)], " "), names) {
				return i
			}
		}
	}
	return 0
}

func hasAny(title string, names []string) bool {
	var d match.Document
	d.Reset(title)
	return slices.ContainsFunc(names, func(name string) bool {
		q, err := match.Parse(match.Quote(name))
		return err == nil && q.Matches(&d)
	})
}
