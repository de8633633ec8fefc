//go:build (amd64 || arm64) && !purego

package danf

import "unsafe"

// prefetch starts to bring *p into the cache, and does not wait for it. A graph
// that has outgrown the cache is slow for the latency of memory, not its
// bandwidth: twenty misses in flight cost about as much as one.
func prefetch[T any](p *T) { prefetchLine(unsafe.Pointer(p)) }

//go:noescape
func prefetchLine(p unsafe.Pointer)
