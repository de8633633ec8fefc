package match

import (
	"slices"

	"danf/internal/base/packed"
)

// Index finds patterns among articles that are numbered from 0.
type Index interface {
	// Len returns the number of articles.
	Len() int
	// Find adds the articles that match p to found, which has room for them.
	Find(p *Pattern, found packed.Bits) error
}

// Select returns the articles of an index that the query picks out. It does not look
// for the rest of an AND once nothing is left of it.
func (q *Query) Select(index Index) (packed.Bits, error) { return q.root.selectFrom(index) }

func (n *node) selectFrom(index Index) (packed.Bits, error) {
	var set packed.Bits
	set.Reserve(index.Len())
	if n.Op == leaf {
		return set, index.Find(&n.Pattern, set)
	}
	if n.Op != or {
		fill(set, index.Len())
	}
	for _, operand := range n.Operands {
		other, err := operand.selectFrom(index)
		if err != nil {
			return nil, err
		}
		n.Op.apply(set, other)
		if n.Op == and && slices.Max(set) == 0 {
			break
		}
	}
	return set, nil
}

func fill(set packed.Bits, n int) {
	for w := range set {
		set[w] = 1<<min(max(n-64*w, 0), 64) - 1
	}
}

func (op operator) apply(set, other packed.Bits) {
	for w, word := range other {
		switch op {
		case and:
			set[w] &= word
		case or:
			set[w] |= word
		default:
			set[w] &^= word
		}
	}
}
