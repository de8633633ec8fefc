//go:build !(amd64 || arm64) || purego

package danf

func prefetch[T any](*T) {}

func prefetchBoth[P, Q any](*P, *Q) {}
