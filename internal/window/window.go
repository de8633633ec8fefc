// Package window keeps the documents of a sliding window of event time, and the
// arcs between them and their terms.
//
// Documents form a log in the order of their entry, so expiry takes them off its
// head; one that is retracted or replaced is marked dead where it lies. Each term
// lists its places in the log. Ids, titles and URLs are in memory only until they
// are saved.
//
// Documents with the same title are copies, and share one node of the graph.
// Its arcs are the union of its live copies' arcs, counted by reference, so the
// order in which copies come and go does not matter.
package window

import (
	"runtime"

	"danf/danf"
	"danf/internal/index"
	"danf/internal/terms"
	"danf/news"
	"danf/storage"
)

// Graph is told of every arc that comes or goes, and of the terms that thereby get
// their first or lose their last. It should pin the terms: the graph is bipartite,
// so they are then the whole cover, and documents store no counters.
type Graph interface {
	Add(arcs []danf.Arc, pin []danf.Node)
	Remove(arcs []danf.Arc, unpin []danf.Node)
}

// Doc is a document in the window.
type Doc struct {
	Node     uint64 // shared by copies
	Entered  int64  // end of the tick in which it entered, in Unix seconds
	Time     int64  // its own time, in Unix seconds
	Copy     bool   // the window holds another copy of it
	Mentions []Mention
	seq      uint64
}

// Mention is a term of a [Doc].
type Mention struct {
	Term      terms.Slot
	Sentiment news.Sentiment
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
	graph   Graph
	bridges news.Kinds
	state   storage.Reader

	log      log
	postings []posting         // by slot
	byKey    index.Table       // every live document
	byTitle  index.Table       // titled nodes that have had one copy
	groups   map[uint64]*group // titled nodes that have had more
	size     Size

	// Scratch for the document that is entering or leaving.
	mentions []Mention
	arcs     []danf.Arc
	pins     []danf.Node
}

// group counts a node's live copies, and how many of them have each term.
type group struct {
	copies int
	refs   map[terms.Slot]int32
}

// add counts one more copy with a term, and reports whether it is the first.
func (g *group) add(s terms.Slot) bool {
	g.refs[s]++
	return g.refs[s] == 1
}

// remove counts one fewer, and reports whether it was the last.
func (g *group) remove(s terms.Slot) bool {
	if g.refs[s]--; g.refs[s] > 0 {
		return false
	}
	delete(g.refs, s)
	return true
}

// Size returns what the window holds.
func (w *Window) Size() Size { return w.size }

// Add enters a document whose key is not in the window, in the tick that ends at
// entered. The result's mentions are valid until the window next changes.
func (w *Window) Add(e *Entry, entered int64) Doc {
	// A rare term costs three cache misses in a row. Reading ahead, with nothing
	// that waits for the result, lets those of all the terms overlap.
	read := w.byTitle.Warm(e.Node)
	for i := range e.Tags {
		s, row := w.terms.Warm(e.Tags[i].ID)
		mentions, _ := w.Count(s)
		read += row + uint32(mentions)
	}
	runtime.KeepAlive(read)

	w.mentions = w.mentions[:0]
	for i := range e.Tags {
		w.mentions = append(w.mentions, Mention{Term: w.terms.Mention(&e.Tags[i].Name), Sentiment: e.Tags[i].Sentiment})
	}
	seq := w.log.append(record{key: e.Key, node: e.Node, time: e.Time.Unix(), entered: entered}, w.mentions, &e.Headline)
	return w.link(seq)
}

// link joins the document at seq to its terms and its copies.
func (w *Window) link(seq uint64) Doc {
	doc := w.log.doc(seq, w.mentions[:0])
	w.mentions = doc.Mentions
	w.byKey.Put(w.log.record(seq).key, uint32(seq))
	g := w.join(doc.Node, seq)
	doc.Copy = g != nil
	for i := range doc.Mentions {
		m := &doc.Mentions[i]
		w.post(m.Term, seq)
		m.Counts = g == nil || g.add(m.Term)
	}
	w.graph.Add(w.arcsOf(doc, +1))
	w.size.Documents++
	w.size.Mentions += len(doc.Mentions)
	return doc
}

// join counts one more copy of node, and returns its group unless it is the only
// copy. Most nodes never have a second, and so never need a group.
func (w *Window) join(node, seq uint64) *group {
	if node&titled == 0 {
		w.size.Nodes++
		return nil
	}
	g := w.groups[node]
	if g == nil {
		first, ok := w.byTitle.Get(node)
		if !ok {
			w.byTitle.Put(node, uint32(seq))
			w.size.Nodes++
			return nil
		}
		g = &group{copies: 1, refs: map[terms.Slot]int32{}}
		for _, m := range w.log.mentions(w.log.resolve(place(first))) {
			g.refs[m.term()] = 1
		}
		w.groups[node] = g
		w.byTitle.Delete(node)
	}
	g.copies++
	return g
}

// part counts one copy of node fewer, and returns its group if any remain.
func (w *Window) part(node uint64) *group {
	if g := w.groups[node]; g == nil {
		w.byTitle.Delete(node)
	} else if g.copies--; g.copies > 0 {
		return g
	} else {
		delete(w.groups, node)
	}
	w.size.Nodes--
	return nil
}

// Retract removes the document with this key, if there is one. It calls leaving
// first, while the document's terms are still known.
func (w *Window) Retract(key uint64, leaving func(Doc)) bool {
	at, ok := w.byKey.Get(key)
	if ok {
		seq := w.log.resolve(place(at))
		w.log.touch(seq)
		w.unlink(seq, leaving)
	}
	return ok
}

// Expire removes the oldest documents for as long as old, given the time at
// which the next one entered, says so. It returns how many went.
func (w *Window) Expire(old func(entered int64) bool) (n int) {
	for ; w.log.trim() && (w.log.full() || old(w.log.record(w.log.head).entered)); n++ {
		w.unlink(w.log.head, func(Doc) {})
	}
	return n
}

func (w *Window) unlink(seq uint64, leaving func(Doc)) {
	doc := w.log.doc(seq, w.mentions[:0])
	w.mentions = doc.Mentions
	g := w.part(doc.Node)
	doc.Copy = g != nil
	for i := range doc.Mentions {
		doc.Mentions[i].Counts = g == nil || g.remove(doc.Mentions[i].Term)
	}
	w.byKey.Delete(w.log.record(seq).key)
	w.log.kill(seq)
	leaving(doc)
	w.graph.Remove(w.arcsOf(doc, -1))
	for _, m := range doc.Mentions {
		w.unpost(m.Term)
	}
	w.size.Documents--
	w.size.Mentions -= len(doc.Mentions)
}

// arcsOf moves the counts of a document's terms by one, up or down, and returns the
// arcs that come or go with it and the terms that do.
func (w *Window) arcsOf(doc Doc, by int32) ([]danf.Arc, []danf.Node) {
	w.arcs, w.pins = w.arcs[:0], w.pins[:0]
	for _, m := range doc.Mentions {
		if !m.Counts {
			continue
		}
		term, p := danf.Node(w.terms.ID(m.Term)), &w.postings[m.Term]
		if p.mentions == 0 || p.mentions+by == 0 {
			w.pins = append(w.pins, term)
		}
		p.mentions += by
		w.arcs = append(w.arcs, danf.Arc{From: term, To: danf.Node(doc.Node)})
		if w.bridges.Has(w.terms.Kind(m.Term)) {
			w.arcs = append(w.arcs, danf.Arc{From: danf.Node(doc.Node), To: term})
		}
	}
	return w.arcs, w.pins
}
