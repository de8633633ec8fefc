package shard

import (
	"context"
	"math"
	"slices"

	"danf/internal/base/packed"
	"danf/internal/stream/persist"
	"danf/internal/stream/terms"
	"danf/internal/stream/window"
)

// bounds has, for each term, a harmonic centrality that it is not above.
//
// A node adds to that of each of its terms at most 1 for itself, a half for each bridge, and a
// third for each of the bridges' mentions. So a term's bound is its last score, or 0, and what
// its nodes have added since. Any node that arrives may also add a third to every other term:
// that is the drift. When it has grown to a quarter of the last score that mattered, the bounds
// are no longer kept, and the next ranking has the shards take them afresh.
type bounds struct {
	bySlot []float32 // nil while they are not kept
	drift  float64
	last   float64
	noise  float64 // the factor that allows for the error of estimates
	// pooled has the nodes that have copies and have gained a term. All their terms gain by that,
	// which is allowed for once before a ranking, and not at each copy.
	pooled map[uint64]bool
}

// deviations is how many standard errors a bound allows for.
const deviations = 4

func (b *bounds) of(slot terms.Slot) float64 {
	const rounding = 1
	return (float64(b.bySlot[slot])+b.drift)*b.noise + rounding
}

func (b *bounds) set(slot terms.Slot, score float64) { b.bySlot[slot] = float32(score) }

// add allows for a document that has entered.
func (b *bounds) add(s *Set, doc window.Doc) {
	if b.bySlot == nil || !slices.ContainsFunc(doc.Mentions, func(m window.Mention) bool { return m.Counts }) {
		return
	}
	b.bySlot = packed.Extend(b.bySlot, s.terms.Slots())
	for _, m := range doc.Mentions {
		if _, copies := s.Count(m.Term); copies == 1 {
			b.bySlot[m.Term] = 0
		}
	}
	if doc.Copy {
		b.pooled[doc.Node] = true
	} else {
		b.raise(s, doc.Mentions)
	}
	if b.drift += 1.0 / 3; b.drift > b.last/4 {
		*b = bounds{}
	}
}

func (b *bounds) raise(s *Set, node []window.Mention) {
	addNode(b.bySlot, node, func(slot terms.Slot) int {
		mentions, _ := s.Count(slot)
		return mentions
	})
}

// addNode raises the bounds of a node's terms.
func addNode(bySlot []float32, node []window.Mention, mentions func(terms.Slot) int) {
	worth := func(m window.Mention) float32 {
		if !m.Bridge {
			return 0
		}
		return 1.0/2 + float32(mentions(m.Term))/3
	}
	sum := float32(1)
	for _, m := range node {
		sum += worth(m)
	}
	for _, m := range node {
		bySlot[m.Term] += max(sum-worth(m), 1)
	}
}

// bounds answers [askBounds].
func (s *Shard) bounds(in *persist.Reader) (answer []byte) {
	byWhole, mentions, bySlot := s.byWhole(), make([]uint32, s.terms.Slots()), make([]float32, s.terms.Slots())
	for whole := 0; in.More(); whole++ {
		if n := in.Uvarint(); whole < len(byWhole) && byWhole[whole] != absent {
			mentions[byWhole[whole]] = uint32(n)
		}
	}
	var node []window.Mention
	s.eachNode(s.valued(0), func(o *window.Outline) {
		node = node[:0]
		for i, slot := range o.Terms {
			node = append(node, window.Mention{Term: slot, Bridge: i < len(o.Bridges)})
		}
		addNode(bySlot, node, func(slot terms.Slot) int { return int(mentions[slot]) })
	})
	for _, slot := range byWhole {
		if slot == absent {
			answer = append(answer, 0)
		} else {
			answer = appendNumber(answer, uint64(math.Ceil(float64(bySlot[slot]))))
		}
	}
	return answer
}

// start takes the bounds afresh.
func (b *bounds) start(ctx context.Context, s *Set) error {
	question, bySlot := []byte{askBounds}, make([]float32, s.terms.Slots())
	for slot := range terms.Slot(len(bySlot)) {
		mentions, _ := s.Count(slot)
		question = appendNumber(question, mentions)
	}
	err := s.ask(ctx, question, func(answers []*persist.Reader) {
		for _, in := range answers {
			for slot := 0; slot < len(bySlot) && in.More(); slot++ {
				bySlot[slot] += float32(in.Uvarint())
			}
		}
	})
	if err == nil {
		noise := math.Exp(deviations * 1.04 / math.Sqrt(float64(int(1)<<s.cfg.Precision)))
		*b = bounds{bySlot: bySlot, noise: noise, pooled: map[uint64]bool{}}
	}
	return err
}

// renew makes the bounds hold for the set as it is.
func (b *bounds) renew(ctx context.Context, s *Set) error {
	if b.bySlot == nil {
		return b.start(ctx, s)
	}
	b.bySlot = packed.Extend(b.bySlot, s.terms.Slots())
	var union []window.Mention
	for node := range b.pooled {
		union = s.Pooled(union[:0], node)
		b.raise(s, union)
	}
	clear(b.pooled)
	return s.Err()
}
