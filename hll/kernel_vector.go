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

func gather(dst Counter, sources []Counter) {
	n := vectored(dst)
	if n > 0 && len(sources) > 0 {
		gatherVector(dst[:n], sources)
	}
	if n < len(dst) {
		gatherGo(dst, sources, n)
	}
}

func scatter(src Counter, targets []Counter) {
	n := vectored(src)
	if n > 0 && len(targets) > 0 {
		scatterVector(src[:n], targets)
	}
	if n < len(src) {
		scatterGo(src, targets, n)
	}
}

func tally(c Counter, one uint64) (sum uint64, zeros int) {
	n := vectored(c)
	if n > 0 {
		sum, zeros = tallyVector(c[:n], one)
	}
	restSum, restZeros := tallyGo(c[n:], one)
	return sum + restSum, zeros + restZeros
}

// The first argument of each function below holds one or more whole vectors,
// every other counter is at least as long, and no list is empty.

//go:noescape
func unionVector(dst, src Counter) (changed bool)

//go:noescape
func gatherVector(dst Counter, sources []Counter)

//go:noescape
func scatterVector(src Counter, targets []Counter)

//go:noescape
func tallyVector(c Counter, one uint64) (sum uint64, zeros int)
