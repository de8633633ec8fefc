package shard

import (
	"context"
	"maps"
	"math/bits"
	"slices"
	"sync"
	"time"

	"danf/internal/anf"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
)

// Graph is the neighbourhood function of a [Set]. It keeps no counters: the shards make those of
// the terms that are asked about. It is safe for concurrent use while the set does not change.
type Graph struct {
	set     *Set
	ranking Ranking
	version uint64 // counts the set's changes

	// What has been measured since the last change.
	mu      sync.Mutex
	reaches map[terms.Slot]reach
	tables  map[uint8]notes // of all bridges, by floor
}

// notes are those of the shards' tables, as in a question.
type notes struct {
	data   []byte
	posted time.Time
}

// noteLife is well within the time for which a [Board] holds anything.
const noteLife = time.Minute

// reach is a term's, from radius 1.
type reach [MaxDepth]float64

// changed notes a change of the set.
func (g *Graph) changed() { g.version, g.reaches, g.tables = g.version+1, nil, nil }

// Arcs returns the number of arcs.
func (g *Graph) Arcs() int { return g.set.Arcs() }

// Ranking returns the last ranking.
func (g *Graph) Ranking() *Ranking { return &g.ranking }

// Reach estimates the reach of terms that have mentions, one after another.
func (g *Graph) Reach(ctx context.Context, slots []terms.Slot) ([]float64, error) {
	g.mu.Lock()
	defer g.mu.Unlock()
	if err := g.measure(ctx, slots); err != nil {
		return nil, err
	}
	depth := g.set.cfg.Ranking.Depth
	all := make([]float64, 0, len(slots)*depth)
	for _, slot := range slots {
		r := g.reaches[slot]
		all = append(all, r[:depth]...)
	}
	return all, nil
}

const (
	// maxAnswer bounds the registers at one radius that a shard is asked for at a time.
	maxAnswer = 1 << 24
	// A term with wideMentions may well reach enough for the summit to do. That is worth trying
	// for up to maxWide terms.
	wideMentions, maxWide = 64, 4096
	// summitBits is log₂ of the fewest nodes that the summit has for each register.
	summitBits = 7
)

// measure makes sure that reaches has some terms. The caller holds mu.
//
// A register holds the greatest value among the nodes that a term reaches. So for a term that
// reaches a tenth of the window, only the summit matters: the nodes of the highest values. Its
// table has the same size for any window. Another term needs all of its own bridges.
func (g *Graph) measure(ctx context.Context, slots []terms.Slot) error {
	s := g.set
	if g.reaches == nil {
		g.reaches, g.tables = map[terms.Slot]reach{}, map[uint8]notes{}
	}
	slots = slices.Compact(slices.Sorted(slices.Values(g.unmeasured(slots, 1))))
	floor := bits.Len(uint(s.Size().Nodes>>s.cfg.Precision)) - summitBits
	if wide := g.unmeasured(slots, wideMentions); floor > 1 && len(slots) <= maxWide {
		if err := g.count(ctx, wide, uint8(floor)); err != nil {
			return err
		}
	}
	for some := range slices.Chunk(g.unmeasured(slots, 1), maxAnswer>>s.cfg.Precision) {
		if err := g.count(ctx, some, 0); err != nil {
			return err
		}
	}
	return nil
}

// unmeasured returns those terms that have some mentions, and no reach yet.
func (g *Graph) unmeasured(slots []terms.Slot, least int) []terms.Slot {
	return slices.DeleteFunc(slices.Clone(slots), func(slot terms.Slot) bool {
		mentions, _ := g.set.Count(slot)
		_, known := g.reaches[slot]
		return known || mentions < least
	})
}

// count has the shards make the counters of some different terms, from the nodes whose values
// are floor or more. It keeps the reach of each that the other nodes could not have raised.
func (g *Graph) count(ctx context.Context, slots []terms.Slot, floor uint8) error {
	if len(slots) == 0 {
		return nil
	}
	table, err := g.table(ctx, slots, floor)
	if err != nil {
		return err
	}
	if table == nil {
		floor = 0
	}
	var pages [][][]byte // their notes, by shard
	err = g.set.ask(ctx, append(appendSlots([]byte{askCounters}, slots), table...), func(answers []*persist.Reader) {
		for range slices.Chunk(slots, counterPage) {
			var page [][]byte
			for _, in := range answers {
				page = append(page, in.Bytes())
			}
			pages = append(pages, page)
		}
	})
	for i := 0; i < len(pages) && err == nil; i++ {
		err = g.unite(ctx, slots[i*counterPage:min((i+1)*counterPage, len(slots))], pages[i], floor)
	}
	return err
}

