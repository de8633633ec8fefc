package archive

import (
	"encoding/binary"
	"time"

	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
	"danf/news"
)

// record is a document or a retraction in the tail, which stores it as:
//
//	0 | id's hash (8 bytes)                                      a retraction
//	1 | id's hash (8) | key (8) | copy key (8) | time (varint microseconds) |
//	    text | source | terms (uvarint) |
//	    for each term: sentiment (1) | kind (1) | id (8) | name
//
// Its text is: nanoseconds past the microsecond (uvarint) | id | URL | title. Text,
// sources and names come after their lengths.
type record struct {
	retraction bool
	// A record withdraws the earlier ones that have its key as either of these. They
	// differ only for a document whose id is local to its source.
	id, key      uint64
	copyKey      uint64
	time         int64
	text, source []byte
	tags         []tag
	rest         []byte // from the first tag on
}

type tag struct {
	sentiment news.Sentiment
	from, to  uint32 // its label, which is from the kind on
}

// nameAt is where a label has its name.
const nameAt = 1 + 8

func (r *record) label(t tag) []byte { return r.rest[t.from:t.to] }

func appendRetraction(dst []byte, id uint64) []byte { return persist.AppendUint64(append(dst, 0), id) }

func appendHead(dst []byte, id, key, copyKey uint64, time int64) []byte {
	return binary.AppendVarint(persist.AppendUint64(persist.AppendUint64(persist.AppendUint64(append(dst, 1), id), key), copyKey), time)
}

func appendDocument(dst []byte, e *window.Entry) []byte {
	dst = appendHead(dst, e.Key, e.Key^uint64(e.Outlet), e.Node, e.Time.UnixMicro())
	var scratch [512]byte
	text := binary.AppendUvarint(scratch[:0], uint64(e.Time.Nanosecond()%1000))
	text = persist.AppendBytes(persist.AppendBytes(persist.AppendBytes(text, e.ID), e.URL), e.Title)
	dst = persist.AppendBytes(persist.AppendBytes(dst, text), e.Source)
	dst = binary.AppendUvarint(dst, uint64(len(e.Tags)))
	for i := range e.Tags {
		t := &e.Tags[i]
		dst = persist.AppendUint64(append(dst, byte(t.Sentiment), byte(t.Kind)), uint64(t.ID))
		dst = persist.AppendBytes(dst, t.Term.Name)
	}
	return dst
}

// read takes the next record off in. Its fields are parts of what in reads.
func (r *record) read(in *persist.Reader) {
	*r = record{retraction: in.Byte() == 0, id: in.Uint64(), tags: r.tags[:0]}
	if r.retraction {
		r.key = r.id
		return
	}
	r.key, r.copyKey, r.time, r.text, r.source = in.Uint64(), in.Uint64(), in.Varint(), in.Bytes(), in.Bytes()
	n := in.Uvarint()
	r.rest = in.Rest()
	in.Take(r.readTags(n))
}

// readTags returns the length of n tags, or more than is left if they are cut short.
func (r *record) readTags(n uint64) (end uint64) {
	for left := uint64(len(r.rest)); n > 0; n-- {
		start, name := end, end+1+nameAt
		length, size := binary.Uvarint(r.rest[min(name, left):])
		if size <= 0 || length > left {
			return left + 1
		}
		end = name + uint64(size) + length
		r.tags = append(r.tags, tag{news.Sentiment(r.rest[start]), uint32(start + 1), uint32(end)})
	}
	return end
}

// text is the part of a record that only people read.
type text struct {
	nanoseconds    time.Duration
	id, url, title []byte
}

func readText(data []byte) text {
	in := persist.NewReader(data)
	return text{time.Duration(in.Uvarint()), in.Bytes(), in.Bytes(), in.Bytes()}
}

// label is a term as documents spelled it.
type label struct {
	kind         news.Kind
	id           terms.ID
	name, folded []byte
}

// readLabel reads a tag's label, or a segment's. That may end in the folded name.
func readLabel(data []byte) label {
	name, folded := cut(data[nameAt:])
	return label{news.Kind(data[0]), terms.ID(binary.LittleEndian.Uint64(data[1:])), name, folded}
}
