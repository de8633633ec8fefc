package shard

import (
	"cmp"
	"iter"
	"maps"
	"math"
	"slices"
	"sync"

	"danf/internal/base/packed"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
)

const (
	// maxLatest bounds the documents in [latest], at about 200 bytes each.
	maxLatest = 1 << 16
	// firstPage is how many documents a reader that has said nothing is taken to want.
	firstPage = 80
)

// latest has the latest documents of the terms that were lately read, and keeps them current.
// The terms that detection reads in one tick are mostly those of the last, so few must be asked for.
type latest struct {
	mu    sync.Mutex
	lists map[terms.Slot]*list
	has   packed.Bits // the keys of lists
	size  int         // documents
	reads int
}

// list is all of a term's documents from a certain number on, oldest first.
type list struct {
	docs   []window.Doc
	from   uint64
	wanted int // the most that a reader has asked for
	read   int // at which count of reads, last; 0 if not since it was halved
}

func (l *list) search(seq uint64) (int, bool) {
	return slices.BinarySearchFunc(l.docs, seq, func(d window.Doc, seq uint64) int { return cmp.Compare(d.Seq, seq) })
}

func (c *latest) add(doc window.Doc) {
	var kept []window.Mention
	for _, m := range doc.Mentions {
		if !c.has.Has(uint32(m.Term)) || doc.Seq < c.lists[m.Term].from {
			continue
		}
		if kept == nil {
			kept = slices.Clone(doc.Mentions)
			for i := range kept {
				kept[i].Counts = false
			}
			doc.Key, doc.Mentions = 0, kept
		}
		l := c.lists[m.Term]
		i, _ := l.search(doc.Seq)
		l.docs = slices.Insert(l.docs, i, doc)
		c.size++
		c.trim(m.Term, l)
	}
	c.makeRoom()
}

// trim halves a list that has outgrown what readers want, or drops it if none has come since it
// was last halved.
func (c *latest) trim(slot terms.Slot, l *list) {
	switch spare := len(l.docs) - l.wanted - firstPage; {
	case spare <= l.wanted:
	case l.read == 0:
		c.drop(slot)
	default:
		l.docs, l.from, l.read, c.size = slices.Clone(l.docs[spare:]), l.docs[spare].Seq, 0, c.size-spare
	}
}

func (c *latest) remove(s *Set, doc window.Doc) {
	for _, m := range doc.Mentions {
		if !c.has.Has(uint32(m.Term)) {
			continue
		}
		l := c.lists[m.Term]
		if i, found := l.search(doc.Seq); found {
			l.docs, c.size = slices.Delete(l.docs, i, i+1), c.size-1
		}
		if _, copies := s.Count(m.Term); copies == 1 { // so its slot may pass to another term
			c.drop(m.Term)
		}
	}
}

func (c *latest) drop(slot terms.Slot) {
	c.size -= len(c.lists[slot].docs) + 1
	c.has.Remove(uint32(slot))
	delete(c.lists, slot)
}

// makeRoom drops the lists that were read longest ago, if there are too many documents.
func (c *latest) makeRoom() {
	if c.size <= maxLatest {
		return
	}
	for _, slot := range slices.SortedFunc(maps.Keys(c.lists), func(a, b terms.Slot) int { return c.lists[a].read - c.lists[b].read }) {
		if c.size > maxLatest/2 {
			c.drop(slot)
		}
	}
}

// want returns a term's list, of which n documents are to be read.
func (c *latest) want(slot terms.Slot, n int) *list {
	l := c.lists[slot]
	if l == nil {
		if c.lists == nil {
			c.lists = map[terms.Slot]*list{}
		}
		l = &list{from: math.MaxUint64}
		c.lists[slot], c.size = l, c.size+1
		c.has.Add(uint32(slot))
	}
	c.reads++
	l.wanted, l.read = max(l.wanted, n), c.reads
	return l
}

// ExpectDocuments is [window.Window.ExpectDocuments].
func (s *Set) ExpectDocuments(slots []terms.Slot, n int) {
	s.latest.mu.Lock()
	defer s.latest.mu.Unlock()
	s.latest.makeRoom()
	s.fetch(slices.Compact(slices.Sorted(slices.Values(slots))), n, n)
}

