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

// For a register r below 16, 2^(15−r) is 256 times byte r of the first table, plus byte
// r of the second.
DATA powers<>+0(SB)/8, $0x0102040810204080
DATA powers<>+8(SB)/8, $0
DATA powers<>+16(SB)/8, $0
DATA powers<>+24(SB)/8, $0x0102040810204080
GLOBL powers<>(SB), RODATA|NOPTR, $32

// TOTAL adds up the four lanes of a vector.
#define TOTAL(y, x, to) VEXTRACTI128 $1, y, X7; VPADDQ X7, x, x; VPSRLDQ $8, x, X7; VPADDQ X7, x, x; VMOVQ x, to

// func tallyVector(c Counter, one uint64) (sum uint64, zeros int)
TEXT ·tallyVector(SB), NOSPLIT, $0-48
	// Most counters have no register above 15, and for those the tables take a third of
	// the instructions that shifts do.
	MOVQ           c_base+0(FP), SI
	MOVQ           c_len+8(FP), CX
	VBROADCASTI128 powers<>+0(SB), Y8
	VBROADCASTI128 powers<>+16(SB), Y9
	VPXOR          Y1, Y1, Y1          // zero
	VPXOR          Y2, Y2, Y2          // sums from the first table
	VPXOR          Y3, Y3, Y3          // and from the second
	VPXOR          Y6, Y6, Y6          // every bit that a register has
	XORQ           DX, DX              // zeros

small:
	VMOVDQU   (SI), Y0
	VPOR      Y0, Y6, Y6
	VPCMPEQB  Y0, Y1, Y4
	VPMOVMSKB Y4, AX
	POPCNTL   AX, AX
	ADDQ      AX, DX
	VPSHUFB   Y0, Y8, Y4
	VPSHUFB   Y0, Y9, Y5
	VPSADBW   Y1, Y4, Y4
	VPSADBW   Y1, Y5, Y5
	VPADDQ    Y4, Y2, Y2
	VPADDQ    Y5, Y3, Y3
	ADDQ      $32, SI
	SUBQ      $32, CX
	JNZ       small

	MOVQ         DX, zeros+40(FP)
	MOVL         $0xf0f0f0f0, AX
	VMOVD        AX, X4
	VPBROADCASTD X4, Y4
	VPTEST       Y4, Y6
	JNZ          large
	VPSLLQ       $8, Y2, Y2
	VPADDQ       Y3, Y2, Y2
	TOTAL(Y2, X2, AX)
	MOVQ         one+24(FP), BX
	SHRQ         $15, BX
	IMULQ        BX, AX
	MOVQ         AX, sum+32(FP)
	VZEROUPPER
	RET

large:
	MOVQ         c_base+0(FP), SI
	MOVQ         c_len+8(FP), CX
	VPBROADCASTQ one+24(FP), Y0
	VPXOR        Y2, Y2, Y2       // two sums, so that additions overlap
	VPXOR        Y3, Y3, Y3

loop:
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

	VPADDQ Y3, Y2, Y2
	TOTAL(Y2, X2, AX)
	MOVQ   AX, sum+32(FP)
	VZEROUPPER
	RET
