// Package shard spreads a window over several processes.
//
// A [Set] stands in for the window in the one pipeline, the coordinator's. It keeps a
// [window.Ledger], so it knows at once what a document changes, and deals each document out
// by its node, so that all copies of an article meet. A [Shard] holds the postings and the
// graph of its documents, and nothing that could not be dealt again.
//
//	Set ── orders: a document came, or left ──→ each Shard, which may run behind
//	    ── a question ────────────────────────→ every Shard, after its orders so far
//	    ←─ answers ───────────────────────────
//
// An answer depends on nothing but the orders and the question. So a question may be asked
// again, and any process that has followed the orders may answer it. Terms travel as the
// coordinator's slots: one passes to another term only after all its documents have left.
//
// A term's counters at radii 1 and 2 are the union of the shards' own. Radius 3 crosses
// shards, through the documents of its bridges, so the shards first pool their bridges'
// counters. Either way the registers are those of a whole window, and so is every result.
// docs/sharding.md has the costs.
package shard

import "context"

// MaxDepth is the greatest radius that shards can measure.
const MaxDepth = 3

// A Board holds, for some minutes, what is too large for an answer. The answer has a note of it,
// and so the shards read each other's tables without the set, and that reads counters a page at a time.
type Board interface {
	Post(ctx context.Context, data []byte) (note []byte, err error)
	Collect(ctx context.Context, note []byte) ([]byte, error)
}

// Link carries a set's messages. It must be safe for concurrent use.
type Link interface {
	Board
	// Shards returns how many there are.
	Shards() int
	// Send queues orders, by shard; some may be empty. They concern the documents numbered
	// below next. Those below head have left, so a shard that starts afresh may skip every
	// order that concerns no others.
	Send(ctx context.Context, orders [][]byte, head, next uint64) error
	// Ask returns each shard's answer, which it gives after all the orders that have been sent.
	Ask(ctx context.Context, question []byte) ([][]byte, error)
}
