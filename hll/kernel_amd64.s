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

// A Pair is two slice headers.
#define DST 0
#define LENGTH 8
#define SRC 24
#define PAIR 48

// AHEAD is how far fetching runs ahead of the unions: about the pairs that can be
// done in the time of one cache miss.
#define AHEAD (16*PAIR)

#define MAX(at) VMOVDQU at(SI), Y0; VPMAXUB at(DI), Y0, Y0; VMOVDQU Y0, at(DI)
#define FETCH(at) PREFETCHT0 at(DI); PREFETCHT0 at(SI)

// func unionAllVector(pairs []Pair)
TEXT ·unionAllVector(SB), NOSPLIT, $0-24
	MOVQ   pairs_base+0(FP), BX // the next pair to unite
	MOVQ   BX, R8               // the next to fetch
	MOVQ   pairs_len+8(FP), R9
	IMUL3Q $PAIR, R9, R9
	ADDQ   BX, R9               // the end

fetch:
	// Past four lines, the processor's own prefetcher takes over.
	CMPQ R8, R9
	JAE  unite
	MOVQ DST(R8), DI
	MOVQ SRC(R8), SI
	MOVQ LENGTH(R8), CX
	ADDQ $PAIR, R8
	FETCH(0)
	CMPQ CX, $64
	JBE  fetched
	FETCH(64)
	CMPQ CX, $128
	JBE  fetched
	FETCH(128)
	FETCH(192)

fetched:
	LEAQ AHEAD(BX), AX
	CMPQ R8, AX
	JB   fetch

unite:
	CMPQ BX, R9
	JAE  done
	MOVQ DST(BX), DI
	MOVQ SRC(BX), SI
	MOVQ LENGTH(BX), CX
	ADDQ $PAIR, BX

four:
	CMPQ CX, $128
	JB   one
	MAX(0)
	MAX(32)
	MAX(64)
	MAX(96)
	ADDQ $128, DI
	ADDQ $128, SI
	SUBQ $128, CX
	JMP  four

one:
	TESTQ CX, CX
	JZ    fetch
	MAX(0)
	ADDQ  $32, DI
	ADDQ  $32, SI
	SUBQ  $32, CX
	JMP   one

done:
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
