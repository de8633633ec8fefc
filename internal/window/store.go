package window

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"time"

	"danf/internal/codec"
	"danf/internal/terms"
	"danf/news"
	"danf/storage"
)

// A block is stored under two keys, so that loading never reads the titles. Each
// value holds the block's documents in order:
//
//	p/docs/NUMBER  0 for a dead one, or else
//	               1 | key (8 bytes) | node (8 bytes) | entered (varint) |
//	               entered − time (varint) | terms (uvarint) |
//	               for each term: id (8 bytes) | sentiment (1 byte)
//	p/text/NUMBER  nanoseconds (uvarint) | id | title | url | source, each after its length
const (
	docsPrefix = "p/docs/"
	textPrefix = "p/text/"
	spanKey    = "p/window"
)

// span is the stored extent of the log.
type span struct{ Head, Next uint64 }

func blockKey(prefix string, n uint64) string { return fmt.Sprintf("%s%016x", prefix, n) }

// Load returns the window stored in state, which may hold none, and gives graph
// its arcs. The window goes on reading titles from state.
func Load(state storage.Reader, table *terms.Table, graph Graph, bridges news.Kinds) (*Window, error) {
	var s span
	if _, err := codec.Get(state, spanKey, &s); err != nil {
		return nil, err
	}
	w := &Window{
		terms: table, graph: graph, bridges: bridges, state: state,
		log:    log{head: s.Head, next: s.Next, first: s.Head / blockDocs},
		groups: map[uint64]*group{},
	}
	w.log.blocks = make([]*block, (s.Next+blockDocs-1)/blockDocs-w.log.first)
	err := state.Scan(docsPrefix, docsPrefix+"\xff", func(key string, data []byte) error {
		if err := w.loadBlock(key, data); err != nil {
			return codec.Damaged(key, err)
		}
		return nil
	})
	if err != nil || s.Next%blockDocs == 0 {
		return w, err
	}
	// The last block is still filling, so its text belongs in memory.
	n := s.Next / blockDocs
	text, err := state.Get(blockKey(textPrefix, n))
	if err != nil {
		return nil, err
	}
	if text == nil || w.log.block(n) == nil {
		return nil, codec.Damaged(blockKey(textPrefix, n), errors.New("missing"))
	}
	w.log.block(n).text = slices.Clone(text)
	return w, nil
}

func (w *Window) loadBlock(key string, data []byte) error {
	var n uint64
	if _, err := fmt.Sscanf(key, docsPrefix+"%x", &n); err != nil {
		return err
	}
	if n < w.log.first || n-w.log.first >= uint64(len(w.log.blocks)) {
		return errors.New("the block is outside the window")
	}
	b := &block{records: make([]record, 0, blockDocs), stored: true}
	w.log.blocks[n-w.log.first] = b
	for in, seq := codec.NewReader(data), n*blockDocs; in.More(); seq++ {
		if err := w.loadRecord(b, in, seq >= w.log.head); err != nil {
			return err
		}
	}
	if want := min(blockDocs, w.log.next-n*blockDocs); uint64(len(b.records)) != want {
		return fmt.Errorf("%d documents, not %d", len(b.records), want)
	}
	b.mentions = slices.Clone(b.mentions)
	for i, r := range b.records {
		if r.live {
			b.live++
			w.link(n*blockDocs + uint64(i))
		}
	}
	return nil
}

func (w *Window) loadRecord(b *block, in *codec.Reader, unexpired bool) error {
	var r record
	if in.Byte() != 0 {
		r = record{key: in.Uint64(), node: in.Uint64(), entered: in.Varint(), live: unexpired}
		r.time = r.entered - in.Varint()
		for n := in.Uvarint(); n > 0 && in.Err() == nil; n-- {
			id, sentiment := terms.ID(in.Uint64()), news.Sentiment(in.Byte())
			if !r.live {
				continue // its terms may be forgotten
			}
			s, ok := w.terms.Lookup(id)
			if !ok {
				return fmt.Errorf("term %016x is not in the dictionary", id)
			}
			b.mentions = append(b.mentions, newMention(s, sentiment))
		}
	}
	r.end = uint32(len(b.mentions))
	b.records = append(b.records, r)
	return in.Err()
}

// Save adds what has changed since the last save to batch. That save must have
// been committed.
func (w *Window) Save(batch *storage.Batch) error {
	l := &w.log
	// Text leaves memory one save late, when the store is sure to have it.
	for _, n := range l.written {
		if b := l.block(n); b != nil && !b.newText && len(b.records) == blockDocs {
			b.text = nil
		}
	}
	l.written = l.written[:0]
	for _, n := range l.changed {
		b := l.block(n)
		if b == nil {
			continue
		}
		batch.Put(blockKey(docsPrefix, n), w.encode(b))
		if b.newText {
			batch.Put(blockKey(textPrefix, n), b.text)
			l.written = append(l.written, n)
		}
		b.changed, b.newText, b.stored = false, false, true
	}
	for _, n := range l.freed {
		batch.Delete(blockKey(docsPrefix, n))
		batch.Delete(blockKey(textPrefix, n))
	}
	l.changed, l.freed = l.changed[:0], l.freed[:0]
	return codec.Put(batch, spanKey, span{l.head, l.next})
}

func (w *Window) encode(b *block) []byte {
	data := make([]byte, 0, 28*len(b.records)+9*len(b.mentions))
	for i, r := range b.records {
		if !r.live {
			data = append(data, 0)
			continue
		}
		data = codec.AppendUint64(codec.AppendUint64(append(data, 1), r.key), r.node)
		data = binary.AppendVarint(binary.AppendVarint(data, r.entered), r.entered-r.time)
		data = binary.AppendUvarint(data, uint64(len(b.of(i))))
		for _, m := range b.of(i) {
			data = append(codec.AppendUint64(data, uint64(w.terms.ID(m.term()))), byte(m.sentiment()))
		}
	}
	return data
}

func appendHeadline(text []byte, h *news.Headline) []byte {
	text = binary.AppendUvarint(text, uint64(h.Time.Nanosecond()))
	for _, field := range [...]string{h.ID, h.Title, h.URL, h.Source} {
		text = codec.AppendBytes(text, field)
	}
	return text
}

// Headlines reads the id, title, URL and source of documents. It keeps the last
// block that it read, so neighbours cost one read of the store. It is for one
// goroutine, and valid until the window next changes.
type Headlines struct {
	w    *Window
	n    uint64
	text []byte
}

// Headlines returns a reader of headlines.
func (w *Window) Headlines() *Headlines { return &Headlines{w: w} }

// Of returns the headline of a document that is in the window.
func (h *Headlines) Of(doc Doc) (_ news.Headline, err error) {
	if n := doc.seq / blockDocs; h.text == nil || h.n != n {
		if h.n, h.text = n, h.w.log.block(n).text; h.text == nil {
			if h.text, err = h.w.state.Get(blockKey(textPrefix, n)); err != nil {
				return news.Headline{}, err
			}
		}
	}
	in := codec.NewReader(h.text)
	var nanos uint64
	var id, title, url, source []byte
	for range doc.seq%blockDocs + 1 {
		nanos, id, title, url, source = in.Uvarint(), in.Bytes(), in.Bytes(), in.Bytes(), in.Bytes()
	}
	if in.Err() != nil {
		return news.Headline{}, codec.Damaged(blockKey(textPrefix, h.n), in.Err())
	}
	when := time.Unix(doc.Time, int64(nanos)).UTC()
	return news.Headline{ID: string(id), Time: when, Title: string(title), URL: string(url), Source: string(source)}, nil
}
