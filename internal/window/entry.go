package window

import (
	"slices"

	"github.com/cespare/xxhash/v2"

	"danf/internal/terms"
	"danf/news"
)

// Entry is a document made ready for the window. Making one is most of the work
// that a document costs, and needs no shared state.
type Entry struct {
	news.Headline
	Key  uint64 // a hash of the id
	Node uint64 // its node in the graph, which its copies share
	Tags []Tag  // each term once
}

// Tag is a term in one document.
type Tag struct {
	terms.Name
	Sentiment news.Sentiment
}

// Key returns the [Entry.Key] of the document with this id.
func Key(id string) uint64 { return xxhash.Sum64String(id) }

// NewEntry prepares a document that has its id and time.
func NewEntry(d *news.Document, rules *terms.Rules) *Entry {
	e := &Entry{
		Headline: news.Headline{ID: d.ID, Time: d.Time.UTC(), Title: d.Title, URL: d.URL, Source: d.Source},
		Key:      Key(d.ID),
	}
	e.Node = nodeOf(e.Key, d.Title, d.Source)

	n := 3 + len(d.Concepts) + len(d.Entities)
	for i := range d.Entities {
		if d.Entities[i].Sentiment != 0 {
			n++
		}
	}
	t := tagger{rules: rules, tags: make([]Tag, 0, n)}
	for _, entity := range d.Entities {
		t.add(news.Term{Name: entity.Name, Kind: entity.Type}, entity.ID, entity.Sentiment)
	}
	for _, name := range d.Concepts {
		t.add(news.Term{Name: name, Kind: news.KindConcept}, "", 0)
	}
	t.add(news.Term{Name: d.Location, Kind: news.KindLocation}, "", 0)
	t.add(news.Term{Name: d.Source, Kind: news.KindSource}, "", 0)
	t.add(news.Term{Name: d.Author, Kind: news.KindAuthor}, "", 0)
	e.Tags = t.tags
	return e
}

// scanLimit is the most tags for which a scan finds repeats faster than a map.
const scanLimit = 128

// tagger collects a document's terms. Of two mentions of one term, the first
// stands.
type tagger struct {
	rules *terms.Rules
	tags  []Tag
	seen  map[terms.ID]bool
}

func (t *tagger) add(term news.Term, vendorID string, sentiment news.Sentiment) {
	term, vendorID, ok := t.rules.Apply(term, vendorID)
	if !ok {
		return
	}
	name, ok := terms.NewName(term, vendorID)
	if !ok || t.repeats(name.ID) {
		return
	}
	t.tags = append(t.tags, Tag{name, sentiment})
	if sentiment != 0 {
		if vendorID != "" {
			vendorID += " " + sentiment.String()
		}
		t.add(news.Term{Name: term.Name + " (" + sentiment.String() + ")", Kind: news.KindSentiment}, vendorID, 0)
	}
}

func (t *tagger) repeats(id terms.ID) bool {
	if cap(t.tags) <= scanLimit {
		return slices.ContainsFunc(t.tags, func(tag Tag) bool { return tag.ID == id })
	}
	if t.seen == nil {
		t.seen = make(map[terms.ID]bool, cap(t.tags))
	}
	before := t.seen[id]
	t.seen[id] = true
	return before
}
