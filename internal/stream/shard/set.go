package shard

import (
	"cmp"
	"context"
	"fmt"
	"math/bits"
	"sync"
	"sync/atomic"

	"danf/hll"
	"danf/internal/stream/persist"
	"danf/internal/stream/ranking"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
	"danf/news"
	"danf/storage"
)

// Config shapes the graph.
type Config struct {
	Ranking   ranking.Config
	Bridges   news.Kinds
	Precision int
}

// Set is a window whose postings and graph are in shards. Any number of goroutines may read it
// while none changes it. A read waits for as long as a shard is missing.
type Set struct {
	*window.Ledger
	cfg     Config
	terms   *terms.Table
	link    Link
	layout  layout
	running context.Context
	failure atomic.Pointer[error]

	latest latest
	graph  Graph

	sending sync.Mutex
	orders  [][]byte // that wait, by shard
	waiting int      // bytes
}

// maxWaiting is how many bytes of orders wait for a question or a save, at most.
const maxWaiting = 1 << 20

// Load reads the window stored in state, and deals it out to shards that have nothing. The set
// fails when running ends.
func Load(running context.Context, state storage.Reader, table *terms.Table, link Link, cfg Config) (*Set, error) {
	if cfg.Ranking.Depth > MaxDepth {
		return nil, fmt.Errorf("--depth %d is more than shards can measure; give --depth %d, or --shards 1", cfg.Ranking.Depth, MaxDepth)
	}
	s := &Set{cfg: cfg, terms: table, link: link, layout: newLayout(cfg.Precision), running: running, orders: make([][]byte, link.Shards())}
	s.graph.set, s.graph.ranking.graph = s, &s.graph
	s.Ledger = window.NewLedger(state, table, cfg.Bridges, follower{s})
	return s, cmp.Or(s.Load(), s.Err())
}

// Graph returns the window's neighbourhood function.
func (s *Set) Graph() *Graph { return &s.graph }

// Bytes estimates the memory that the window takes in the member that holds most of it.
func (s *Set) Bytes() int64 { return s.Ledger.Bytes(len(s.orders)) }

// Err returns the first failure to read the store or to reach the shards.
func (s *Set) Err() error {
	if err := s.failure.Load(); err != nil {
		return *err
	}
	return s.Ledger.Err()
}

func (s *Set) fail(err error) {
	if err != nil {
		s.failure.CompareAndSwap(nil, &err)
	}
}

// Save is [window.Window.Save]. It also lets the shards catch up.
func (s *Set) Save(b *storage.Batch) error {
	s.send()
	return cmp.Or(s.Err(), s.Ledger.Save(b))
}

// follower is the set as its ledger sees it.
type follower struct{ *Set }

func (f follower) Came(doc window.Doc) {
	f.order(doc.Node, func(dst []byte) []byte {
		dst = appendDoc(append(dst, came), &doc)
		for _, m := range doc.Mentions {
			if m.Bridge {
				dst = f.layout.appendSeed(dst, seedOf(f.terms.ID(m.Term), f.cfg.Precision))
			}
		}
		return dst
	})
	f.latest.add(doc)
	f.graph.ranking.bounds.add(f.Set, doc)
}

func (f follower) Left(doc window.Doc) {
	f.order(doc.Node, func(dst []byte) []byte { return appendNumber(append(dst, left), doc.Seq) })
	f.latest.remove(f.Set, doc)
}

// order adds what write appends to the orders of a node's shard.
func (s *Set) order(node uint64, write func(dst []byte) []byte) {
	// The first bits of this hash choose the node's register, so its last choose the shard.
	shard, _ := bits.Mul64(bits.Reverse64(hll.HashUint64(node)), uint64(len(s.orders)))
	before := len(s.orders[shard])
	s.orders[shard] = write(s.orders[shard])
	s.waiting += len(s.orders[shard]) - before
	s.graph.changed()
	if s.waiting > maxWaiting {
		s.send()
	}
}

func (s *Set) send() {
	s.sending.Lock()
	defer s.sending.Unlock()
	if s.waiting > 0 && s.Err() == nil {
		head, next := s.Span()
		s.fail(s.link.Send(s.running, s.orders, head, next))
	}
	for i := range s.orders {
		s.orders[i] = s.orders[i][:0]
	}
	s.waiting = 0
}

// ask puts a question to the shards, and has read take all of their answers.
func (s *Set) ask(ctx context.Context, question []byte, read func(answers []*persist.Reader)) error {
	s.send()
	if err := s.Err(); err != nil {
		return err
	}
	answers, err := s.link.Ask(ctx, question)
	if err != nil {
		return err
	}
	readers := make([]*persist.Reader, len(answers))
	for i, answer := range answers {
		readers[i] = persist.NewReader(answer)
	}
	read(readers)
	return check(readers...)
}
