package shard

import (
	"context"
	"math"
	"slices"

	"danf/hll"
	"danf/internal/anf"
	"danf/internal/base/packed"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
)

// table gathers each bridge's seeds by a counting sort, in the order of the coordinator's slots.
func (s *Shard) table(in *persist.Reader) (answer []byte) {
	floor, all := in.Byte(), in.Len() == 1
	only := s.readTerms(in)
	var nodes []uint32
	if all {
		nodes, only = s.valued(floor), s.inOrder()
	} else {
		nodes = s.window.Graph().NodesOf(only)
	}
	const usualBridges = 6
	type use struct {
		bridge terms.Slot
		seed   anf.Seed
	}
	uses := make([]use, 0, usualBridges*len(nodes))
	s.eachNode(nodes, func(o *window.Outline) {
		for _, slot := range o.Bridges {
			uses = append(uses, use{slot, o.Seed})
		}
	})
	starts, seeds := make([]uint32, s.terms.Slots()+1), make([]anf.Seed, len(uses))
	for _, u := range uses {
		starts[u.bridge]++
	}
	for i := range starts[1:] {
		starts[i+1] += starts[i]
	}
	for _, u := range uses {
		starts[u.bridge]--
		seeds[starts[u.bridge]] = u.seed
	}
	c, known, last := s.layout.counter(), s.layout.counter(), terms.Slot(0)
	for _, slot := range only {
		own := seeds[starts[slot]:starts[slot+1]]
		if len(own) == 0 {
			continue
		}
		answer, last = appendNumber(answer, s.inWhole(slot)-last), s.inWhole(slot)
		if len(own) <= s.layout.few() {
			answer = s.layout.appendSeeds(answer, own)
			continue
		}
		clear(c)
		clear(known)
		for _, seed := range own {
			raise(c, seed)
		}
		answer = s.layout.append(answer, c, known)
	}
	return answer
}

// valued returns the nodes whose seeds have at least a value.
func (s *Shard) valued(floor uint8) (nodes []uint32) {
	nodes = make([]uint32, 0, s.window.Size().Nodes>>max(int(floor)-1, 0))
	for number := range s.window.Graph().NodesValued(floor, math.MaxUint8) {
		nodes = append(nodes, number)
	}
	return nodes
}

// inOrder returns the shard's terms, by their slots in the coordinator.
func (s *Shard) inOrder() []terms.Slot {
	return slices.DeleteFunc(s.byWhole(), func(slot terms.Slot) bool { return slot == absent })
}

// byWhole returns the shard's slot for each of the coordinator's.
func (s *Shard) byWhole() (slots []terms.Slot) {
	for slot := range s.terms.All() {
		for len(slots) <= int(s.inWhole(slot)) {
			slots = append(slots, absent)
		}
		slots[s.inWhole(slot)] = slot
	}
	return slots
}

// absent stands for a term that a shard does not have.
const absent = terms.Slot(math.MaxUint32)

// A tally makes the counters of some terms in one pass over their nodes.
type tally struct {
	layout
	bySlot []tallied
	table  []byte // the counters of the bridges in all shards, as on the wire
	rows   []byte // three counters for each term that is asked about
}

// tallied is all that the pass needs of a term, so that a mention costs one cache miss.
type tallied struct {
	seed    anf.Seed
	row     uint32 // from 1
	counter uint32 // its offset in the table
}

// counterPage is how many terms have their counters posted together.
const counterPage = 4096

