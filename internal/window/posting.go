package window

import (
	"iter"
	"slices"

	"danf/internal/terms"
)

// posting is what the window knows of one term.
type posting struct {
	// places lists the term's documents, oldest first. Those that have left are
	// dropped only when room is needed, which makes leaving cost O(1).
	places   []place
	mentions int32 // nodes
	copies   int32 // live documents
}

// post lists the document at seq under a term.
func (w *Window) post(s terms.Slot, seq uint64) {
	for int(s) >= len(w.postings) {
		w.postings = append(w.postings, posting{})
	}
	p := &w.postings[s]
	if p.copies == 0 {
		w.terms.Hold(s)
		w.size.Terms++
	}
	if len(p.places) == cap(p.places) {
		w.pack(p)
	}
	p.places = append(p.places, place(seq))
	p.copies++
}

// unpost notes that one of a term's documents has left.
func (w *Window) unpost(s terms.Slot) {
	p := &w.postings[s]
	if p.copies--; p.copies == 0 {
		*p = posting{}
		w.terms.Release(s)
		w.size.Terms--
	} else if cap(p.places) > 4*int(p.copies)+8 {
		w.pack(p)
	}
}

// pack drops the documents that have left, and leaves room for an eighth more at
// least, which pays for the next pack. A steady term keeps its array.
func (w *Window) pack(p *posting) {
	n := int(p.copies)
	live := p.places[len(p.places)-n:]
	// As a rule the oldest left, and the first of the rest is enough to show it.
	if gone := len(p.places) - n; gone > 0 && w.log.resolve(p.places[gone-1]) >= w.log.head {
		live = slices.DeleteFunc(p.places, func(at place) bool { return !w.log.alive(w.log.resolve(at)) })
	}
	if room := cap(p.places) - n; room <= n/8 || room > n+8 {
		p.places = slices.Grow([]place(nil), n+n/3+2)
	}
	p.places = append(p.places[:0], live...)
}

// Count returns the number of a term's documents in the window: with all copies
// of one as one, and with each copy on its own.
func (w *Window) Count(s terms.Slot) (mentions, copies int) {
	if int(s) >= len(w.postings) {
		return 0, 0
	}
	return int(w.postings[s].mentions), int(w.postings[s].copies)
}

// Documents yields a term's documents, each copy on its own, from the last to
// enter. A document's mentions are valid until the next is yielded.
func (w *Window) Documents(s terms.Slot) iter.Seq[Doc] {
	return func(yield func(Doc) bool) {
		if int(s) >= len(w.postings) {
			return
		}
		var doc Doc
		for _, at := range slices.Backward(w.postings[s].places) {
			if seq := w.log.resolve(at); seq < w.log.head || w.view(seq, &doc) && !yield(doc) {
				return
			}
		}
	}
}

// All yields every document, each copy on its own, from the first to enter. A
// document's mentions are valid until the next is yielded.
func (w *Window) All() iter.Seq[Doc] {
	return func(yield func(Doc) bool) {
		var doc Doc
		for seq := w.log.head; seq < w.log.next; seq++ {
			if w.view(seq, &doc) && !yield(doc) {
				return
			}
		}
	}
}

// view reads the document at seq into doc, if it is alive.
func (w *Window) view(seq uint64, doc *Doc) bool {
	if !w.log.alive(seq) {
		return false
	}
	*doc = w.log.doc(seq, doc.Mentions[:0])
	g := w.groups[doc.Node]
	doc.Copy = g != nil && g.copies > 1
	return true
}
