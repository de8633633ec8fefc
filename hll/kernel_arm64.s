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

// A Pair is two slice headers.
#define DST 0
#define LENGTH 8
#define SRC 24
#define PAIR 48

// AHEAD is how far fetching runs ahead of the unions: about the pairs that can be
// done in the time of one cache miss.
#define AHEAD (16*PAIR)

#define FETCH(at) PRFM at(R3), PLDL1KEEP; PRFM at(R4), PLDL1KEEP

// func unionAllVector(pairs []Pair)
TEXT ·unionAllVector(SB), NOSPLIT, $0-24
	MOVD pairs_base+0(FP), R0 // the next pair to unite
	MOVD R0, R1               // the next to fetch
	MOVD pairs_len+8(FP), R2
	MOVD $PAIR, R3
	MUL  R3, R2
	ADD  R0, R2               // the end

fetch:
	// Past four lines, the processor's own prefetcher takes over.
	CMP  R2, R1
	BHS  unite
	MOVD DST(R1), R3
	MOVD SRC(R1), R4
	MOVD LENGTH(R1), R5
	ADD  $PAIR, R1
	FETCH(0)
	CMP  $64, R5
	BLS  fetched
	FETCH(64)
	CMP  $128, R5
	BLS  fetched
	FETCH(128)
	FETCH(192)

fetched:
	ADD $AHEAD, R0, R6
	CMP R6, R1
	BLO fetch

unite:
	CMP  R2, R0
	BHS  done
	MOVD DST(R0), R3
	MOVD SRC(R0), R4
	MOVD LENGTH(R0), R5
	ADD  $PAIR, R0

four:
	CMP    $64, R5
	BLO    one
	VLD1   (R3), [V0.B16, V1.B16, V2.B16, V3.B16]
	VLD1.P 64(R4), [V4.B16, V5.B16, V6.B16, V7.B16]
	VUMAX  V4.B16, V0.B16, V0.B16
	VUMAX  V5.B16, V1.B16, V1.B16
	VUMAX  V6.B16, V2.B16, V2.B16
	VUMAX  V7.B16, V3.B16, V3.B16
	VST1.P [V0.B16, V1.B16, V2.B16, V3.B16], 64(R3)
	SUB    $64, R5
	B      four

one:
	CBZ    R5, fetch
	VLD1   (R3), [V0.B16]
	VLD1.P 16(R4), [V4.B16]
	VUMAX  V4.B16, V0.B16, V0.B16
	VST1.P [V0.B16], 16(R3)
	SUB    $16, R5
	B      one

done:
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
