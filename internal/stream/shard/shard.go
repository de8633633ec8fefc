package shard

import (
	"cmp"
	"context"
	"math/bits"
	"time"

	"danf/internal/anf"
	"danf/internal/base/packed"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
	"danf/news"
)

// Shard is one part of a window. It is for one goroutine.
//
// Its own window has no text and no counters. There a document's key is its number in the whole,
// and a term's ID is its slot in the coordinator.
type Shard struct {
	window *window.Window
	terms  *terms.Table
	seeds  []anf.Seed // of the bridges, by slot
	layout layout
	board  Board

	next uint64 // above the number of every document that has come
	// moved has the documents that came after a later one, as a correction does.
	moved map[uint64]bool

	coming [window.Ahead]arrival // scratch
}

type arrival struct {
	window.Entry
	entered int64
	seeds   []byte
}

// bridgeKind is the kind that a shard gives its bridges.
const bridgeKind = news.KindPerson

// New returns an empty shard.
func New(precision int, board Board) *Shard {
	table := terms.New()
	w := window.New(table, window.Config{Bridges: 1 << bridgeKind, Depth: 1, Precision: precision})
	return &Shard{window: w, terms: table, layout: newLayout(precision), board: board, moved: map[uint64]bool{}}
}

// Size returns what the shard holds.
func (s *Shard) Size() window.Size { return s.window.Size() }

// Apply carries out a message of orders. After an error the shard is of no use.
func (s *Shard) Apply(orders []byte) error {
	in, n := persist.NewReader(orders), 0
	var room []window.Mention
	var leaving []uint64
	for in.More() {
		if in.Byte() == left {
			s.add(s.coming[:n])
			leaving, n = append(leaving, in.Uvarint()), 0
			continue
		}
		s.remove(leaving)
		leaving = leaving[:0]
		doc := readDoc(in, room[:0])
		room = doc.Mentions
		s.coming[n].set(&doc, in, s.layout)
		if in.Err() != nil {
			break
		}
		if n++; n == len(s.coming) {
			s.add(s.coming[:n])
			n = 0
		}
	}
	s.add(s.coming[:n])
	s.remove(leaving)
	return check(in)
}

// check fails unless some messages have been read just to their ends.
func check(messages ...*persist.Reader) error {
	for _, in := range messages {
		if in.Err() != nil || in.More() {
			return errMessage
		}
	}
	return nil
}

func (a *arrival) set(doc *window.Doc, in *persist.Reader, l layout) {
	a.Entry = window.Entry{Key: doc.Seq, Node: doc.Node, Backfill: doc.Backfill, Tags: a.Tags[:0]}
	a.Time, a.entered = time.Unix(doc.Time, 0), doc.Entered
	bridges := 0
	for _, m := range doc.Mentions {
		tag := window.Tag{Sentiment: m.Sentiment}
		tag.ID, tag.Kind = terms.ID(m.Term), news.KindConcept
		if m.Bridge {
			tag.Kind, bridges = bridgeKind, bridges+1
		}
		a.Tags = append(a.Tags, tag)
	}
	a.seeds = in.Take(uint64(l.width * bridges))
}

func (s *Shard) add(arrivals []arrival) {
	if len(arrivals) == 0 {
		return
	}
	var entries [window.Ahead]*window.Entry
	for i := range arrivals {
		entries[i] = &arrivals[i].Entry
	}
	s.window.Expect(entries[:len(arrivals)])
	for i := range arrivals {
		a := &arrivals[i]
		if a.Key < s.next {
			s.moved[a.Key] = true
		}
		s.next = max(s.next, a.Key+1)
		for _, m := range s.window.Add(&a.Entry, a.entered).Mentions {
			if m.Bridge {
				s.seeds = packed.Extend(s.seeds, int(m.Term)+1)
				s.seeds[m.Term], a.seeds = s.layout.seed(a.seeds), a.seeds[s.layout.width:]
			}
		}
	}
}

// remove passes over a document that came in orders that were skipped. As a rule the oldest leave,
// which the window can prepare for.
func (s *Shard) remove(seqs []uint64) {
	take := func() (seq uint64) {
		seq, seqs = seqs[0], seqs[1:]
		delete(s.moved, seq)
		return seq
	}
	for len(seqs) > 0 {
		s.window.Expire(func(int64) bool {
			oldest := len(seqs) > 0 && seqs[0] == s.window.OldestKey()
			if oldest {
				take()
			}
			return oldest
		})
		if len(seqs) > 0 {
			s.window.Retract(take(), func(window.Doc) {})
		}
	}
}

// Answer answers a question.
func (s *Shard) Answer(ctx context.Context, question []byte) (answer []byte, err error) {
	in := persist.NewReader(question)
	switch in.Byte() {
	case askDocuments:
		for range readLength(in) {
			answer = s.appendDocuments(answer, in)
		}
	case askBridges:
		answer = s.bridges(in)
	case askCounts:
		answer = s.counts(in)
	case askTable:
		answer, err = s.board.Post(ctx, s.table(in))
	case askCounters:
		answer, err = s.counters(ctx, in)
	case askBounds:
		answer = s.bounds(in)
	case askSentiments:
		answer = s.sentiments(in)
	default:
		err = errMessage
	}
	return answer, cmp.Or(err, check(in))
}

