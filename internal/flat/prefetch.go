package flat

import "unsafe"

// Prefetch starts to bring *p into the cache, and does not wait for it. Twenty cache
// misses in flight cost about as much as one.
func Prefetch[T any](p *T) { PrefetchBoth(p, p) }

// PrefetchBoth saves a call, which costs more than the instruction.
func PrefetchBoth[P, Q any](p *P, q *Q) { prefetchLines(unsafe.Pointer(p), unsafe.Pointer(q)) }
