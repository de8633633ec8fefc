package match

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"danf/news"
)

// Limits on a query.
const (
	MaxBytes    = 8 << 10
	MaxPatterns = 256 // words and phrases
	MaxDepth    = 16  // of brackets and NOTs
)

// Error is a mistake in a query.
type Error struct {
	Query   string
	Offset  int // in bytes
	Problem string
}

func mistake(query string, offset int, format string, args ...any) *Error {
	return &Error{query, offset, fmt.Sprintf(format, args...)}
}

// Error marks the place in the query with an arrow, so that it is one line in a log, a
// terminal or a page.
func (e *Error) Error() string {
	const shown = 40
	before, after := []rune(e.Query[:e.Offset]), []rune(e.Query[e.Offset:])
	column := len(before) + 1
	if len(before) > shown {
		before = append([]rune("…"), before[len(before)-shown:]...)
	}
	if len(after) > shown {
		after = append(after[:shown], '…')
	}
	place := strings.Map(func(r rune) rune {
		if !unicode.IsGraphic(r) {
			return ' '
		}
		return r
	}, string(before)+"→"+string(after))
	return fmt.Sprintf("column %d of the query (%s): %s", column, place, e.Problem)
}

// scope is where a word or phrase is looked for.
type scope struct {
	kinds news.Kinds
	title bool
}

var everywhere = scope{news.AllKinds, true}

func scopeOf(name string) (scope, bool) {
	switch strings.ToLower(name) {
	case "title":
		return scope{title: true}, true
	case "term":
		return scope{kinds: news.AllKinds}, true
	}
	kind, err := news.ParseKind(name)
	return scope{kinds: 1 << kind}, err == nil
}

// Parse reads a query. Its error is an [*Error].
func Parse(text string) (*Query, error) {
	if len(text) > MaxBytes {
		return nil, mistake(text, MaxBytes, "a query may have at most %d bytes", MaxBytes)
	}
	tokens, err := scan(text)
	if err != nil {
		return nil, err
	}
	p := parser{query: text, tokens: tokens}
	root, err := p.alternatives(everywhere, 0)
	if err != nil {
		return nil, err
	}
	if t := p.take(); t.kind != atEnd {
		return nil, mistake(text, t.offset, "this bracket closes nothing")
	}
	return &Query{text, root}, nil
}

// parser descends through this grammar:
//
//	alternatives = conjunction { "OR" conjunction }
//	conjunction  = operand { [ "AND" ] operand }
//	operand      = "NOT" operand | field operand | "(" alternatives ")" | word | phrase
type parser struct {
	query    string
	tokens   []token
	patterns int
}

func (p *parser) peek() token { return p.tokens[0] }

func (p *parser) take() token {
	t := p.tokens[0]
	if t.kind != atEnd {
		p.tokens = p.tokens[1:]
	}
	return t
}

func (p *parser) alternatives(in scope, depth int) (*node, error) {
	n := &node{Op: or}
	for {
		operand, err := p.conjunction(in, depth)
		if err != nil {
			return nil, err
		}
		n.Operands = append(n.Operands, operand)
		if !p.peek().is("OR") {
			return n.simplified(), nil
		}
		p.take()
	}
}

func (p *parser) conjunction(in scope, depth int) (*node, error) {
	n := &node{Op: and}
	for {
		operand, err := p.operand(in, depth)
		if err != nil {
			return nil, err
		}
		n.Operands = append(n.Operands, operand)
		switch t := p.peek(); {
		case t.kind == atEnd, t.kind == closing, t.is("OR"):
			return n.simplified(), nil
		case t.is("AND"), t.is("&"): // as in Marks & Spencer
			p.take()
		}
	}
}

func (n *node) simplified() *node {
	if len(n.Operands) == 1 {
		return n.Operands[0]
	}
	return n
}

func (p *parser) operand(in scope, depth int) (*node, error) {
	t := p.take()
	switch {
	case depth > MaxDepth:
		return nil, mistake(p.query, t.offset, "brackets and NOTs may nest only %d deep", MaxDepth)
	case t.kind == atEnd, t.kind == closing, t.is("AND"), t.is("OR"):
		return nil, mistake(p.query, t.offset, "a name, a word or a phrase is missing here")
	case t.is("NOT"):
		operand, err := p.operand(in, depth+1)
		return &node{Op: not, Operands: []*node{operand}}, err
	case t.kind == field:
		return p.scoped(t, in, depth)
	case t.kind == opening:
		n, err := p.alternatives(in, depth+1)
		if err == nil && p.take().kind != closing {
			err = mistake(p.query, t.offset, "this bracket is never closed")
		}
		return n, err
	}
	return p.leaf(t, in)
}

func (p *parser) scoped(t token, outer scope, depth int) (*node, error) {
	in, known := scopeOf(t.text)
	switch {
	case !known:
		return nil, mistake(p.query, t.offset, "%.40q is not a kind; use entity, person, organization, location, concept, "+
			"source, author, sentiment, term or title, or put the whole in quotes", t.text)
	case outer != everywhere:
		return nil, mistake(p.query, t.offset, "a kind was already given; put a name that has a colon in quotes")
	}
	return p.operand(in, depth)
}

func (p *parser) leaf(t token, in scope) (*node, error) {
	p.patterns++
	pattern := Pattern{Text: t.text, Name: news.Fold(t.text), Kinds: in.kinds, Prefix: t.prefix}
	if in.title {
		for _, w := range Words(nil, []byte(pattern.Name)) {
			pattern.Words = append(pattern.Words, string(w))
		}
	}
	switch advice := foreignSyntax(t); {
	case p.patterns > MaxPatterns:
		return nil, mistake(p.query, t.offset, "a query may have at most %d words and phrases", MaxPatterns)
	case advice != "":
		return nil, mistake(p.query, t.offset, "%s, or put it in quotes if it is a name", advice)
	case pattern.Name == "" && !t.prefix:
		return nil, mistake(p.query, t.offset, "there is nothing here to look for")
	case pattern.Name == "" && in == everywhere:
		return All().root, nil
	}
	return &node{Pattern: pattern}, nil
}

// foreignSyntax tells of another search engine's operator, which as a word would quietly
// find the wrong articles.
func foreignSyntax(t token) (advice string) {
	if t.kind != word {
		return ""
	}
	first, size := utf8.DecodeRuneInString(t.text)
	second, _ := utf8.DecodeRuneInString(t.text[size:])
	switch {
	case t.text == "|" || t.text == "||":
		return "write OR"
	case t.text == "&&":
		return "write AND"
	case (first == '-' || first == '!') && !unicode.IsDigit(second):
		return "write NOT before what you want left out"
	case strings.HasPrefix(t.text, "NEAR/"):
		return "there is no NEAR; write AND"
	}
	return ""
}
