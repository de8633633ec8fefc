//go:build !(amd64 || arm64) || purego

package flat

import "unsafe"

func prefetchLines(_, _ unsafe.Pointer) {}
