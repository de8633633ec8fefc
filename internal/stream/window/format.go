package window

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"danf/internal/base/packed"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/news"
	"danf/storage"
)

// A block is stored under two keys, so that loading never reads the titles. Each
// value holds the block's documents in order:
//
//	p/docs/NUMBER  0 for a dead one, or else
//	               flags (1 byte) | link (8 bytes) and outlet (uvarint), if flagged |
//	               key (8 bytes) | node (8 bytes) | entered (varint) |
//	               entered − time (varint) | terms (uvarint) |
//	               for each term: id (8 bytes) | sentiment (1 byte)
//	p/text/NUMBER  nanoseconds (uvarint) | id | title | url | source, each after its length
const (
	docsPrefix = "p/docs/"
	textPrefix = "p/text/"
	spanKey    = "p/window"
)

// The flags of a stored document. Format 1 has only the first.
const (
	isLive = 1 << iota
	isBackfill
	hasLink
	hasOutlet
)

// storedSpan is the extent of the log.
type storedSpan struct{ Head, Next uint64 }

func blockKey(prefix string, n uint64) string { return fmt.Sprintf("%s%016x", prefix, n) }

func loadExtent(state storage.Reader) (extent, error) {
	var s storedSpan
	_, err := persist.Get(state, spanKey, &s)
	return extent{s.Head, s.Next}, err
}

func (e extent) saveExtent(b *storage.Batch) error {
	return persist.Put(b, spanKey, storedSpan{e.head, e.next})
}

// scan gives load the documents of each stored block, by its number. It returns the text of
// the last if that is still filling, since it then belongs in memory.
func (e extent) scan(state storage.Reader, load func(n uint64, data []byte) error) (text []byte, err error) {
	var loaded uint64 // the end of the last block
	err = state.Scan(docsPrefix, docsPrefix+"\xff", func(key string, data []byte) error {
		var n uint64
		_, err := fmt.Sscanf(key, docsPrefix+"%x", &n)
		if err == nil && (n < e.head/blockDocs || n*blockDocs >= e.next) {
			err = errors.New("the block is outside the window")
		}
		if err == nil {
			loaded, err = (n+1)*blockDocs, load(n, data)
		}
		if err != nil {
			return persist.Damaged(key, err)
		}
		return nil
	})
	if err != nil || e.next%blockDocs == 0 {
		return nil, err
	}
	key := blockKey(textPrefix, e.next/blockDocs)
	text, err = state.Get(key)
	if err == nil && (text == nil || loaded < e.next) {
		return nil, persist.Damaged(key, errors.New("missing"))
	}
	return text, err
}

// eachStored reads each document of block n into d, and tells fn where in data it ends.
func (e extent) eachStored(n uint64, data []byte, d *storedDoc, fn func(seq uint64, end int) error) error {
	in, seq, end := persist.NewReader(data), n*blockDocs, min((n+1)*blockDocs, e.next)
	for ; in.More() && seq < end; seq++ {
		d.read(in)
		if in.Err() != nil {
			return in.Err()
		}
		if err := fn(seq, len(data)-in.Len()); err != nil {
			return err
		}
	}
	if seq < end || in.More() {
		return fmt.Errorf("it does not have %d documents", end-n*blockDocs)
	}
	return nil
}

// storedDoc is a document of a stored block.
type storedDoc struct {
	live bool
	mark
	key, node     uint64
	entered, time int64
	tags          []byte    // as they were read
	mentions      []mention // after lookUp, and for append
}

const tagBytes = 9

func (d *storedDoc) read(in *persist.Reader) {
	flags := in.Byte()
	d.live = flags != 0
	if !d.live {
		return
	}
	d.mark, d.key, d.node, d.entered = readMark(flags, in), in.Uint64(), in.Uint64(), in.Varint()
	d.time = d.entered - in.Varint()
	d.tags = in.Take(tagBytes * min(in.Uvarint(), 1<<32))
}

func (d *storedDoc) append(data []byte, table *terms.Table) []byte {
	data = persist.AppendUint64(persist.AppendUint64(appendMark(data, d.mark), d.key), d.node)
	data = binary.AppendVarint(binary.AppendVarint(data, d.entered), d.entered-d.time)
	data = binary.AppendUvarint(data, uint64(len(d.mentions)))
	for _, m := range d.mentions {
		data = append(persist.AppendUint64(data, uint64(table.ID(m.term()))), byte(m.sentiment()))
	}
	return data
}

func (d *storedDoc) terms() int { return len(d.tags) / tagBytes }

func (d *storedDoc) sentiment(i int) news.Sentiment { return news.Sentiment(d.tags[tagBytes*i+8] & 3) }

func errUnknown(id terms.ID) error { return fmt.Errorf("term %v is not in the dictionary", id) }

func (d *storedDoc) id(i int) terms.ID {
	return terms.ID(binary.LittleEndian.Uint64(d.tags[tagBytes*i:]))
}

// lookUp turns the tags into mentions. It reports whether any is now ignored, or has an heir.
func (d *storedDoc) lookUp(table *terms.Table, bridges news.Kinds) (changed bool, err error) {
	n := d.terms()
	for i := range n {
		table.PrefetchID(d.id(i))
	}
	d.mentions = d.mentions[:0]
	for i := range n {
		s, known := table.Lookup(d.id(i))
		if !known {
			return false, errUnknown(d.id(i))
		}
		table.Prefetch(s)
		if table.Ignored(s) {
			changed, s = true, table.Heir(s)
			if table.Ignored(s) || d.has(s, table) {
				continue
			}
		}
		d.mentions = append(d.mentions, newMention(s, false, d.sentiment(i)))
	}
	for i, m := range d.mentions {
		d.mentions[i] = newMention(m.term(), bridges.Has(table.Kind(m.term())), m.sentiment())
	}
	return changed, nil
}

// has reports whether the document has a term, among its tags or its mentions so far.
func (d *storedDoc) has(s terms.Slot, table *terms.Table) bool {
	for i := range d.terms() {
		if d.id(i) == table.ID(s) {
			return true
		}
	}
	return slices.ContainsFunc(d.mentions, func(m mention) bool { return m.term() == s })
}

func appendMark(data []byte, m mark) []byte {
	data = append(data, byte(isLive|isBackfill*packed.Count(m.backfill)|hasLink*packed.Count(m.link != 0)|hasOutlet*packed.Count(m.outlet != 0)))
	if m.link != 0 {
		data = persist.AppendUint64(data, m.link)
	}
	if m.outlet != 0 {
		data = binary.AppendUvarint(data, uint64(m.outlet))
	}
	return data
}

func readMark(flags byte, in *persist.Reader) mark {
	m := mark{backfill: flags&isBackfill != 0}
	if flags&hasLink != 0 {
		m.link = in.Uint64()
	}
	if flags&hasOutlet != 0 {
		m.outlet = uint32(in.Uvarint())
	}
	return m
}
