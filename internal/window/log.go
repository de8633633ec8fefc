package window

import (
	"slices"

	"danf/internal/terms"
	"danf/news"
)

const (
	// blockDocs is the number of documents that are stored and freed together.
	blockDocs = 256
	// maxSpan is the most documents, dead ones included, between the oldest live
	// one and the newest. Past it the oldest expire, so that a place is never
	// ambiguous.
	maxSpan = 1 << 30
)

// place is the low half of a document's sequence number.
type place uint32

// log holds the documents by sequence number.
type log struct {
	head, next uint64   // the live documents are among head..next-1
	first      uint64   // number of blocks[0]
	blocks     []*block // nil for a full block with no live document
	changed    []uint64 // numbers of the blocks to write at the next save
	freed      []uint64 // numbers of the stored blocks to delete then
	written    []uint64 // numbers of the blocks whose text the last save wrote
}

type block struct {
	records  []record
	mentions []mention
	text     []byte // nil once the block is full and its text is in the store
	live     int
	changed  bool // since the last save
	newText  bool // since the last save
	stored   bool
}

type record struct {
	key, node     uint64
	time, entered int64
	end           uint32 // of its mentions, which start where the last record's end
	live          bool
}

// mention is a slot above two bits of sentiment.
type mention uint32

func newMention(s terms.Slot, sentiment news.Sentiment) mention {
	return mention(s)<<2 | mention(sentiment)
}

func (m mention) term() terms.Slot          { return terms.Slot(m >> 2) }
func (m mention) sentiment() news.Sentiment { return news.Sentiment(m & 3) }

func (l *log) resolve(at place) uint64 { return l.next - uint64(place(l.next)-at) }

func (l *log) full() bool { return l.next-l.head > maxSpan }

// block returns the block with the number n, or nil if it has been freed.
func (l *log) block(n uint64) *block {
	if n < l.first || n-l.first >= uint64(len(l.blocks)) {
		return nil
	}
	return l.blocks[n-l.first]
}

func (l *log) record(seq uint64) *record { return &l.block(seq / blockDocs).records[seq%blockDocs] }

func (l *log) alive(seq uint64) bool {
	b := l.block(seq / blockDocs)
	return b != nil && b.records[seq%blockDocs].live
}

func (l *log) mentions(seq uint64) []mention {
	return l.block(seq / blockDocs).of(int(seq % blockDocs))
}

func (b *block) of(i int) []mention {
	if i == 0 {
		return b.mentions[:b.records[0].end]
	}
	return b.mentions[b.records[i-1].end:b.records[i].end]
}

// doc returns the document at seq, with its mentions appended to dst.
func (l *log) doc(seq uint64, dst []Mention) Doc {
	for _, m := range l.mentions(seq) {
		dst = append(dst, Mention{Term: m.term(), Sentiment: m.sentiment()})
	}
	r := l.record(seq)
	return Doc{Node: r.node, Entered: r.entered, Time: r.time, Mentions: dst, seq: seq}
}

func (l *log) append(r record, mentions []Mention, h *news.Headline) uint64 {
	seq := l.next
	if seq%blockDocs == 0 {
		l.grow()
	}
	l.next++
	b := l.block(seq / blockDocs)
	for _, m := range mentions {
		b.mentions = append(b.mentions, newMention(m.Term, m.Sentiment))
	}
	r.end, r.live = uint32(len(b.mentions)), true
	b.records, b.text, b.newText = append(b.records, r), appendHeadline(b.text, h), true
	b.live++
	l.touch(seq)
	return seq
}

// grow starts a block, with room for a little more than the last one took.
func (l *log) grow() {
	b := &block{records: make([]record, 0, blockDocs)}
	if last := l.block(l.next/blockDocs - 1); last != nil {
		n := len(last.mentions)
		if cap(last.mentions) > n+n/8 {
			last.mentions = slices.Clone(last.mentions)
		}
		b.mentions, b.text = make([]mention, 0, n+n/16), make([]byte, 0, len(last.text)+len(last.text)/16)
	}
	l.blocks = append(l.blocks, b)
}

// touch notes that the block of seq must be written again. Expiry needs no such
// note: the stored head says what has expired.
func (l *log) touch(seq uint64) {
	if b := l.block(seq / blockDocs); !b.changed {
		b.changed, l.changed = true, append(l.changed, seq/blockDocs)
	}
}

// kill marks a document dead, and frees its block if it was the last.
func (l *log) kill(seq uint64) {
	n := seq / blockDocs
	b := l.block(n)
	b.records[seq%blockDocs].live = false
	if b.live--; b.live == 0 && len(b.records) == blockDocs {
		l.blocks[n-l.first] = nil
		if b.stored {
			l.freed = append(l.freed, n)
		}
	}
}

// trim moves the head to the oldest live document, and reports whether there is
// one.
func (l *log) trim() bool {
	for l.head < l.next && !l.alive(l.head) {
		l.head++
	}
	for l.first < l.head/blockDocs {
		l.blocks, l.first = l.blocks[1:], l.first+1
	}
	return l.head < l.next
}
