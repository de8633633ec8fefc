//go:build !(amd64 || arm64) || purego

package hll

func union(dst, src Counter) bool { return unionGo(dst, src) }

func tally(c Counter, one uint64) (sum uint64, zeros int) { return tallyGo(c, one) }
