package window

import (
	"slices"

	"danf/internal/base/packed"
)

// A union is the terms of a node's live copies, without sentiments, and how many of them have each.
type union struct{ terms, counts packed.List }

// unions is the memory of some unions, which their owner numbers.
type unions struct {
	lists     packed.Arena[mention]
	positions packed.Table // see [unions.position]
}

// position returns where a union has a term, or −1. A short list is searched, and
// a crowded one has its terms in an index.
func (us *unions) position(u *union, number uint32, m mention) int {
	all := us.lists.Items(u.terms)
	if len(all) <= crowdedTerms {
		return slices.Index(all, m.toneless())
	}
	if i, found := us.positions.Get(positionKey(number, m)); found {
		return int(i)
	}
	return -1
}

func positionKey(number uint32, m mention) uint64 { return uint64(number)<<32 | uint64(m.term()) }

// unite counts one more copy with a term, and reports whether it is the first.
func (us *unions) unite(u *union, number uint32, m mention) bool {
	i := us.position(u, number, m)
	if i < 0 {
		us.extend(u, number, m)
	} else {
		us.lists.Items(u.counts)[i]++
	}
	return i < 0
}

func (us *unions) extend(u *union, number uint32, m mention) {
	us.lists.Append(&u.terms, m.toneless())
	us.lists.Append(&u.counts, 1)
	switch all := us.lists.Items(u.terms); {
	case len(all) == crowdedTerms+1:
		for i, m := range all {
			us.positions.Put(positionKey(number, m), uint32(i))
		}
	case len(all) > crowdedTerms:
		us.positions.Put(positionKey(number, m), uint32(len(all)-1))
	}
}

// divide counts one fewer, and reports whether it was the last.
func (us *unions) divide(u *union, number uint32, m mention) bool {
	i := us.position(u, number, m)
	all, counts := us.lists.Items(u.terms), us.lists.Items(u.counts)
	counts[i]--
	if counts[i] > 0 {
		return false
	}
	last := len(all) - 1
	switch {
	case last == crowdedTerms:
		for _, m := range all {
			us.positions.Delete(positionKey(number, m))
		}
	case last > crowdedTerms:
		us.positions.Put(positionKey(number, all[last]), uint32(i))
		us.positions.Delete(positionKey(number, m))
	}
	all[i], counts[i] = all[last], counts[last]
	us.lists.Resize(&u.terms, last)
	us.lists.Resize(&u.counts, last)
	return true
}
