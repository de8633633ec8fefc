package hll

// The kernels in plain Go. They run where there are no vector instructions,
// take the registers left over after the last whole vector, and judge the
// assembly in tests.

func unionGo(dst, src Counter) (changed bool) {
	var raised uint32
	for i, offered := range src[:len(dst)] {
		// In 32 bits, where Go takes a maximum without a branch.
		old := uint32(dst[i])
		best := max(old, uint32(offered))
		dst[i], raised = byte(best), raised|(best^old)
	}
	return raised != 0
}

// tallyGo returns Σ one>>r over the registers r, modulo 2^64, and the number of
// registers that are zero.
func tallyGo(c Counter, one uint64) (sum uint64, zeros int) {
	for _, r := range c {
		sum += one >> r
		if r == 0 {
			zeros++
		}
	}
	return sum, zeros
}
