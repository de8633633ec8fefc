//go:build !(amd64 || arm64) || purego

package hll

func union(dst, src Counter) bool { return unionGo(dst, src) }

func gather(dst Counter, sources []Counter) { gatherGo(dst, sources, 0) }

func scatter(src Counter, targets []Counter) { scatterGo(src, targets, 0) }

func tally(c Counter, one uint64) (sum uint64, zeros int) { return tallyGo(c, one) }
