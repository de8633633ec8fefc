package window

import (
	"iter"

	"danf/internal/stream/terms"
	"danf/news"
)

// Reader reads a window's documents, whether they are in this process or in shards.
// [Window] describes the methods.
type Reader interface {
	Size() Size
	Count(terms.Slot) (mentions, copies int)
	Documents(terms.Slot) iter.Seq[Doc]
	ExpectDocuments(slots []terms.Slot, n int)
	Sentiments([]terms.Slot) []Sentiments
	All() iter.Seq[Doc]
	Headlines() *Headlines
}

// ExpectDocuments says that about the latest n documents of some terms are to be read. That lets
// shards be asked once for them all, and means nothing here.
func (w *Window) ExpectDocuments([]terms.Slot, int) {}

// Sentiments counts a term's documents by their sentiment towards it, apart from those with none.
type Sentiments [news.Positive + 1]int

// Sentiments returns those of some different terms. It takes one pass over the window, which is
// quicker than following each term's documents about it.
func (w *Window) Sentiments(slots []terms.Slot) []Sentiments {
	all, of := make([]Sentiments, len(slots)), make(map[terms.Slot]*Sentiments, len(slots))
	for i, s := range slots {
		of[s] = &all[i]
	}
	for doc := range w.All() {
		for _, m := range doc.Mentions {
			if m.Sentiment != 0 && of[m.Term] != nil {
				of[m.Term][m.Sentiment]++
			}
		}
	}
	return all
}
