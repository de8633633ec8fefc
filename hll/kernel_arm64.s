//go:build !purego

#include "textflag.h"

// func unionVector(dst, src Counter) (changed bool)
TEXT ·unionVector(SB), NOSPLIT, $0-49
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD src_base+24(FP), R2
	VEOR V2.B16, V2.B16, V2.B16 // the bits that changed

loop:
	VLD1   (R0), [V0.B16]
	VLD1.P 16(R2), [V1.B16]
	VUMAX  V0.B16, V1.B16, V1.B16
	VST1.P [V1.B16], 16(R0)
	VEOR   V0.B16, V1.B16, V0.B16
	VORR   V0.B16, V2.B16, V2.B16
	SUBS   $16, R1
	BNE    loop

	VMOV V2.D[0], R3
	VMOV V2.D[1], R4
	ORR  R3, R4
	CMP  $0, R4
	CSET NE, R4
	MOVB R4, changed+48(FP)
	RET

// Gather and scatter hold a block of one counter in vector registers while they
// walk the list of the others: 64 bytes while that many remain, then 16. In
// both, R0 is the block, R4 its offset, R1 the bytes left, and R2 the list, whose
// R3 entries are slice headers of 24 bytes.

#define OWN64 [V0.B16, V1.B16, V2.B16, V3.B16]
#define OTHER64 [V4.B16, V5.B16, V6.B16, V7.B16]
#define MAX(from, to) VUMAX from.B16, to.B16, to.B16

#define PULL16 VLD1 (R7), [V4.B16]; MAX(V4, V0)
#define PULL64 VLD1 (R7), OTHER64; MAX(V4, V0); MAX(V5, V1); MAX(V6, V2); MAX(V7, V3)
#define PUSH16 VLD1 (R7), [V4.B16]; MAX(V0, V4); VST1 [V4.B16], (R7)
#define PUSH64 VLD1 (R7), OTHER64; MAX(V0, V4); MAX(V1, V5); MAX(V2, V6); MAX(V3, V7); VST1 OTHER64, (R7)

#define LOAD16 VLD1 (R0), [V0.B16]
#define LOAD64 VLD1 (R0), OWN64
#define STORE16 VST1 [V0.B16], (R0)
#define STORE64 VST1 OWN64, (R0)
#define KEEP NOP

#define BLOCKS(size, LOAD, VISIT, FINISH, block, entry, done) \
block:                \
	CMP    $size, R1  \
	BLO    done       \
	LOAD              \
	MOVD   R2, R5     \
	MOVD   R3, R6     \
entry:                \
	MOVD.P 24(R5), R7 \
	ADD    R4, R7     \
	VISIT             \
	SUBS   $1, R6     \
	BNE    entry      \
	FINISH            \
	ADD    $size, R0  \
	ADD    $size, R4  \
	SUB    $size, R1  \
	B      block      \
done:

// func gatherVector(dst Counter, sources []Counter)
TEXT ·gatherVector(SB), NOSPLIT, $0-48
	MOVD dst_base+0(FP), R0
	MOVD dst_len+8(FP), R1
	MOVD sources_base+24(FP), R2
	MOVD sources_len+32(FP), R3
	MOVD ZR, R4
	BLOCKS(64, LOAD64, PULL64, STORE64, block64, entry64, done64)
	BLOCKS(16, LOAD16, PULL16, STORE16, block16, entry16, done16)
	RET

// func scatterVector(src Counter, targets []Counter)
TEXT ·scatterVector(SB), NOSPLIT, $0-48
	MOVD src_base+0(FP), R0
	MOVD src_len+8(FP), R1
	MOVD targets_base+24(FP), R2
	MOVD targets_len+32(FP), R3
	MOVD ZR, R4
	BLOCKS(64, LOAD64, PUSH64, KEEP, block64, entry64, done64)
	BLOCKS(16, LOAD16, PUSH16, KEEP, block16, entry16, done16)
	RET

// USHL shifts each 64-bit lane of Vn left by the signed low byte of that lane
// of Vm, into Vd. Go's assembler has no name for it.
#define USHL(m, n, d) WORD $(0x6ee04400 | m<<16 | n<<5 | d)

// SHIFT adds V0 >> r to a lane of V2 for the two registers r whose negations
// are the low bytes of V4's lanes, and moves the next two there.
#define SHIFT USHL(4, 0, 5); VADD V5.D2, V2.D2, V2.D2; VUSHR $8, V4.D2, V4.D2

// func tallyVector(c Counter, one uint64) (sum uint64, zeros int)
TEXT ·tallyVector(SB), NOSPLIT, $0-48
	MOVD c_base+0(FP), R0
	MOVD c_len+8(FP), R1
	MOVD one+24(FP), R2
	VDUP R2, V0.D2
	VEOR V1.B16, V1.B16, V1.B16 // zero
	VEOR V2.B16, V2.B16, V2.B16 // sums
	VEOR V3.B16, V3.B16, V3.B16 // zeros

loop:
	VLD1.P  16(R0), [V4.B16]
	VCMEQ   V1.B16, V4.B16, V5.B16
	VUSHR   $7, V5.B16, V5.B16
	VUADDLV V5.B16, V5
	VADD    V5.D2, V3.D2, V3.D2
	VSUB    V4.B16, V1.B16, V4.B16
	SHIFT
	SHIFT
	SHIFT
	SHIFT
	SHIFT
	SHIFT
	SHIFT
	SHIFT
	SUBS    $16, R1
	BNE     loop

	VMOV V2.D[0], R3
	VMOV V2.D[1], R4
	ADD  R3, R4
	MOVD R4, sum+32(FP)
	VMOV V3.D[0], R3
	MOVD R3, zeros+40(FP)
	RET
