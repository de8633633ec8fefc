//go:build (amd64 || arm64) && !purego

package danf

import "unsafe"

// prefetch starts to bring *p into the cache, and does not wait for it. A graph
// that has outgrown the cache is slow for the latency of memory, not its
// bandwidth: twenty misses in flight cost about as much as one.
func prefetch[T any](p *T) { prefetchBoth(p, p) }

// prefetchBoth saves a call, which costs more than the instruction.
func prefetchBoth[P, Q any](p *P, q *Q) { prefetchLines(unsafe.Pointer(p), unsafe.Pointer(q)) }

//go:noescape
func prefetchLines(p, q unsafe.Pointer)
