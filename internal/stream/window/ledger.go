package window

import (
	"iter"

	"danf/internal/base/packed"
	"danf/internal/stream/terms"
	"danf/news"
	"danf/storage"
)

// A Ledger is a [Window] without its postings and its graph, for when other processes hold
// those. It takes the same changes, gives the same results, and stores the same values.
//
// A document stays in memory only until it is saved, and is read back when it leaves or
// gets its first copy. What remains of it is its places in two hash tables. After a failure
// to read, which Err reports, the ledger's results mean nothing.
type Ledger struct {
	terms    *terms.Table
	bridges  news.Kinds
	follower Follower

	pages
	keyIndex
	byLink links
	// A shared node is in alone, with the place of its only document, until it has had a copy.
	// From then on it is in pooled, with its number in pools.
	alone, pooled packed.Table
	pools         packed.Array[pool]
	freePools     []uint32
	unions
	counts   packed.Array[count] // by slot
	isBridge packed.Bits         // likewise
	size     Size
	arcs     int

	// Scratch.
	stored, first storedDoc
	doc           Doc
	leaving       bool // doc has left, and is still in its block
	expected      []terms.Slot
	earlier       Headlines
}

// A Follower is told of each document that a ledger loads, gains or loses, while its terms are
// known and its counts include it. The mentions are valid during the call.
type Follower interface {
	Came(Doc)
	Left(Doc)
}

type count struct {
	mentions, copies int32
	newest           place // no document of the term lies after it
}

type pool struct {
	union
	copies uint32
}

// NewLedger returns a ledger that has yet to Load.
func NewLedger(state storage.Reader, table *terms.Table, bridges news.Kinds, f Follower) *Ledger {
	l := &Ledger{terms: table, bridges: bridges, follower: f, pages: pages{state: state, open: map[uint64]*page{}}, byLink: links{}}
	l.earlier = *l.Headlines()
	return l
}

// Load reads the stored window, if there is one.
func (l *Ledger) Load() error {
	return l.load(func(seq uint64) error {
		d := &l.stored
		l.read(seq, d)
		changed, err := d.lookUp(l.terms, l.bridges)
		if err != nil {
			return err
		}
		if changed {
			l.replace(seq, d.append(nil, l.terms))
		}
		l.link(seq, d)
		return l.Err()
	})
}

// Size returns what the window holds.
func (l *Ledger) Size() Size { return l.size }

// Arcs returns the number of arcs in the window's graph.
func (l *Ledger) Arcs() int { return l.arcs }

// Count is [Window.Count].
func (l *Ledger) Count(s terms.Slot) (mentions, copies int) {
	if uint(s) >= l.counts.Len() {
		return 0, 0
	}
	c := l.counts.At(uint(s))
	return int(c.mentions), int(c.copies)
}

// Newest returns the first of a term's [Window.Documents], if that is at hand.
func (l *Ledger) Newest(s terms.Slot) (doc Doc, known bool) {
	if _, copies := l.Count(s); copies == 0 {
		return doc, false
	}
	var d storedDoc
	seq := l.resolve(l.counts.At(uint(s)).newest)
	if p := l.open[seq/blockDocs]; p != nil && seq >= l.head && (!l.leaving || seq != l.doc.Seq) {
		p.read(seq, &d)
	}
	if !d.live || !d.has(s, l.terms) {
		return doc, false
	}
	l.lookUp(&d)
	l.view(seq, &d, &doc)
	return doc, true
}

// HasCopies reports whether a node has more than one document.
func (l *Ledger) HasCopies(node uint64) bool {
	p, _ := l.poolOf(node)
	return p != nil && p.copies > 1
}

// Pooled appends the terms of all of a node's documents to dst, if it has had a copy.
func (l *Ledger) Pooled(dst []Mention, node uint64) []Mention {
	if p, _ := l.poolOf(node); p != nil {
		return unpack(dst, l.lists.Items(p.terms))
	}
	return dst
}

func (l *Ledger) poolOf(node uint64) (_ *pool, number uint32) {
	number, found := l.pooled.Get(node)
	if !found {
		return nil, 0
	}
	return l.pools.At(uint(number)), number
}

