//go:build (amd64 || arm64) && !purego

package flat

import "unsafe"

//go:noescape
func prefetchLines(p, q unsafe.Pointer)
