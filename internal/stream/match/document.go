package match

import (
	"slices"
	"unicode"
	"unicode/utf8"

	"danf/news"
)

// Document is an article made ready for any number of queries. The zero value is
// empty, and one that is used again allocates nothing.
type Document struct {
	text  []byte // the folded title, and then the folded names
	words [][]byte
	terms []foldedTerm
}

type foldedTerm struct {
	kind news.Kind
	name []byte
}

// Reset makes d an article with this title and no terms.
func (d *Document) Reset(title string) {
	d.text, d.terms = news.AppendFold(d.text[:0], title), d.terms[:0]
	d.words = Words(d.words[:0], d.text)
}

// Add gives the article a term.
func (d *Document) Add(t news.Term) {
	start := len(d.text)
	d.text = news.AppendFold(d.text, t.Name)
	d.terms = append(d.terms, foldedTerm{t.Kind, d.text[start:]})
}

// Matches reports whether the query picks out an article.
func (q *Query) Matches(d *Document) bool { return q.root.matches(d) }

func (n *node) matches(d *Document) bool {
	switch n.Op {
	case leaf:
		return d.hasTerm(&n.Pattern) || d.hasWords(&n.Pattern)
	case not:
		return !n.Operands[0].matches(d)
	case or:
		return slices.ContainsFunc(n.Operands, func(operand *node) bool { return operand.matches(d) })
	}
	return !slices.ContainsFunc(n.Operands, func(operand *node) bool { return !operand.matches(d) })
}

func (d *Document) hasTerm(p *Pattern) bool {
	return slices.ContainsFunc(d.terms, func(t foldedTerm) bool { return p.MatchesTerm(t.kind, t.name) })
}

func (d *Document) hasWords(p *Pattern) bool {
	for start := 0; len(p.Words) > 0 && start+len(p.Words) <= len(d.words); start++ {
		i := 0
		for i < len(p.Words) && p.MatchesWord(i, d.words[start+i]) {
			i++
		}
		if i == len(p.Words) {
			return true
		}
	}
	return false
}

// Words appends the words of a folded text to dst, as parts of it. A word is a run of
// letters, digits and marks, so "acme's" has the word "acme". In a script that is written
// without spaces each character is a word, so that a phrase finds any run of them.
func Words(dst [][]byte, folded []byte) [][]byte {
	start := 0
	for i := 0; i < len(folded); {
		if inASCIIWord[folded[i]] {
			i++
			continue
		}
		r, size := utf8.DecodeRune(folded[i:])
		alone := r >= firstUnspaced && unicode.In(r, unicode.Han, unicode.Hiragana, unicode.Katakana, unicode.Thai)
		if !alone && r >= utf8.RuneSelf && unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark) {
			i += size
			continue
		}
		if start < i {
			dst = append(dst, folded[start:i])
		}
		if alone {
			dst = append(dst, folded[i:i+size])
		}
		i += size
		start = i
	}
	if start < len(folded) {
		dst = append(dst, folded[start:])
	}
	return dst
}

const firstUnspaced = 0xe00 // Thai

var inASCIIWord = func() (table [256]bool) {
	for c := range rune(utf8.RuneSelf) {
		table[c] = unicode.IsLetter(c) || unicode.IsDigit(c)
	}
	return table
}()
