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