// All is [Window.All]. It reads the store.
func (l *Ledger) All() iter.Seq[Doc] {
	return func(yield func(Doc) bool) {
		var doc Doc
		for seq, d := range l.all() {
			l.lookUp(d)
			l.view(seq, d, &doc)
			if !yield(doc) {
				return
			}
		}
	}
}

// Expect is [Window.Expect].
func (l *Ledger) Expect(entries []*Entry) []terms.Slot {
	for _, e := range entries {
		l.byKey.Prefetch(e.Key)
		l.alone.Prefetch(e.Node)
		l.pooled.Prefetch(e.Node)
	}
	l.expected = expectTerms(l.expected[:0], l.terms, entries, &l.counts)
	return l.expected
}

// Earlier is [Window.Earlier].
func (l *Ledger) Earlier(e *Entry) (was Earlier, found bool, err error) {
	d := &l.stored
	at, found := l.find(e.Key, e.Outlet, func(at place) uint32 {
		l.read(l.resolve(at), d)
		return d.outlet
	})
	if !found {
		return Earlier{}, false, l.Err()
	}
	seq := l.resolve(at)
	l.read(seq, d)
	l.lookUp(d)
	h, err := l.earlier.Of(Doc{Time: d.time, Seq: seq})
	l.fail(err)
	return Earlier{h, e.repeats(&h, d.mentions, l.terms), seq}, true, l.Err()
}

// Add is [Window.Add].
func (l *Ledger) Add(e *Entry, entered int64) Doc {
	d := &l.stored
	d.entered, d.time, d.backfill = entered, e.Time.Unix(), e.Backfill
	l.fill(d, e)
	l.link(l.append(d, l.terms, &e.Headline), d)
	return l.doc
}

// fill gives a document all that a correction may change.
func (l *Ledger) fill(d *storedDoc, e *Entry) {
	d.link, d.outlet, d.key, d.node, d.mentions = e.Link, e.Outlet, e.Key, l.byLink.nodeFor(e), d.mentions[:0]
	for i := range e.Tags {
		d.mentions = append(d.mentions, e.Tags[i].mention(l.terms, l.bridges))
	}
}

// Correct is [Window.Correct].
func (l *Ledger) Correct(was Earlier, e *Entry, leaving func(Doc)) (Doc, error) {
	l.unlink(was.seq, leaving)
	h := e.Headline
	h.Time = was.Time
	if h != was.Headline {
		text, err := l.earlier.rewritten(was.seq, &h)
		l.fail(err)
		l.replaceText(was.seq, text)
	}
	l.fill(&l.stored, e)
	l.replace(was.seq, l.stored.append(nil, l.terms))
	l.link(was.seq, &l.stored)
	return l.doc, l.Err()
}

// Retract is [Window.Retract].
func (l *Ledger) Retract(key uint64, leaving func(Doc)) int {
	seqs := l.withKey(key, l.extent)
	for _, seq := range seqs {
		l.unlink(seq, leaving)
		l.replace(seq, dead)
	}
	return len(seqs)
}

// Expire is [Window.Expire].
func (l *Ledger) Expire(old func(entered int64) bool) (n int) {
	for ; l.head < l.next && l.Err() == nil; l.advance() {
		l.read(l.head, &l.stored)
		if !l.stored.live {
			continue
		}
		if !l.full() && !old(l.stored.entered) {
			break
		}
		l.unlink(l.head, func(Doc) {})
		n++
	}
	return n
}

// lookUp is [storedDoc.lookUp] for a document of the window, which need not read the dictionary's rows.
func (l *Ledger) lookUp(d *storedDoc) {
	for i := range d.terms() {
		l.terms.PrefetchID(d.id(i))
	}
	d.mentions = d.mentions[:0]
	for i := range d.terms() {
		s, known := l.terms.Lookup(d.id(i))
		if !known {
			l.fail(errUnknown(d.id(i)))
			return
		}
		d.mentions = append(d.mentions, newMention(s, l.isBridge.Has(uint32(s)), d.sentiment(i)))
	}
}

func (l *Ledger) view(seq uint64, d *storedDoc, doc *Doc) {
	*doc = Doc{
		Seq: seq, Key: d.key, Node: d.node, Entered: d.entered, Time: d.time, Copy: l.HasCopies(d.node), Backfill: d.backfill,
		Mentions: unpack(doc.Mentions[:0], d.mentions),
	}
}

