//go:build !purego

#include "textflag.h"

// func prefetchLines(p, q unsafe.Pointer)
TEXT ·prefetchLines(SB), NOSPLIT, $0-16
	MOVQ       p+0(FP), AX
	MOVQ       q+8(FP), BX
	PREFETCHT0 (AX)
	PREFETCHT0 (BX)
	RET
