//go:build !purego

package hll

import "golang.org/x/sys/cpu"

const vectorSize = 32

var hasVectors = cpu.X86.HasAVX2 && cpu.X86.HasPOPCNT