// unite collects a page of counters from each shard, for count.
func (g *Graph) unite(ctx context.Context, slots []terms.Slot, notes [][]byte, floor uint8) error {
	s, pages := g.set, make([]*persist.Reader, len(notes))
	for i, note := range notes {
		page, err := s.link.Collect(ctx, note)
		if err != nil {
			return err
		}
		pages[i] = persist.NewReader(page)
	}
	c := s.layout.counter()
	for _, slot := range slots {
		mentions, _ := s.Count(slot)
		clear(c)
		raise(c, seedOf(s.terms.ID(slot), s.cfg.Precision))
		r, first := reach{float64(mentions)}, 0.0
		for t := range r {
			for _, in := range pages {
				s.layout.addTo(c, s.layout.read(in))
			}
			if t == 0 {
				first = c.Estimate()
			} else {
				r[t] = anf.Outer(r[:t], c.Estimate()-first)
			}
		}
		if slices.Min(c)+1 >= floor {
			g.reaches[slot] = r
		}
	}
	return check(pages...)
}

// table returns the notes of the counters of at least some terms' bridges, or nil if the depth needs none.
func (g *Graph) table(ctx context.Context, slots []terms.Slot, floor uint8) ([]byte, error) {
	s := g.set
	if table := g.tables[floor]; time.Since(table.posted) < noteLife || s.cfg.Ranking.Depth < MaxDepth {
		return table.data, nil
	}
	var only []terms.Slot
	if floor == 0 && g.areFew(slots) {
		bridges, err := g.bridges(ctx, [][]terms.Slot{slots})
		if err != nil || len(bridges) == 0 {
			return nil, err
		}
		only = slices.Sorted(maps.Keys(bridges))
	}
	table := notes{posted: time.Now()}
	err := s.ask(ctx, appendSlots([]byte{askTable, floor}, only), func(answers []*persist.Reader) {
		for _, in := range answers {
			table.data = persist.AppendBytes(table.data, in.Take(uint64(in.Len())))
		}
	})
	if err == nil && only == nil {
		g.tables[floor] = table
	}
	return table.data, err
}

// areFew reports whether some terms are in a small part of the window.
func (g *Graph) areFew(slots []terms.Slot) bool {
	sum := 0
	for _, slot := range slots {
		mentions, _ := g.set.Count(slot)
		sum += mentions
	}
	return sum < g.set.Size().Nodes/16
}

// bridges returns the bridges of the documents of up to 64 lists of terms, each with a mask of its lists.
func (g *Graph) bridges(ctx context.Context, lists [][]terms.Slot) (map[terms.Slot]uint64, error) {
	question, masks := []byte{askBridges}, map[terms.Slot]uint64{}
	for _, slots := range lists {
		question = appendSlots(question, slots)
	}
	return masks, g.set.ask(ctx, question, func(answers []*persist.Reader) {
		for _, in := range answers {
			for in.More() {
				slot := terms.Slot(in.Uvarint())
				masks[slot] |= in.Uvarint()
			}
		}
	})
}

// Exact counts the reach of terms, from radius 1. The shards' bridges are united, and then their
// documents are summed.
func (g *Graph) Exact(ctx context.Context, slots []terms.Slot) (sizes [][]int, err error) {
	for some := range slices.Chunk(slots, 64) {
		masks, err := g.bridges(ctx, slices.Collect(slices.Chunk(some, 1)))
		if err != nil {
			return nil, err
		}
		for i, slot := range some {
			masks[slot] |= 1 << i
		}
		var reached, nodes [64]int // terms, the source among them; and their nodes
		question := []byte{askCounts}
		for slot, mask := range masks {
			question = appendNumber(appendNumber(question, slot), mask)
			for ; mask != 0; mask &= mask - 1 {
				reached[bits.TrailingZeros64(mask)]++
			}
		}
		err = g.set.ask(ctx, question, func(answers []*persist.Reader) {
			for _, in := range answers {
				for i := range nodes {
					nodes[i] += int(in.Uvarint())
				}
			}
		})
		if err != nil {
			return nil, err
		}
		for i, slot := range some {
			mentions, _ := g.set.Count(slot)
			sizes = append(sizes, []int{mentions, mentions + reached[i] - 1, nodes[i] + reached[i] - 1}[:g.set.cfg.Ranking.Depth])
		}
	}
	return sizes, nil
}
