//go:build (amd64 || arm64) && !purego

package hll

// vectored returns how many of c's registers the assembly takes: the whole
// vectors, if the processor has the instructions.
func vectored(c Counter) int {
	if !hasVectors {
		return 0
	}
	return len(c) &^ (vectorSize - 1)
}

func union(dst, src Counter) bool {
	n := vectored(dst)
	changed := n > 0 && unionVector(dst[:n], src)
	return n < len(dst) && unionGo(dst[n:], src[n:]) || changed
}

func tally(c Counter, one uint64) (sum uint64, zeros int) {
	n := vectored(c)
	if n > 0 {
		sum, zeros = tallyVector(c[:n], one)
	}
	restSum, restZeros := tallyGo(c[n:], one)
	return sum + restSum, zeros + restZeros
}

// unionVector needs one or more whole vectors in dst, and as many in src.
//
//go:noescape
func unionVector(dst, src Counter) (changed bool)

// tallyVector needs one or more whole vectors, and one to be a power of two from 2¹⁵.
//
//go:noescape
func tallyVector(c Counter, one uint64) (sum uint64, zeros int)
