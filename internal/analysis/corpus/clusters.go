package corpus

import (
	"context"
	"slices"

	"danf/internal/stream/terms"
	"danf/news"
)

// Cluster is terms that are mostly in the same articles, with one of those.
type Cluster struct {
	Terms    []terms.ID
	Document news.Document
}

// Clusters goes through some terms in order, and joins each to the first cluster that has
// over half of its articles, or else begins one with it. It stops at n clusters.
func (c *Corpus) Clusters(ctx context.Context, ids []terms.ID, n int) (clusters []Cluster, err error) {
	places := map[int32][]int{}
	for _, id := range ids {
		if t, known := c.lexicon.Number(id); known {
			places[t] = nil
		}
	}
	for i, a := range c.articles {
		for _, t := range a.terms {
			if list, wanted := places[t]; wanted {
				places[t] = append(list, i)
			}
		}
	}
	var covers []map[int]bool
	for _, id := range ids {
		t, known := c.lexicon.Number(id)
		own := places[t]
		if !known || len(own) == 0 {
			continue
		}
		i := slices.IndexFunc(covers, func(cover map[int]bool) bool { return 2*countIn(cover, own) > len(own) })
		if i < 0 && len(clusters) == n {
			continue
		}
		if i < 0 {
			cluster, err := c.newCluster(ctx, t, own)
			if err != nil {
				return nil, err
			}
			i, clusters, covers = len(clusters), append(clusters, cluster), append(covers, map[int]bool{})
			for _, place := range own {
				covers[i][place] = true
			}
		}
		clusters[i].Terms = append(clusters[i].Terms, id)
	}
	return clusters, nil
}

func (c *Corpus) newCluster(ctx context.Context, t int32, places []int) (Cluster, error) {
	documents, err := c.newPart(c.at(places), c.Sampling).typical(ctx, 1, []string{c.lexicon.Terms[t].Name})
	if err != nil {
		return Cluster{}, err
	}
	return Cluster{Document: documents[0]}, nil
}

func (c *Corpus) at(places []int) []article {
	articles := make([]article, len(places))
	for i, place := range places {
		articles[i] = c.articles[place]
	}
	return articles
}

func countIn(set map[int]bool, list []int) (n int) {
	for _, x := range list {
		if set[x] {
			n++
		}
	}
	return n
}

// About returns, for each list of terms, the numbers of the articles that have its first and,
// if it has more, any other of them. Each stands for Sampling articles.
func (c *Corpus) About(lists [][]news.Term) [][]int {
	type name struct {
		kind news.Kind
		key  uint64
	}
	names := make([]name, len(c.mentions))
	for t := range names {
		names[t] = name{c.lexicon.Terms[t].Kind, terms.NameKey(c.lexicon.Terms[t].Name)}
	}
	led, others := map[name][]int{}, make([][]name, len(lists))
	for i, list := range lists {
		for j, t := range list {
			if n := (name{t.Kind, terms.NameKey(t.Name)}); j == 0 {
				led[n] = append(led[n], i)
			} else {
				others[i] = append(others[i], n)
			}
		}
	}
	places := make([][]int, len(lists))
	for place, a := range c.articles {
		for _, t := range a.terms {
			for _, i := range led[names[t]] {
				if others[i] == nil || slices.ContainsFunc(a.terms, func(u int32) bool { return slices.Contains(others[i], names[u]) }) {
					places[i] = append(places[i], place)
				}
			}
		}
	}
	return places
}