// link counts the document at seq, and leaves it in l.doc.
func (l *Ledger) link(seq uint64, d *storedDoc) {
	l.index(d.key, d.outlet, seq)
	l.byLink.count(d.link, d.node, 1)
	pool, number := l.join(d.node, seq)
	l.view(seq, d, &l.doc)
	for i, m := range d.mentions {
		l.counts.Reserve(uint(m.term()) + 1)
		c := l.counts.At(uint(m.term()))
		c.copies++
		if c.copies == 1 {
			if m.isBridge() {
				l.isBridge.Add(uint32(m.term()))
			}
			l.terms.Enter(m.term())
			l.size.Terms++
		}
		if c.copies == 1 || l.resolve(c.newest) < seq {
			c.newest = place(seq)
		}
		if pool == nil || l.unite(&pool.union, number, m) {
			l.doc.Mentions[i].Counts = true
			c.mentions++
			l.arcs += 1 + packed.Count(m.isBridge())
		}
	}
	l.size.Documents++
	l.size.Mentions += len(d.mentions)
	l.follower.Came(l.doc)
}

// join counts one more document of a node, and returns its pool if it has others.
func (l *Ledger) join(node, seq uint64) (p *pool, number uint32) {
	p, number = l.poolOf(node)
	if at, found := l.alone.Get(node); found {
		l.alone.Delete(node)
		l.read(l.resolve(place(at)), &l.first)
		p, number = l.newPool(node, &l.first)
	}
	if p != nil {
		p.copies++
		return p, number
	}
	if node&shared != 0 {
		l.alone.Put(node, uint32(seq))
	}
	l.size.Nodes++
	return nil, 0
}

func (l *Ledger) newPool(node uint64, first *storedDoc) (p *pool, number uint32) {
	if last := len(l.freePools) - 1; last >= 0 {
		number, l.freePools = l.freePools[last], l.freePools[:last]
	} else {
		number = uint32(l.pooled.Len())
		l.pools.Reserve(uint(number) + 1)
	}
	l.pooled.Put(node, number)
	p = l.pools.At(uint(number))
	p.copies = 1
	l.lookUp(first)
	for _, m := range first.mentions {
		l.extend(&p.union, number, m)
	}
	return p, number
}

// part counts one document of a node fewer.
func (l *Ledger) part(node uint64) {
	switch p, number := l.poolOf(node); {
	case p == nil:
		l.alone.Delete(node)
	case p.copies == 1:
		l.pooled.Delete(node)
		p.copies, l.freePools = 0, append(l.freePools, number)
	default:
		p.copies--
		return
	}
	l.size.Nodes--
}

// unlink takes back what link did, and leaves the document in l.stored.
func (l *Ledger) unlink(seq uint64, leaving func(Doc)) {
	d := &l.stored
	l.read(seq, d)
	l.byKey.Prefetch(d.key)
	l.alone.Prefetch(d.node)
	l.pooled.Prefetch(d.node)
	l.lookUp(d)
	if l.Err() != nil {
		return
	}
	l.view(seq, d, &l.doc)
	for _, m := range d.mentions {
		packed.Prefetch(l.counts.At(uint(m.term())))
	}
	pool, number := l.poolOf(d.node)
	for i, m := range d.mentions {
		l.doc.Mentions[i].Counts = pool == nil || l.divide(&pool.union, number, m)
	}
	l.unindex(d.key, d.outlet, seq)
	l.byLink.count(d.link, d.node, -1)
	l.follower.Left(l.doc)
	l.leaving = true
	leaving(l.doc)
	l.leaving = false
	for i, m := range d.mentions {
		c := l.counts.At(uint(m.term()))
		if l.doc.Mentions[i].Counts {
			c.mentions--
			l.arcs -= 1 + packed.Count(m.isBridge())
		}
		c.copies--
		if c.copies == 0 {
			l.isBridge.Remove(uint32(m.term()))
			l.terms.Leave(m.term())
			l.size.Terms--
		}
	}
	l.part(d.node)
	l.size.Documents--
	l.size.Mentions -= len(d.mentions)
}
