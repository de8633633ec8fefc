package main

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// paceCollector lets the heap grow by about headroom between collections, where
// Go's default would let it double. A large heap here is long-lived arrays
// without pointers, which cost a collection little, and doubling it would double
// what an operator must provide. GOGC, if set, is left to decide.
func paceCollector() {
	const headroom, leastPercent, mostPercent = 64 << 20, 6, 400
	if os.Getenv("GOGC") != "" {
		return
	}
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	debug.SetGCPercent(int(min(max(100*headroom/(live[0].Value.Uint64()+1), leastPercent), mostPercent)))
	// The next collection frees this object, and so calls us again.
	runtime.AddCleanup(new(*int), func(struct{}) { paceCollector() }, struct{}{})
}