// readTerm reads a term, and reports whether the shard has it.
func (s *Shard) readTerm(in *persist.Reader) (terms.Slot, bool) {
	return s.terms.Lookup(terms.ID(in.Uvarint()))
}

// readTerms reads a list, and returns those of its terms that the shard has.
func (s *Shard) readTerms(in *persist.Reader) (slots []terms.Slot) {
	for range readLength(in) {
		if slot, has := s.readTerm(in); has {
			slots = append(slots, slot)
		}
	}
	return slots
}

// inWhole returns a term's slot in the coordinator.
func (s *Shard) inWhole(slot terms.Slot) terms.Slot { return terms.Slot(s.terms.ID(slot)) }

// appendDocuments goes back through a term's documents. One that has moved lies after its
// place, so all from a certain number on have been seen only at one that has not.
func (s *Shard) appendDocuments(dst []byte, in *persist.Reader) []byte {
	slot, has := s.readTerm(in)
	before, limit := in.Uvarint(), in.Uvarint()
	var list []byte
	var from, n uint64
	if has {
		for doc := range s.window.Documents(slot) {
			if doc.Seq = doc.Key; doc.Seq >= before {
				continue
			}
			for i, m := range doc.Mentions {
				doc.Mentions[i].Term = s.inWhole(m.Term)
			}
			list, n = appendDoc(list, &doc), n+1
			if n >= limit && !s.moved[doc.Seq] {
				from = doc.Seq
				break
			}
		}
	}
	return append(appendNumber(appendNumber(dst, from), n), list...)
}

func (s *Shard) sentiments(in *persist.Reader) (answer []byte) {
	slots := make([]terms.Slot, readLength(in))
	for i := range slots {
		var has bool
		if slots[i], has = s.readTerm(in); !has {
			slots[i] = absent
		}
	}
	for _, counts := range s.window.Sentiments(slots) {
		for _, n := range counts {
			answer = appendNumber(answer, n)
		}
	}
	return answer
}

// nodesOf returns at least the nodes that have any of some terms. To find just those takes longer
// than to read all, once they are most.
func (s *Shard) nodesOf(slots []terms.Slot) []uint32 {
	sum := 0
	for _, slot := range slots {
		mentions, _ := s.window.Count(slot)
		sum += mentions
	}
	if sum > s.window.Size().Nodes {
		return s.valued(0)
	}
	return s.window.Graph().NodesOf(slots)
}

func (s *Shard) eachNode(numbers []uint32, fn func(*window.Outline)) {
	for some := range s.window.Graph().Outlines(numbers) {
		for i := range some {
			fn(&some[i])
		}
	}
}

// masks is a set of bits for some of a shard's terms.
type masks struct {
	bySlot []uint64
	slots  []terms.Slot // those that have any
}

func (s *Shard) newMasks() *masks { return &masks{bySlot: make([]uint64, s.terms.Slots())} }

func (m *masks) add(slot terms.Slot, mask uint64) {
	if m.bySlot[slot] == 0 && mask != 0 {
		m.slots = append(m.slots, slot)
	}
	m.bySlot[slot] |= mask
}

// eachMasked gives fn each node that has a term with a mask, and the union of those.
func (s *Shard) eachMasked(m *masks, fn func(*window.Outline, uint64)) {
	s.eachNode(s.nodesOf(m.slots), func(o *window.Outline) {
		var mask uint64
		for _, slot := range o.Terms {
			mask |= m.bySlot[slot]
		}
		fn(o, mask)
	})
}

func (s *Shard) bridges(in *persist.Reader) (answer []byte) {
	sources, reached := s.newMasks(), s.newMasks()
	for bit := uint64(1); in.More(); bit <<= 1 {
		for _, slot := range s.readTerms(in) {
			sources.add(slot, bit)
		}
	}
	s.eachMasked(sources, func(o *window.Outline, mask uint64) {
		for _, slot := range o.Bridges {
			reached.add(slot, mask)
		}
	})
	for _, slot := range reached.slots {
		answer = appendNumber(appendNumber(answer, s.inWhole(slot)), reached.bySlot[slot])
	}
	return answer
}

func (s *Shard) counts(in *persist.Reader) (answer []byte) {
	reached := s.newMasks()
	for in.More() {
		slot, has := s.readTerm(in)
		if mask := in.Uvarint(); has {
			reached.add(slot, mask)
		}
	}
	var nodes [64]int
	s.eachMasked(reached, func(_ *window.Outline, mask uint64) {
		for ; mask != 0; mask &= mask - 1 {
			nodes[bits.TrailingZeros64(mask)]++
		}
	})
	for _, n := range nodes {
		answer = appendNumber(answer, n)
	}
	return answer
}
