//go:build !purego

#include "textflag.h"

// R0, R1  the tables' pages
// R2, R3  shift and lo
// R4, R5  the next pair to unite and the next to fetch
// R6      the end of the pairs
// R7, R8  the number and address of the first table's row, which is held in vectors
// R9      an address that moves along a row

#define TAG 0
#define NODE 4
#define PAIR 8

// AHEAD is how far fetching runs ahead of the unions: about the pairs that can be
// done in the time of one cache miss.
#define AHEAD (24*PAIR)

// LOCATE turns the number of a row into its address. A page is 2^16 bytes.
#define LOCATE(pages, row) \
	LSL  R2, row, R10;          \
	AND  $0xffff, R10, row;     \
	LSR  $16, R10;              \
	ADD  R3, row;               \
	MOVD (pages)(R10<<3), R10;  \
	ADD  R10, row

// Each of these takes two vectors of a row, or one, and moves R9 past them.
#define LOAD2(a, b) VLD1.P 32(R9), [a, b]
#define STORE2(a, b) VST1.P [a, b], 32(R9)
#define GATHER2(a, b) LOAD2(V16.B16, V17.B16); VUMAX V16.B16, a, a; VUMAX V17.B16, b, b
#define SCATTER2(a, b) VLD1 (R9), [V16.B16, V17.B16]; VUMAX a, V16.B16, V16.B16; VUMAX b, V17.B16, V17.B16; STORE2(V16.B16, V17.B16)
#define LOAD1 VLD1 (R9), [V0.B16]
#define STORE1 VST1 [V0.B16], (R9)
#define GATHER1 VLD1 (R9), [V16.B16]; VUMAX V16.B16, V0.B16, V0.B16
#define SCATTER1 VLD1 (R9), [V16.B16]; VUMAX V0.B16, V16.B16, V16.B16; VST1 [V16.B16], (R9)

#define EACH16(one, two) one
#define EACH64(one, two) two(V0.B16, V1.B16); two(V2.B16, V3.B16)
#define EACH128(one, two) EACH64(one, two); two(V4.B16, V5.B16); two(V6.B16, V7.B16)
#define EACH256(one, two) EACH128(one, two); two(V8.B16, V9.B16); two(V10.B16, V11.B16); two(V12.B16, V13.B16); two(V14.B16, V15.B16)

#define FETCH64 PRFM (R9), PLDL1KEEP
#define FETCH128 FETCH64; PRFM 64(R9), PLDL1KEEP
#define FETCH256 FETCH128; PRFM 128(R9), PLDL1KEEP; PRFM 192(R9), PLDL1KEEP

// FETCH starts on the next pair's second row. Past the end it stays with the last.
#define FETCH(lines) \
	MOVWU NODE(R5), R9;    \
	LOCATE(R1, R9);        \
	lines;                 \
	ADD   $PAIR, R5, R10;  \
	CMP   R6, R10;         \
	CSEL  LO, R10, R5, R5

// SECOND points R9 to the next pair's second row, and moves on.
#define SECOND MOVWU NODE(R4), R9; LOCATE(R1, R9); ADD $PAIR, R4

#define UNITE(each, lines) \
	MOVD  first+0(FP), R0;         \
	MOVD  second+8(FP), R1;        \
	MOVD  pairs_base+16(FP), R4;   \
	MOVD  pairs_len+24(FP), R11;   \
	MOVD  shift+40(FP), R2;        \
	MOVD  lo+48(FP), R3;           \
	MOVBU outwards+56(FP), R12;    \
	ADD   R11<<3, R4, R6;          \
	MOVD  R4, R5;                  \
start:                             \
	FETCH(lines);                  \
	SUB   $1, R11;                 \
	CBZ   R11, hold;               \
	ADD   $AHEAD, R4, R10;         \
	CMP   R10, R5;                 \
	BLO   start;                   \
hold:                              \
	MOVWU TAG(R4), R7;             \
	MOVD  R7, R8;                  \
	LOCATE(R0, R8);                \
	MOVD  R8, R9;                  \
	each(LOAD1, LOAD2);            \
	CBNZ  R12, scatter;            \
gather:                            \
	FETCH(lines);                  \
	SECOND;                        \
	each(GATHER1, GATHER2);        \
	CMP   R6, R4;                  \
	BHS   store;                   \
	MOVWU TAG(R4), R10;            \
	CMP   R7, R10;                 \
	BEQ   gather;                  \
store:                             \
	MOVD  R8, R9;                  \
	each(STORE1, STORE2);          \
	B     next;                    \
scatter:                           \
	FETCH(lines);                  \
	SECOND;                        \
	each(SCATTER1, SCATTER2);      \
	CMP   R6, R4;                  \
	BHS   next;                    \
	MOVWU TAG(R4), R10;            \
	CMP   R7, R10;                 \
	BEQ   scatter;                 \
next:                              \
	CMP   R6, R4;                  \
	BLO   hold

TEXT ·unite256(SB), NOSPLIT, $0-57
	UNITE(EACH256, FETCH256)
	RET

TEXT ·unite128(SB), NOSPLIT, $0-57
	UNITE(EACH128, FETCH128)
	RET

TEXT ·unite64(SB), NOSPLIT, $0-57
	UNITE(EACH64, FETCH64)
	RET

TEXT ·unite16(SB), NOSPLIT, $0-57
	UNITE(EACH16, FETCH64)
	RET
