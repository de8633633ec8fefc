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

// Gather and scatter hold a block of one counter in vector registers while they
// walk the list of the others: 256 bytes while that many remain, then 128, then
// 32. In both, DI is the one counter, AX the offset of the block, CX the bytes
// left, and R8 to R9 the list, whose entries are slice headers of 24 bytes.

#define EACH32(OP) OP(0, Y0)
#define EACH128(OP) OP(0, Y0); OP(32, Y1); OP(64, Y2); OP(96, Y3)
#define EACH256(OP) EACH128(OP); OP(128, Y4); OP(160, Y5); OP(192, Y6); OP(224, Y7)

#define LOAD(at, Y) VMOVDQU at(DI)(AX*1), Y
#define STORE(at, Y) VMOVDQU Y, at(DI)(AX*1)
#define KEEP(at, Y)
#define PULL(at, Y) VPMAXUB at(SI), Y, Y
#define PUSH(at, Y) VPMAXUB at(SI), Y, Y8; VMOVDQU Y8, at(SI)

#define BLOCKS(size, EACH, VISIT, FINISH, block, entry, done) \
block:              \
	CMPQ CX, $size  \
	JB   done       \
	EACH(LOAD)      \
	MOVQ R8, BX     \
entry:              \
	MOVQ (BX), SI   \
	ADDQ AX, SI     \
	EACH(VISIT)     \
	ADDQ $24, BX    \
	CMPQ BX, R9     \
	JB   entry      \
	EACH(FINISH)    \
	ADDQ $size, AX  \
	SUBQ $size, CX  \
	JMP  block      \
done:

#define WALK(VISIT, FINISH) \
	LEAQ (R9)(R9*2), R9                                              \
	LEAQ (R8)(R9*8), R9                                              \
	XORQ AX, AX                                                      \
	BLOCKS(256, EACH256, VISIT, FINISH, block256, entry256, done256) \
	BLOCKS(128, EACH128, VISIT, FINISH, block128, entry128, done128) \
	BLOCKS(32, EACH32, VISIT, FINISH, block32, entry32, done32)      \
	VZEROUPPER

// func gatherVector(dst Counter, sources []Counter)
TEXT ·gatherVector(SB), NOSPLIT, $0-48
	MOVQ dst_base+0(FP), DI
	MOVQ dst_len+8(FP), CX
	MOVQ sources_base+24(FP), R8
	MOVQ sources_len+32(FP), R9
	WALK(PULL, STORE)
	RET

// func scatterVector(src Counter, targets []Counter)
TEXT ·scatterVector(SB), NOSPLIT, $0-48
	MOVQ src_base+0(FP), DI
	MOVQ src_len+8(FP), CX
	MOVQ targets_base+24(FP), R8
	MOVQ targets_len+32(FP), R9
	WALK(PUSH, KEEP)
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
