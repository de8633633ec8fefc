//go:build !purego

#include "textflag.h"

// func unionVector(dst, src Counter) (changed bool)
TEXT ·unionVector(SB), NOSPLIT, $0-49
	MOVQ  dst_base+0(FP), DI
	MOVQ  dst_len+8(FP), CX
	MOVQ  src_base+24(FP), SI
	XORQ  AX, AX
	VPXOR Y2, Y2, Y2           // the bits that changed

loop:
	VMOVDQU (DI)(AX*1), Y0
	VPMAXUB (SI)(AX*1), Y0, Y1
	VMOVDQU Y1, (DI)(AX*1)
	VPXOR   Y0, Y1, Y0
	VPOR    Y0, Y2, Y2
	ADDQ    $32, AX
	CMPQ    AX, CX
	JB      loop

	VPTEST Y2, Y2
	SETNE  changed+48(FP)
	VZEROUPPER
	RET

// SHIFT adds Y0 >> r to a lane of sum, for each of four registers r.
#define SHIFT(at, sum) VPMOVZXBQ at(SI), Y4; VPSRLVQ Y4, Y0, Y4; VPADDQ Y4, sum, sum

// func tallyVector(c Counter, one uint64) (sum uint64, zeros int)
TEXT ·tallyVector(SB), NOSPLIT, $0-48
	MOVQ         c_base+0(FP), SI
	MOVQ         c_len+8(FP), CX
	VPBROADCASTQ one+24(FP), Y0
	VPXOR        Y1, Y1, Y1       // zero
	VPXOR        Y2, Y2, Y2       // two sums, so that additions overlap
	VPXOR        Y3, Y3, Y3
	XORQ         DX, DX           // zeros

loop:
	VPCMPEQB  (SI), Y1, Y4
	VPMOVMSKB Y4, AX
	POPCNTL   AX, AX
	ADDQ      AX, DX
	SHIFT(0, Y2)
	SHIFT(4, Y3)
	SHIFT(8, Y2)
	SHIFT(12, Y3)
	SHIFT(16, Y2)
	SHIFT(20, Y3)
	SHIFT(24, Y2)
	SHIFT(28, Y3)
	ADDQ      $32, SI
	SUBQ      $32, CX
	JNZ       loop

	VPADDQ       Y3, Y2, Y2
	VEXTRACTI128 $1, Y2, X3
	VPADDQ       X3, X2, X2
	VPSRLDQ      $8, X2, X3
	VPADDQ       X3, X2, X2
	VMOVQ        X2, AX
	MOVQ         AX, sum+32(FP)
	MOVQ         DX, zeros+40(FP)
	VZEROUPPER
	RET
