package corpus

import (
	"cmp"
	"context"
	"maps"
	"slices"
	"strconv"

	"danf/network"
	"danf/topk"
)

const (
	topicVocabulary = 5000 // the most mentioned terms
	topicShared     = 2    // articles that two terms must share to be linked
	topicLinks      = 40   // the strongest of a term, which bounds the graph
	topicDocuments  = 3
)

// Topic is a community of terms that articles use together.
type Topic struct {
	Rank int `json:"rank"`
	// Mentions counts the articles that are more about it than about any other.
	Mentions int `json:"mentions"`
	Digest
}

// Topics returns the k topics with the most articles, each in up to so many terms.
//
// The topics are the Leiden communities of the most mentioned terms, whose links are
// weighted by cosine, so that a tag that is in everything holds nothing together.
func (c *Corpus) Topics(ctx context.Context, k, terms int) ([]Topic, error) {
	topicOf, err := c.communities(ctx)
	if err != nil {
		return nil, err
	}
	members := map[int][]article{}
	for _, a := range c.articles {
		if topic, found := c.mainTopic(a, topicOf); found {
			members[topic] = append(members[topic], a)
		}
	}
	labels := slices.SortedFunc(maps.Keys(members), func(a, b int) int { return cmp.Or(len(members[b])-len(members[a]), a-b) })
	topics := []Topic{}
	for i, label := range labels[:min(len(labels), k)] {
		p := c.newPart(members[label], c.Sampling)
		maps.DeleteFunc(p.weights, func(t int32, _ float64) bool { return topicOf[t] != label })
		topic := Topic{i + 1, len(p.articles) * c.Sampling, Digest{Terms: p.leading(terms)}}
		if topic.Documents, err = p.typical(ctx, topicDocuments, nil); err != nil {
			return nil, err
		}
		topics = append(topics, topic)
	}
	return topics, nil
}

// communities returns each term's topic, from 1, or 0 for none.
func (c *Corpus) communities(ctx context.Context) ([]int, error) {
	vocabulary := topk.Select(func(yield func(int32) bool) {
		for t, n := range c.mentions {
			if n >= topicShared && !yield(int32(t)) {
				return
			}
		}
	}, topicVocabulary, c.byMentions)
	links, g := c.newLinks(vocabulary), network.New(network.Config{})
	for i := range vocabulary {
		cosines := maps.Collect(links.of(i, topicShared))
		for _, j := range topk.Best(maps.All(cosines), topicLinks, cmp.Compare[int]) {
			if err := g.Set(strconv.Itoa(i), strconv.Itoa(j), cosines[j]); err != nil {
				return nil, err
			}
		}
	}
	// A resolution of 2 keeps neighbouring events apart. Among a few dozen terms it would
	// cut up the largest topic.
	communities := network.NewCommunities(g, 1+min(float64(len(vocabulary))/200, 1))
	if _, err := communities.Refresh(ctx); err != nil {
		return nil, err
	}
	topicOf := make([]int, len(c.mentions))
	for i, t := range vocabulary {
		if label, found := communities.Of(strconv.Itoa(i)); found {
			topicOf[t] = label + 1
		}
	}
	return topicOf, nil
}

// mainTopic returns the topic whose terms in an article are the rarest together. One term
// among many is not enough.
func (c *Corpus) mainTopic(a article, topicOf []int) (topic int, found bool) {
	if len(a.terms) > listTerms {
		return 0, false
	}
	most := 0.0
	for _, t := range a.terms {
		label, n, sum := topicOf[t], 0, 0.0
		if label == 0 || label == topic {
			continue
		}
		for _, u := range a.terms {
			if topicOf[u] == label {
				n, sum = n+1, sum+c.rarity(u)
			}
		}
		if sum > most && (n > 1 || len(a.terms) <= 2) {
			topic, most = label, sum
		}
	}
	return topic, topic > 0
}
