//go:build !(amd64 || arm64) || purego

package danf

func prefetch[T any](*T) {}
