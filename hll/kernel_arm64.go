//go:build !purego

package hll

// NEON is part of every arm64 processor that Go runs on.
const (
	vectorSize = 16
	hasVectors = true
)