func (s *Shard) counters(ctx context.Context, in *persist.Reader) (answer []byte, err error) {
	t := tally{layout: s.layout, bySlot: make([]tallied, s.terms.Slots())}
	for slot, seed := range s.seeds[:min(len(s.seeds), len(t.bySlot))] {
		t.bySlot[slot].seed = seed
	}
	byWhole := s.byWhole()
	local := func(whole uint64) terms.Slot {
		if whole >= uint64(len(byWhole)) {
			return absent
		}
		return byWhole[whole]
	}
	asked, present := make([]terms.Slot, min(readLength(in), maxAnswer/s.layout.registers)), []terms.Slot{}
	for i := range asked {
		if asked[i] = local(in.Uvarint()); asked[i] != absent {
			present = append(present, asked[i])
			t.bySlot[asked[i]].row = uint32(len(present))
		}
	}
	var tables [][]byte
	for in.More() {
		table, err := s.board.Collect(ctx, in.Bytes())
		if err != nil {
			return nil, err
		}
		tables = append(tables, table)
	}
	t.merge(tables, local)
	t.rows = make([]byte, len(present)*MaxDepth*t.registers)
	beyond, known := t.counter(), t.counter()
	for some := range s.window.Graph().Outlines(s.nodesOf(present)) {
		t.expect(some)
		for i := range some {
			t.add(&some[i], beyond)
		}
	}
	var page []byte
	for some := range slices.Chunk(asked, counterPage) {
		for _, slot := range some {
			page = t.appendRow(page, slot, known)
		}
		note, err := s.board.Post(ctx, page)
		if err != nil {
			return nil, err
		}
		answer, page = persist.AppendBytes(answer, note), page[:0]
	}
	return answer, nil
}

// appendRow appends a term's counters. Known is scratch.
func (t *tally) appendRow(dst []byte, slot terms.Slot, known hll.Counter) []byte {
	if slot == absent {
		return append(dst, make([]byte, MaxDepth)...) // empty counters
	}
	clear(known)
	for c := range slices.Chunk(t.row(t.bySlot[slot].row), t.registers) {
		dst = t.append(dst, c, known)
	}
	return dst
}

func (t *tally) row(n uint32) hll.Counter {
	size := MaxDepth * t.registers
	return t.rows[int(n-1)*size:][:size]
}

// merge unites the shards' tables, as far as they concern this one.
func (t *tally) merge(all [][]byte, local func(uint64) terms.Slot) {
	type cursor struct {
		*persist.Reader
		bridge uint64
	}
	advance := func(c *cursor) {
		if c.More() {
			c.bridge += uint64(uint32(c.Uvarint()))
		} else {
			c.bridge = math.MaxUint64
		}
	}
	var tables []cursor
	size := 0
	for _, data := range all {
		tables, size = append(tables, cursor{Reader: persist.NewReader(data)}), size+len(data)
		advance(&tables[len(tables)-1])
	}
	t.table = make([]byte, 1, 1+size) // the empty counter
	var parts []piece
	for c := t.counter(); ; parts = parts[:0] {
		bridge := uint64(math.MaxUint64)
		for _, table := range tables {
			bridge = min(bridge, table.bridge)
		}
		if bridge == math.MaxUint64 {
			return
		}
		for i := range tables {
			if table := &tables[i]; table.bridge == bridge {
				parts = append(parts, t.read(table.Reader))
				advance(table)
			}
		}
		if slot := local(bridge); slot != absent {
			t.bySlot[slot].counter = uint32(len(t.table))
			t.table = t.appendUnion(t.table, parts, c)
		}
	}
}

// expect starts to fetch what some nodes will touch.
func (t *tally) expect(nodes []window.Outline) {
	for _, o := range nodes {
		for _, slot := range o.Terms {
			packed.Prefetch(&t.bySlot[slot])
		}
	}
	for _, o := range nodes {
		for _, slot := range o.Bridges {
			packed.Prefetch(&t.table[t.bySlot[slot].counter])
		}
	}
}

// add adds a node to the counters of its terms. Beyond is scratch.
func (t *tally) add(o *window.Outline, beyond hll.Counter) {
	const line = 64
	m := t.registers
	for _, slot := range o.Terms {
		if n := t.bySlot[slot].row; n != 0 && m <= 4*line {
			row := t.row(n)
			packed.Prefetch(&row[o.Seed.Register])
			for i := m; i < 2*m; i += line {
				packed.PrefetchBoth(&row[i], &row[i+m])
			}
		}
	}
	clear(beyond)
	seeds := make([]anf.Seed, 0, 32)
	for _, bridge := range o.Bridges {
		b := &t.bySlot[bridge]
		t.addTo(beyond, t.read(persist.NewReader(t.table[b.counter:])))
		seeds = append(seeds, b.seed)
	}
	for _, slot := range o.Terms {
		if n := t.bySlot[slot].row; n != 0 {
			row := t.row(n)
			raise(row, o.Seed)
			for _, seed := range seeds {
				raise(row[m:], seed)
			}
			row[2*m:].Union(beyond)
		}
	}
}
