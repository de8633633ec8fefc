package leaders

import (
	"danf/hll"
	"danf/internal/anf"
	"danf/internal/base/packed"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
)

// together is how many nodes are worth fetching the bridges of at once.
const together = 64

// A Batch is the reach of some terms, from the window's lists alone. It takes no part of the
// graph's counters and changes nothing, so any reader of the window may make one.
//
// It follows slots and not terms: if one passes to another term, that has the seat.
type Batch struct {
	window  *window.Window
	slots   []terms.Slot // by seat
	reaches []Reach      // by seat
	seatOf  []seat       // by slot, plus 1

	nodes, bridges []histogram // by seat: what is at distances 1 and 2
	pairs          pairs
}

// NewBatch estimates the reach of up to [Seats] different terms. It costs a pass over their
// documents and, for a term that reaches little, up to one over the window.
func NewBatch(w *window.Window, slots []terms.Slot) *Batch {
	b := &Batch{window: w, slots: slots, reaches: make([]Reach, len(slots)), pairs: newPairs()}
	for i, s := range slots {
		b.seatOf = packed.Extend(b.seatOf, int(s)+1)
		b.seatOf[s] = seat(i + 1)
		b.nodes, b.bridges = append(b.nodes, histogram{Counter: b.newCounter()}), append(b.bridges, histogram{Counter: b.newCounter()})
	}
	for some := range w.Graph().Outlines(w.Graph().NodesOf(slots)) {
		b.apply(some)
	}
	b.estimate()
	return b
}

// Slots returns the batch's terms, not to be changed.
func (b *Batch) Slots() []terms.Slot { return b.slots }

// Bytes returns the memory that the batch holds.
func (b *Batch) Bytes() int64 {
	n := packed.Bytes(b.seatOf) + b.pairs.bytes()
	for at := range b.slots {
		n += b.nodes[at].bytes() + b.bridges[at].bytes()
	}
	return int64(n)
}

// Has reports whether a term is in the batch.
func (b *Batch) Has(s terms.Slot) bool { return int(s) < len(b.seatOf) && b.seatOf[s] != 0 }

// Reach returns what [window.Graph.Reach] would of a term in the batch.
func (b *Batch) Reach(s terms.Slot) Reach { return b.reaches[b.seatOf[s]-1] }

func (b *Batch) newCounter() hll.Counter { return make(hll.Counter, 1<<b.window.Graph().Precision()) }

// apply counts the nodes that have come, and no longer those that have gone.
func (b *Batch) apply(nodes []window.Outline) {
	b.fetchBridges(nodes)
	for _, o := range nodes {
		for _, s := range o.Bridges {
			b.pairs.counts.Prefetch(b.pairs.of(s).counts)
		}
	}
	seats := make([]seat, 0, Seats)
	for i := range nodes {
		o := &nodes[i]
		seats = seats[:0]
		for _, s := range o.Terms {
			if b.Has(s) {
				seats = append(seats, b.seatOf[s]-1)
			}
		}
		switch {
		case len(seats) == 0:
		case o.Gone:
			b.remove(o, seats)
		default:
			b.add(o, seats)
		}
	}
}

// fetchBridges makes sure that some nodes' bridges can be looked up, and starts to fetch them.
func (b *Batch) fetchBridges(nodes []window.Outline) {
	for _, o := range nodes {
		for _, s := range o.Bridges {
			b.pairs.rowOf = packed.Extend(b.pairs.rowOf, int(s)+1)
		}
		packed.PrefetchEach(b.pairs.rowOf, o.Bridges, ^uint32(0))
	}
	for _, o := range nodes {
		for _, s := range o.Bridges {
			packed.Prefetch(b.pairs.of(s))
		}
	}
}

func (b *Batch) add(o *window.Outline, seats []seat) {
	p := &b.pairs
	for _, at := range seats {
		b.nodes[at].add(o.Seed)
	}
	for _, s := range o.Bridges {
		if p.rowOf[s] == 0 {
			p.grant(s, b.window.Graph().Seed(s))
		}
		bridge := p.of(s)
		for _, at := range seats {
			if first := p.add(bridge, at); first {
				b.bridges[at].add(p.seeds[p.rowOf[s]])
			}
		}
	}
}

func (b *Batch) remove(o *window.Outline, seats []seat) {
	p := &b.pairs
	for _, at := range seats {
		b.nodes[at].remove(o.Seed)
	}
	for _, s := range o.Bridges {
		bridge := p.of(s)
		for _, at := range seats {
			if last := p.remove(bridge, at); last {
				b.bridges[at].remove(p.seeds[p.rowOf[s]])
			}
		}
		if bridge.counts.Len() == 0 {
			p.revoke(s)
		}
	}
}

// estimate grows each term's counter through the levels, and reads it as a refreshed graph does.
func (b *Batch) estimate() {
	counters, first := make([]hll.Counter, len(b.slots)), make([]float64, len(b.slots))
	var mentioned mask
	for at, s := range b.slots {
		mentions, _ := b.window.Count(s)
		b.reaches[at] = Reach{float64(mentions)}
		if mentions == 0 {
			continue
		}
		mentioned.flip(seat(at))
		c, own, reach := b.newCounter(), b.window.Graph().Seed(s), &b.reaches[at]
		c[own.Register] = own.Value
		c.Union(b.nodes[at].Counter)
		counters[at], first[at] = c, c.Estimate()
		c.Union(b.bridges[at].Counter)
		reach[1] = anf.Outer(reach[:1], c.Estimate()-first[at])
	}
	b.addThirdLevel(counters, mentioned)
	for at := range mentioned.all() {
		reach := &b.reaches[at]
		reach[2] = anf.Outer(reach[:2], counters[at].Estimate()-first[at])
	}
}
