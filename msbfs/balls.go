package msbfs

import "context"

// Width is the number of sources that share a pass of [Balls.Count].
const Width = 64

// Balls counts exactly the nodes within each distance of many sources. Its
// traveler is a uint64 with a bit for each source that has just arrived, and its
// visitor strikes out those that have been there before.
//
// It holds 16 bytes for each node of the graph and up to 24 for each that a
// pass reaches. It serves one goroutine; give each worker its own.
type Balls struct {
	search  Search[uint64]
	radius  int
	seen    []uint64 // by node, the sources that have reached it
	reached []uint32 // the nodes where seen is not zero
	tally   tally
}

// NewBalls returns a counter for the graph in which v has arcs to out(v).
// Repeated arcs and self-loops are harmless. The graph may change between counts.
func NewBalls(out func(v uint32) []uint32) *Balls {
	b := new(Balls)
	b.search = Search[uint64]{
		Cross: func(frontier []Departure[uint64], _ int) {
			for _, d := range frontier {
				b.search.Send(d.Traveler, out(d.From)...)
			}
		},
		Merge: func(waiting, arriving uint64) uint64 { return waiting | arriving },
		Visit: b.visit,
	}
	return b
}

// Count sets sizes[i][t−1] to the number of nodes that sources[i] reaches in at
// most t steps, itself left out, in a graph whose nodes are numbered below nodes.
// sizes must have a row for each source, all of one length: the greatest radius.
//
// A pass of [Width] sources crosses an arc once for each distance at which one of
// them reaches its tail, so list sources that lie close together side by side.
// Count returns ctx's error if it ends first.
func (b *Balls) Count(ctx context.Context, nodes int, sources []uint32, sizes [][]int) error {
	if nodes > len(b.seen) {
		b.seen = append(b.seen, make([]uint64, nodes-len(b.seen))...)
	}
	for from := 0; from < len(sources); from += Width {
		to := min(from+Width, len(sources))
		if err := b.pass(ctx, sources[from:to], sizes[from:to]); err != nil {
			return err
		}
	}
	return nil
}

func (b *Balls) pass(ctx context.Context, sources []uint32, sizes [][]int) error {
	for _, v := range b.reached {
		b.seen[v] = 0
	}
	b.radius, b.reached, b.tally = len(sizes[0]), b.reached[:0], tally{}
	b.search.Reset(len(b.seen))
	for i, v := range sources {
		b.search.Send(1<<i, v)
	}
	b.search.Step()
	for t := range b.radius {
		if err := ctx.Err(); err != nil {
			return err
		}
		b.search.Step()
		b.tally.flush()
		for i := range sources {
			sizes[i][t] = b.tally.totals[i] - 1
		}
	}
	return nil
}

func (b *Balls) visit(v uint32, depth int, sources *uint64) bool {
	seen := b.seen[v]
	if seen == 0 {
		b.reached = append(b.reached, v)
	}
	*sources &^= seen
	b.seen[v] = seen | *sources
	b.tally.add(*sources)
	return depth < b.radius
}

// A tally counts how often each bit of a word was set. A loop over the bits
// would cost a step for every pair of source and node, which is the work that
// sharing a pass is meant to save. So it adds all 64 at once, into a byte each,
// and empties the bytes before they can overflow.
type tally struct {
	lanes  [8]uint64 // byte j of lanes[i] counts bit 8j + i
	added  int
	totals [Width]int
}

func (t *tally) add(word uint64) {
	const lowBits = 0x0101010101010101
	t.lanes[0] += word & lowBits
	t.lanes[1] += word >> 1 & lowBits
	t.lanes[2] += word >> 2 & lowBits
	t.lanes[3] += word >> 3 & lowBits
	t.lanes[4] += word >> 4 & lowBits
	t.lanes[5] += word >> 5 & lowBits
	t.lanes[6] += word >> 6 & lowBits
	t.lanes[7] += word >> 7 & lowBits
	if t.added++; t.added == 255 {
		t.flush()
	}
}

func (t *tally) flush() {
	for bit := range t.totals {
		t.totals[bit] += int(uint8(t.lanes[bit%8] >> (bit &^ 7)))
	}
	t.lanes, t.added = [8]uint64{}, 0
}
