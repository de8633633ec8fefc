package anf

// The two kernels unite many pairs of rows, one from each of two tables. A pair is a
// link whose tag is the row of the first table, and whose node is that of the second.
// Pairs with the same tag should come together: the assembly keeps that row in vector
// registers from one to the next, and fetches the other table's rows ahead.

// gather adds to each pair's first row its second, in the registers from lo to hi,
// which are multiples of 16.
func gather(to, from *table, pairs []Link, lo, hi int) {
	for len(pairs) > 0 && lo < hi {
		lo += unite(to, from, pairs, lo, hi, false)
	}
}

// scatter adds each pair's first row to its second.
func scatter(from, to *table, pairs []Link) {
	for lo, hi := 0, 1<<from.precision; len(pairs) > 0 && lo < hi; {
		lo += unite(from, to, pairs, lo, hi, true)
	}
}

// uniteGo is the twin of the assembly. Like that, it takes some registers from lo,
// and returns how many.
func uniteGo(first, second *table, pairs []Link, lo, hi int, outwards bool) int {
	for _, p := range pairs {
		dst, src := first.row(p.Tag)[lo:hi], second.row(p.Node)[lo:hi]
		if outwards {
			dst, src = src, dst
		}
		dst.Union(src)
	}
	return hi - lo
}
