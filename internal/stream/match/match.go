// Package match is the query language, which picks out articles:
//
//	"Harbour Bank" (fraud OR lawsuit*) NOT source:"Daily Wire"
//
// A word or a "phrase" matches a term of that name, or those words in a row in the
// title. After a kind and a colon it matches only terms of that kind, after term: only
// terms, and after title: only the title. A * at its end stands for any ending, and *
// alone for every article. NOT binds tightest, then AND, which is implied, and then OR.
//
// Names compare as [news.Fold] has them, and a title is cut into [Words]. A query tests
// one [Document] with [Query.Matches] and drives an index with [Query.Select].
package match

import (
	"bytes"
	"iter"
	"strings"

	"danf/internal/stream/persist"
	"danf/news"
)

// Query is a parsed query. It never changes, so any goroutines may share it.
type Query struct {
	text string
	root *node
}

type operator uint8

const (
	leaf operator = iota
	and           // of no operands, it is every article
	or
	not
)

type node struct {
	Op       operator
	Operands []*node
	Pattern  Pattern // of a leaf
}

// Pattern is one word or phrase of a query.
type Pattern struct {
	Text   string     // as typed, without its kind, quotes or *
	Name   string     // folded
	Kinds  news.Kinds // of the terms that it may match; none after title:
	Words  []string   // to find in a row in a title; none if it matches only terms
	Prefix bool       // Name, and the last of Words, may go on
}

// All returns the query that every article matches.
func All() *Query { return &Query{text: "*", root: &node{Op: and}} }

// AnyTerm returns the query for articles with a term of any of these names, which is
// what a watchlist's terms mean. No limit on size applies.
func AnyTerm(names []string) *Query {
	root, texts := &node{Op: or}, make([]string, len(names))
	for i, name := range names {
		root.Operands = append(root.Operands, &node{Pattern: Pattern{Text: name, Name: news.Fold(name), Kinds: news.AllKinds}})
		texts[i] = "term:" + Quote(name)
	}
	return &Query{text: strings.Join(texts, " OR "), root: root}
}

// Both returns the query for the articles that match two.
func Both(a, b *Query) *Query {
	return &Query{text: "(" + a.text + ") (" + b.text + ")", root: &node{Op: and, Operands: []*node{a.root, b.root}}}
}

var escaper = strings.NewReplacer(`\`, `\\`, `"`, `\"`, `“`, `\“`, `”`, `\”`, `*`, `\*`)

// Quote returns the phrase that stands for a name, whatever is in it.
func Quote(name string) string { return `"` + escaper.Replace(name) + `"` }

// String returns the query as it was typed.
func (q *Query) String() string { return q.text }

// GobEncode lets a query travel to another process, without its text.
func (q *Query) GobEncode() ([]byte, error) { return persist.Encode(q.root) }

// GobDecode reads what GobEncode writes.
func (q *Query) GobDecode(data []byte) error { return persist.Decode(data, &q.root) }

// Patterns yields the query's words and phrases in order, each with whether it is
// wanted, as opposed to excluded by NOT.
func (q *Query) Patterns() iter.Seq2[*Pattern, bool] {
	return func(yield func(*Pattern, bool) bool) { q.root.walk(true, yield) }
}

func (n *node) walk(wanted bool, yield func(*Pattern, bool) bool) bool {
	if n.Op == leaf {
		return yield(&n.Pattern, wanted)
	}
	for _, operand := range n.Operands {
		if !operand.walk(wanted != (n.Op == not), yield) {
			return false
		}
	}
	return true
}

// MatchesTerm reports whether the pattern matches a term with this folded name.
func (p *Pattern) MatchesTerm(kind news.Kind, folded []byte) bool {
	return p.Kinds.Has(kind) && fits(folded, p.Name, p.Prefix)
}

// MatchesWord reports whether a word of a title can be the ith of the pattern's.
func (p *Pattern) MatchesWord(i int, word []byte) bool {
	return fits(word, p.Words[i], p.Prefix && i == len(p.Words)-1)
}

func fits(text []byte, want string, prefix bool) bool {
	if prefix {
		return bytes.HasPrefix(text, []byte(want))
	}
	return string(text) == want
}
