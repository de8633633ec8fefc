package window

import (
	"slices"

	"danf/hll"
	"danf/internal/anf"
	"danf/internal/base/packed"
	"danf/internal/stream/terms"
)

// A surveyor is one goroutine's way through a [survey]. It takes many nodes through one stage
// at a time, so that their cache misses overlap. A link's tag is the row that it is for.
type surveyor struct {
	*survey
	scratch rings

	nodes    []anf.Link
	mentions []anf.Link // of the nodes that were last followed
	found    []cell     // theirs
	dense    []anf.Link // to rows
	sparse   []anf.Link // to places in found
}

// follow looks up the bridges of some nodes, or all their terms.
func (s *surveyor) follow(nodes []anf.Link, all bool) {
	w, n, others := s.w, 0, packed.Count(all)
	for _, l := range nodes {
		packed.Prefetch(w.node(l.Node))
	}
	for _, l := range nodes {
		list := w.node(l.Node).terms
		w.lists.Prefetch(list)
		n += list.Len()
	}
	mentions := slices.Grow(s.mentions[:0], n)[:n]
	n = 0
	for _, l := range nodes {
		for _, m := range w.lists.Items(w.node(l.Node).terms) {
			mentions[n] = anf.Link{Tag: l.Tag, Node: uint32(m)}
			n += others | packed.Count(m.isBridge())
		}
	}
	found, cells := slices.Grow(s.found[:0], n)[:n], s.cells
	for i, l := range mentions[:n] {
		found[i] = cells[mention(l.Node).term()]
	}
	s.mentions, s.found = mentions[:n], found
	s.dense, s.sparse = slices.Grow(s.dense[:0], n)[:n], slices.Grow(s.sparse[:0], n)[:n]
}

// bring adds the bridges that follow found to the second rings, and their nodes to the third.
func (s *surveyor) bring(into *rings) {
	dense, sparse, withRow, withPins := s.dense, s.sparse, 0, 0
	for i, l := range s.mentions {
		c, bridge := s.found[i], packed.Count(mention(l.Node).isBridge())
		(c.seed * pin(bridge)).raise(into[1].Row(l.Tag))
		dense[withRow], sparse[withPins] = anf.Link{Tag: l.Tag, Node: c.at}, anf.Link{Tag: l.Tag, Node: uint32(i)}
		withRow += bridge & packed.Count(c.pins == hasRow)
		withPins += bridge & packed.Count(c.pins-1 < surveyPlaces)
	}
	for _, l := range sparse[:withPins] {
		c := s.found[l.Node]
		packed.PrefetchBoth(&s.pins[c.at], &s.pins[c.at+uint32(c.pins)-1])
	}
	into[2].Gather(&s.rings[0], dense[:withRow])
	for _, l := range sparse[:withPins] {
		c, third := s.found[l.Node], into[2].Row(l.Tag)
		for _, p := range s.pins[c.at:][:c.pins] {
			p.raise(third)
		}
	}
}

// withRows returns links to the rows of the common terms that follow found.
func (s *surveyor) withRows() []anf.Link {
	links, n := s.dense, 0
	for i, c := range s.found {
		links[n] = anf.Link{Tag: s.mentions[i].Tag, Node: c.at}
		n += packed.Count(c.pins == hasRow)
	}
	return links[:n]
}

// begin makes a row the first ring of a term, and queues its nodes for finish to make the others.
func (s *surveyor) begin(into *rings, row uint32, slot terms.Slot) {
	into.clear(row)
	first := into[0].Row(row)
	s.cells[slot].seed.raise(first)
	for _, at := range s.w.places.Items(s.w.posting(slot).places) {
		if number := s.w.log.nodeAt(at); number != 0 {
			pinOf(s.w.graph.counters.Seed(nodeSlot(number))).raise(first)
			s.nodes = append(s.nodes, anf.Link{Tag: row, Node: number})
		}
	}
}

func (s *surveyor) finish(into *rings) {
	const together = 128
	for some := range slices.Chunk(s.nodes, together) {
		s.follow(some, false)
		s.bring(into)
	}
	s.nodes = s.nodes[:0]
}

// reach is [anf.Counters.Reach] for terms.
func (s *survey) reach(dst []float64, slots []terms.Slot) {
	ball := make(hll.Counter, 1<<s.w.graph.Precision())
	s.read(slots, func(slot terms.Slot, from *rings, row uint32) {
		copy(ball, from[0].Row(row))
		estimate(dst[:SurveyDepth], int(s.w.posting(slot).mentions), ball, from[1].Row(row), from[2].Row(row))
		dst = dst[SurveyDepth:]
	})
}

// counter is [anf.Counters.Counter] for a term.
func (s *survey) counter(dst hll.Counter, slot terms.Slot, radius int) {
	clear(dst)
	s.cells[slot].seed.raise(dst)
	s.read([]terms.Slot{slot}, func(_ terms.Slot, from *rings, row uint32) {
		for t := range radius {
			dst.Union(from[t].Row(row))
		}
	})
}

// read tells use where the rings of each of some terms are, for the length of the call.
func (s *survey) read(slots []terms.Slot, use func(slot terms.Slot, from *rings, row uint32)) {
	const together = 64
	by := s.surveyors.Get().(*surveyor)
	defer s.surveyors.Put(by)
	by.scratch.reserve(s.w.graph.Precision(), together)
	by.nodes = by.nodes[:0]
	for some := range slices.Chunk(slots, together) {
		by.ringsOf(some)
		for i, slot := range some {
			if c := s.cells[slot]; c.pins == hasRow {
				use(slot, &s.rings, c.at)
			} else {
				use(slot, &by.scratch, uint32(i))
			}
		}
	}
}

// ringsOf makes the rings of the rare among some terms, in the rows of scratch with their positions.
func (s *surveyor) ringsOf(slots []terms.Slot) {
	w := s.w
	for _, slot := range slots {
		packed.PrefetchBoth(w.posting(slot), &s.cells[slot])
	}
	for _, slot := range slots {
		w.places.Prefetch(w.posting(slot).places)
	}
	for _, slot := range slots {
		if s.cells[slot].pins != hasRow {
			packed.PrefetchEach(w.log.nodes, w.places.Items(w.posting(slot).places), w.log.mask())
		}
	}
	for i, slot := range slots {
		if s.cells[slot].pins != hasRow {
			s.begin(&s.scratch, uint32(i), slot)
		}
	}
	s.finish(&s.scratch)
}

// estimate reads a term's reach as the counters do, and leaves its last ball in place of the first.
func estimate(reach []float64, mentions int, ball hll.Counter, outer ...hll.Counter) {
	reach[0] = float64(mentions)
	first := ball.Estimate()
	for t, ring := range outer {
		ball.Union(ring)
		reach[t+1] = anf.Outer(reach[:t+1], ball.Estimate()-first)
	}
}
