package shard

import (
	"encoding/binary"
	"errors"
	"slices"

	"danf/internal/base/packed"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
	"danf/news"
)

// Protocol changes with the meaning of any message.
const Protocol = "2"

// Numbers are uvarints unless a size is given. A message of orders is any number of:
//
//	left | seq
//	came | a document | for each of its bridges: its seed, as in a [layout]
//
// A document is:
//
//	seq | node (8) | entered (varint) | entered − time (varint) | 2 × terms + is backfill |
//	for each term: slot << 3 | is a bridge << 2 | sentiment (4)
const (
	left = iota
	came
)

// A question is one of these bytes and its arguments. A list comes after its length.
const (
	// A list of: term | before | limit. For each, the answer is a seq, and a list of all the
	// term's documents from that one up to before, which has about limit if there are so many.
	askDocuments = iota
	// Up to 64 lists of terms. The answer is any number of: bridge | a mask of the lists that
	// have a term in one of its documents.
	askBridges
	// Any number of: term | mask. The answer is, for each of the 64 bits, how many nodes have
	// a term with that bit.
	askCounts
	// floor | a list of bridges in order, or an empty one for all. The answer is a note of a table: any
	// number of bridge, less the one before | the counter of its nodes, less the values under floor.
	askTable
	// A list of terms | the notes of the shards' tables, each after its length. The answer is likewise a note
	// for each [counterPage] terms. A term has three counters, of what its nodes, their bridges and
	// those bridges' nodes each add.
	askCounters
	// The mentions of each slot, from 0. The answer is what the shard's nodes add to the [bounds] of
	// each, as far as its last.
	askBounds
	// A list of terms. The answer is, for each, its documents of each sentiment.
	askSentiments
)

var errMessage = errors.New("a message between the shards makes no sense")

func appendNumber[T ~int | ~uint32 | ~uint64](dst []byte, n T) []byte {
	return binary.AppendUvarint(dst, uint64(n))
}

func appendSlots(dst []byte, slots []terms.Slot) []byte {
	dst = appendNumber(dst, len(slots))
	for _, s := range slots {
		dst = appendNumber(dst, s)
	}
	return dst
}

// readLength reads that of a list, whose items take a byte or more.
func readLength(in *persist.Reader) int { return int(min(in.Uvarint(), uint64(in.Len())+1)) }

func appendMention(dst []byte, m window.Mention) []byte {
	return binary.LittleEndian.AppendUint32(dst, uint32(m.Term)<<3|uint32(packed.Count(m.Bridge))<<2|uint32(m.Sentiment))
}

func readMentions(dst []window.Mention, in *persist.Reader, n uint64) []window.Mention {
	data := in.Take(4 * min(n, 1<<32))
	for dst = slices.Grow(dst, len(data)/4); len(data) > 0; data = data[4:] {
		m := binary.LittleEndian.Uint32(data)
		dst = append(dst, window.Mention{Term: terms.Slot(m >> 3), Bridge: m&4 != 0, Sentiment: news.Sentiment(m & 3)})
	}
	return dst
}

func appendDoc(dst []byte, doc *window.Doc) []byte {
	dst = persist.AppendUint64(appendNumber(dst, doc.Seq), doc.Node)
	dst = binary.AppendVarint(binary.AppendVarint(dst, doc.Entered), doc.Entered-doc.Time)
	dst = appendNumber(dst, 2*len(doc.Mentions)+packed.Count(doc.Backfill))
	for _, m := range doc.Mentions {
		dst = appendMention(dst, m)
	}
	return dst
}

// readDoc appends the document's mentions to room.
func readDoc(in *persist.Reader, room []window.Mention) (doc window.Doc) {
	doc.Seq, doc.Node, doc.Entered = in.Uvarint(), in.Uint64(), in.Varint()
	doc.Time = doc.Entered - in.Varint()
	n := in.Uvarint()
	doc.Backfill, doc.Mentions = n%2 == 1, readMentions(room, in, n/2)
	return doc
}
