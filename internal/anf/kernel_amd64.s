//go:build !purego

#include "textflag.h"

// R8, R9   the tables' pages
// R10, R11 shift and lo
// BX, R12  the next pair to unite and the next to fetch
// R13      the end of the pairs
// DX, DI   the number and address of the first table's row, which is held in vectors
// SI       the address of the second table's

#define TAG 0
#define NODE 4
#define PAIR 8

// AHEAD is how far fetching runs ahead of the unions: about the pairs that can be
// done in the time of one cache miss.
#define AHEAD (24*PAIR)

// LOCATE turns the number of a row into its address. A page is 2^16 bytes.
#define LOCATE(pages, row) \
	SHLXQ   R10, row, AX;       \
	MOVWLZX AX, row;            \
	SHRQ    $16, AX;            \
	ADDQ    R11, row;           \
	ADDQ    (pages)(AX*8), row

#define LOAD(at, held, spare) VMOVDQU at(DI), held
#define STORE(at, held, spare) VMOVDQU held, at(DI)
#define GATHER(at, held, spare) VPMAXUB at(SI), held, held
#define SCATTER(at, held, spare) VPMAXUB at(SI), held, spare; VMOVDQU spare, at(SI)

#define EACH16(op) op(0, X0, X8)
#define EACH64(op) op(0, Y0, Y8); op(32, Y1, Y9)
#define EACH128(op) EACH64(op); op(64, Y2, Y10); op(96, Y3, Y11)
#define EACH256(op) EACH128(op); op(128, Y4, Y12); op(160, Y5, Y13); op(192, Y6, Y14); op(224, Y7, Y8)

#define FETCH64 PREFETCHT0 (SI)
#define FETCH128 FETCH64; PREFETCHT0 64(SI)
#define FETCH256 FETCH128; PREFETCHT0 128(SI); PREFETCHT0 192(SI)

// FETCH starts on the next pair's second row. Past the end it stays with the last.
#define FETCH(lines) \
	MOVL    NODE(R12), SI; \
	LOCATE(R9, SI);        \
	lines;                 \
	LEAQ    PAIR(R12), AX; \
	CMPQ    AX, R13;       \
	CMOVQCS AX, R12

#define UNITE(each, lines) \
	MOVQ first+0(FP), R8;        \
	MOVQ second+8(FP), R9;       \
	MOVQ pairs_base+16(FP), BX;  \
	MOVQ pairs_len+24(FP), CX;   \
	MOVQ shift+40(FP), R10;      \
	MOVQ lo+48(FP), R11;         \
	LEAQ (BX)(CX*PAIR), R13;     \
	MOVQ BX, R12;                \
start:                           \
	FETCH(lines);                \
	DECQ CX;                     \
	JZ   hold;                   \
	LEAQ AHEAD(BX), AX;          \
	CMPQ R12, AX;                \
	JB   start;                  \
hold:                            \
	MOVL TAG(BX), DX;            \
	MOVL DX, DI;                 \
	LOCATE(R8, DI);              \
	each(LOAD);                  \
	CMPB outwards+56(FP), $0;    \
	JNE  scatter;                \
gather:                          \
	FETCH(lines);                \
	MOVL NODE(BX), SI;           \
	LOCATE(R9, SI);              \
	each(GATHER);                \
	ADDQ $PAIR, BX;              \
	CMPQ BX, R13;                \
	JAE  store;                  \
	CMPL TAG(BX), DX;            \
	JE   gather;                 \
store:                           \
	each(STORE);                 \
	JMP  next;                   \
scatter:                         \
	FETCH(lines);                \
	MOVL NODE(BX), SI;           \
	LOCATE(R9, SI);              \
	each(SCATTER);               \
	ADDQ $PAIR, BX;              \
	CMPQ BX, R13;                \
	JAE  next;                   \
	CMPL TAG(BX), DX;            \
	JE   scatter;                \
next:                            \
	CMPQ BX, R13;                \
	JB   hold;                   \
	VZEROUPPER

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
