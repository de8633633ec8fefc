package corpus

import (
	"cmp"
	"context"
	"math"
	"slices"
	"strconv"

	"danf/internal/stream/archive"
	"danf/internal/stream/terms"
	"danf/network"
	"danf/news"
	"danf/topk"
)

const (
	// maxSteps is the length past which a path tells nothing.
	maxSteps = 8
	// A path is looked for among the pathTerms terms that are nearest to lying on a
	// shortest one, and may be longer than that by detour steps.
	pathTerms = 2000
	detour    = 2
	// An untyped tag is broad if it is in more than a share of the articles, and a number.
	broadShare    = 0.005
	broadMentions = 25
)

// Step is two terms, and an article that has both.
type Step struct {
	From   string   `json:"from"`
	To     string   `json:"to"`
	FromID terms.ID `json:"from_id"`
	ToID   terms.ID `json:"to_id"`
	// Shared counts the articles that have both.
	Shared   int           `json:"shared"`
	Document news.Document `json:"document"`
}

// Path returns the steps from one term of the corpus to another, or none if only broad
// tags connect them. Terms that share an article are one step apart. Otherwise a step is
// as long as 1 + 1/shared − ln(cosine), so that the path follows names that belong together.
func (c *Corpus) Path(ctx context.Context, from, to Term) (steps []Step, err error) {
	a, _ := c.lexicon.Number(from.ID)
	b, _ := c.lexicon.Number(to.ID)
	stops := []int32{a, b}
	if len(c.sharing(a, b)) == 0 {
		if stops, err = c.shortest(ctx, c.between(a, b)); err != nil {
			return nil, err
		}
	}
	for i := 1; i < len(stops); i++ {
		step, err := c.step(ctx, stops[i-1], stops[i])
		if err != nil {
			return nil, err
		}
		steps = append(steps, step)
	}
	return steps, nil
}

// specific returns, by term, whether a path may go through it. People and organisations are
// names however common they are. Where the news has no names, its rarer tags stand in.
func (c *Corpus) specific() []bool {
	standIns := news.Subjects
	for t, n := range c.mentions {
		if n > 0 && news.DefaultBridges.Has(c.lexicon.Terms[t].Kind) {
			standIns = 1 << news.KindEntity
			break
		}
	}
	specific, broad := make([]bool, len(c.mentions)), max(broadMentions, int(broadShare*float64(len(c.articles))))
	for t, n := range c.mentions {
		switch term := c.lexicon.Terms[t]; {
		case n < 2:
		case term.Kind == news.KindPerson, term.Kind == news.KindOrganization:
			specific[t] = true
		case standIns.Has(term.Kind):
			specific[t] = n <= broad
		}
	}
	return specific
}

// stepsFrom returns how many steps each term is from one, plus 1, or 0 if it is too far.
func (c *Corpus) stepsFrom(start int32, specific []bool) []int8 {
	steps := make([]int8, len(c.mentions))
	steps[start] = 1
	for last := int8(1); last <= maxSteps; last++ {
		for _, a := range c.articles {
			if len(a.terms) > listTerms || !slices.ContainsFunc(a.terms, func(t int32) bool { return steps[t] == last && (specific[t] || t == start) }) {
				continue
			}
			for _, t := range a.terms {
				steps[t] = cmp.Or(steps[t], last+1)
			}
		}
	}
	return steps
}

// between returns a, b and the terms that a path from one to the other may go through.
func (c *Corpus) between(a, b int32) []int32 {
	specific := c.specific()
	fromA, fromB := c.stepsFrom(a, specific), c.stepsFrom(b, specific)
	through := func(t int32) int { return int(fromA[t]) + int(fromB[t]) }
	return append([]int32{a, b}, topk.Select(func(yield func(int32) bool) {
		for t := range int32(len(specific)) {
			near := fromA[b] > 0 && fromA[t] > 1 && fromB[t] > 1 && through(t) <= through(b)+detour
			if specific[t] && near && !yield(t) {
				return
			}
		}
	}, pathTerms, func(t, u int32) int { return cmp.Or(through(t)-through(u), c.byMentions(t, u)) })...)
}

// shortest returns the path from the first of some terms to the second, or nil.
func (c *Corpus) shortest(ctx context.Context, among []int32) (stops []int32, err error) {
	links, g := c.newLinks(among), network.New(network.Config{})
	for i := range among {
		for j, cosine := range links.of(i, 1) {
			if j > i {
				break
			}
			if err := g.Set(strconv.Itoa(i), strconv.Itoa(j), 1+1/float64(links.between(i, j))-math.Log(cosine)); err != nil {
				return nil, err
			}
		}
	}
	paths := network.NewPaths(g, "0")
	if _, err := paths.Refresh(ctx); err != nil {
		return nil, err
	}
	for _, node := range paths.To("1") {
		i, _ := strconv.Atoi(node) // as it was written above
		stops = append(stops, among[i])
	}
	return stops, nil
}

func (c *Corpus) sharing(a, b int32) (shared []article) {
	for _, article := range c.articles {
		if slices.Contains(article.terms, a) && slices.Contains(article.terms, b) {
			shared = append(shared, article)
		}
	}
	return shared
}

// step takes the article with the fewest other terms, but first one with the two names in its title.
func (c *Corpus) step(ctx context.Context, a, b int32) (Step, error) {
	from, to, shared := c.lexicon.Terms[a], c.lexicon.Terms[b], c.sharing(a, b)
	slices.SortStableFunc(shared, func(x, y article) int { return len(x.terms) - len(y.terms) })
	var refs []archive.Ref
	for _, article := range shared[:min(len(shared), shortlist)] {
		refs = append(refs, article.ref)
	}
	documents, err := c.reader.Load(ctx, refs)
	if err != nil {
		return Step{}, err
	}
	both := slices.IndexFunc(documents, func(d news.Document) bool {
		return hasAny(d.Title, []string{from.Name}) && hasAny(d.Title, []string{to.Name})
	})
	return Step{from.Name, to.Name, from.ID, to.ID, len(shared) * c.Sampling, documents[max(both, 0)]}, nil
}