// Sentiments is [window.Window.Sentiments].
func (s *Set) Sentiments(slots []terms.Slot) []window.Sentiments {
	all := make([]window.Sentiments, len(slots))
	s.fail(s.ask(s.running, appendSlots([]byte{askSentiments}, slots), func(answers []*persist.Reader) {
		for _, in := range answers {
			for i := range all {
				for j := range all[i] {
					all[i][j] += int(in.Uvarint())
				}
			}
		}
	}))
	return all
}

// Documents is [window.Window.Documents], but for their keys.
func (s *Set) Documents(slot terms.Slot) iter.Seq[window.Doc] {
	return func(yield func(window.Doc) bool) {
		seen := 0
		if doc, known := s.Newest(slot); known { // which is often all that is wanted
			if seen++; !yield(doc) {
				return
			}
		}
		for {
			docs := s.beyond(slot, seen)
			if len(docs) == 0 {
				return
			}
			for _, doc := range slices.Backward(docs) {
				if doc.Copy = s.HasCopies(doc.Node); !yield(doc) {
					return
				}
			}
			seen += len(docs)
		}
	}
}

// beyond returns some of a term's documents that come just before its latest seen.
func (s *Set) beyond(slot terms.Slot, seen int) []window.Doc {
	s.latest.mu.Lock()
	defer s.latest.mu.Unlock()
	if !s.latest.has.Has(uint32(slot)) {
		s.latest.makeRoom()
	}
	s.fetch([]terms.Slot{slot}, seen+1, max(4*seen, firstPage))
	if l := s.latest.lists[slot]; l != nil && len(l.docs) > seen {
		return l.docs[:len(l.docs)-seen]
	}
	return nil
}

// fetch makes sure of the latest least documents of some different terms. Where it must ask,
// it asks for n.
func (s *Set) fetch(slots []terms.Slot, least, n int) {
	for s.Err() == nil {
		var short []*list
		var question []byte
		for _, slot := range slots {
			_, copies := s.Count(slot)
			if copies == 0 {
				continue
			}
			if l := s.latest.want(slot, least); l.from > 0 && len(l.docs) < min(least, copies) {
				short, l.wanted = append(short, l), max(l.wanted, n)
				question = appendNumber(appendNumber(appendNumber(question, slot), l.from), s.share(n-len(l.docs)))
			}
		}
		if len(short) == 0 {
			return
		}
		s.fail(s.ask(s.running, append(appendNumber([]byte{askDocuments}, len(short)), question...), func(answers []*persist.Reader) {
			for _, l := range short {
				s.latest.size += l.extend(answers)
			}
		}))
	}
}

// share returns how many of a term's latest n documents a shard will seldom have more than.
func (s *Set) share(n int) int {
	mean := float64(n) / float64(len(s.orders))
	return int(mean+1.5*math.Sqrt(mean)) + 1
}

// extend adds the documents that come before the list's, as far back as every shard has
// answered for, and returns how many they are.
func (l *list) extend(answers []*persist.Reader) int {
	var docs []window.Doc
	var room []window.Mention
	l.from = 0
	for _, in := range answers {
		l.from = max(l.from, in.Uvarint())
		n := readLength(in)
		docs = slices.Grow(docs, max(n, n*len(answers)-len(docs)))
		for range n {
			if cap(room) < 32 {
				room = make([]window.Mention, 0, 256)
			}
			doc := readDoc(in, room)
			room, doc.Mentions = doc.Mentions[len(doc.Mentions):], slices.Clip(doc.Mentions)
			docs = append(docs, doc)
		}
	}
	docs = slices.DeleteFunc(docs, func(d window.Doc) bool { return d.Seq < l.from })
	slices.SortFunc(docs, func(a, b window.Doc) int { return cmp.Compare(a.Seq, b.Seq) })
	n := len(docs)
	docs = append(docs, l.docs...)
	l.docs = docs
	return n
}
