// Package window keeps the documents of a sliding window of event time, and the
// arcs between them and their terms.
//
// Documents form a log in the order of their entry, so expiry takes them off its
// head; one that is retracted is marked dead where it lies, and one that is corrected
// is changed there. Each term lists its places in the log. Ids, titles and URLs are in
// memory only until they are saved.
//
// Copies of one article, which copies.go tells, share one node of the graph.
// Its arcs are the union of its live copies' arcs, counted by reference, so the
// order in which copies come and go does not matter.
//
// Those lists are the only record of the arcs: the counters of the [Graph] read them
// where they are. So a document costs the graph nothing while nobody reads it.
//
// A [Ledger] is the part of a window that stays in one process when shards hold the rest.
package window

import (
	"danf/internal/anf"
	"danf/internal/base/packed"
	"danf/internal/stream/terms"
	"danf/news"
	"danf/storage"
)

// Config shapes a window's graph.
type Config struct {
	Bridges          news.Kinds
	Depth, Precision int
	Overrides        anf.Overrides // for tests
}

// Doc is a document in the window.
type Doc struct {
	Seq      uint64 // counts the documents that entered before it
	Key      uint64 // see [Entry]
	Node     uint64 // shared by copies
	Entered  int64  // end of the tick in which it entered, in Unix seconds
	Time     int64  // its own time, in Unix seconds
	Copy     bool   // the window holds another copy of it
	Backfill bool   // see [Entry]
	Mentions []Mention
}

// Mention is a term of a [Doc].
type Mention struct {
	Term      terms.Slot
	Sentiment news.Sentiment
	Bridge    bool
	// Counts says, of a document that is entering or leaving, that no other copy
	// has this term, so that the term's count of mentions changes.
	Counts bool
}

// Size is what the window holds.
type Size struct {
	Documents int // each copy on its own
	Nodes     int // all copies of a document as one
	Terms     int
	Mentions  int // of all terms, by each copy
}

// Window is the documents and their arcs. Any number of goroutines may read it
// while none changes it.
type Window struct {
	terms   *terms.Table
	bridges news.Kinds
	state   storage.Reader
	graph   Graph

	keyIndex
	log       log
	unions                          // whose lists are the documents' too
	postings  packed.Array[posting] // by slot
	places    packed.Arena[place]   // of postings
	nodes     packed.Array[node]
	freeNodes []uint32
	byTitle   packed.Table // every shared node's number
	byLink    links

	size            Size
	commonTerms     int // have over rareCopies
	crowdedMentions int // are in nodes of over crowdedTerms

	// Scratch for the documents that are entering or leaving.
	doc      Doc
	expected []terms.Slot
	earlier  Headlines // of documents that come again, as a rule in their order
}

// Graph returns the window's neighbourhood function.
func (w *Window) Graph() *Graph { return &w.graph }

// Err is nil, since the methods that read the store return their own errors. See [Ledger.Err].
func (w *Window) Err() error { return nil }

// Size returns what the window holds.
func (w *Window) Size() Size { return w.size }

// Add enters a document that has no [Window.Earlier] version, in the tick that ends at
// entered. The result's mentions are valid until the window next changes.
func (w *Window) Add(e *Entry, entered int64) Doc {
	seq := w.log.append(record{key: e.Key, time: e.Time.Unix(), entered: entered, mentions: w.mentionsOf(e)}, &e.Headline)
	w.log.setMark(seq, mark{e.Link, e.Outlet, e.Backfill})
	w.link(seq, w.byLink.nodeFor(e))
	return w.doc
}

func (w *Window) mentionsOf(e *Entry) (list packed.List) {
	mentions := w.lists.Resize(&list, len(e.Tags))
	for i := range e.Tags {
		mentions[i] = e.Tags[i].mention(w.terms, w.bridges)
	}
	return list
}

// mention enters the tag's term in a table.
func (t *Tag) mention(table *terms.Table, bridges news.Kinds) mention {
	return newMention(table.Mention(&t.Name), bridges.Has(t.Kind), t.Sentiment)
}

// link joins the document at seq to its terms and its copies, and leaves it in w.doc.
func (w *Window) link(seq, id uint64) {
	r, number := w.log.record(seq), w.join(id)
	w.log.enliven(seq, number)
	mark := w.log.mark(seq)
	w.index(r.key, mark.outlet, seq)
	w.byLink.count(mark.link, id, 1)
	w.view(seq, &w.doc)
	n := w.node(number)
	crowd := n.crowd()
	w.graph.willChange(number)
	if w.doc.Copy {
		w.pool(number)
	} else {
		n.terms = r.mentions
	}
	for i, m := range w.lists.Items(r.mentions) {
		p := w.post(m, seq)
		if w.doc.Copy && !w.unite(&n.union, number, m) {
			w.graph.counters.Touch(termSlot(m.term())) // its posting is longer
			continue
		}
		w.doc.Mentions[i].Counts = true
		p.mentions++
		n.bridges += uint32(packed.Count(m.isBridge()))
		w.graph.connect(m, number)
	}
	w.crowdedMentions += n.crowd() - crowd
	if crowd > 0 {
		w.markCrowded(r.mentions)
	} else if n.crowd() > 0 {
		w.markCrowded(n.terms)
	}
	w.graph.changed(number)
	w.size.Documents++
	w.size.Mentions += r.mentions.Len()
}

func (w *Window) markCrowded(mentions packed.List) {
	for _, m := range w.lists.Items(mentions) {
		w.posting(m.term()).crowded = true
		w.graph.counters.Touch(termSlot(m.term()))
	}
}

// Expire removes the oldest documents for as long as old, given the time at
// which the next one entered, says so. It returns how many went.
func (w *Window) Expire(old func(entered int64) bool) (n int) {
	for ; w.log.trim() && (w.log.full() || old(w.log.record(w.log.head).entered)); n++ {
		if n%Ahead == 0 {
			w.expectExpiry()
		}
		w.unlink(w.log.head, func(Doc) {})
	}
	return n
}

// OldestKey returns the key of the document that Expire is asking about.
func (w *Window) OldestKey() uint64 { return w.log.record(w.log.head).key }

func (w *Window) unlink(seq uint64, leaving func(Doc)) {
	r, number := w.log.record(seq), w.log.nodeAt(place(seq))
	n, mentions := w.node(number), w.lists.Items(r.mentions)
	w.view(seq, &w.doc)
	pooled, crowd := n.counts.Len() > 0, n.crowd()
	w.graph.willChange(number)
	for i, m := range mentions {
		w.doc.Mentions[i].Counts = !pooled || w.divide(&n.union, number, m)
	}
	mark := w.log.mark(seq)
	w.unindex(r.key, mark.outlet, seq)
	w.byLink.count(mark.link, n.id, -1)
	w.log.kill(seq)
	leaving(w.doc)
	w.log.bury(seq)
	for i, m := range mentions {
		if w.doc.Mentions[i].Counts {
			w.posting(m.term()).mentions--
			n.bridges -= uint32(packed.Count(m.isBridge()))
			w.graph.disconnect(m, number)
		} else {
			w.graph.counters.Touch(termSlot(m.term()))
		}
		w.unpost(m.term())
	}
	w.part(number)
	w.graph.changed(number)
	w.crowdedMentions += n.crowd() - crowd
	w.size.Documents--
	w.size.Mentions -= len(mentions)
	w.lists.Resize(&r.mentions, 0)
}
