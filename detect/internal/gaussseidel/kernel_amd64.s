//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// The Go twins in kernel.go say what each function computes. Each loop is written
// once, as a macro, in terms of operations on a row. Those are defined further
// down: as scalar operations for width 1, and for width 4 as vector operations
// that hold the four walks in one register.

// GATHER asks for the shares of the bundle that is AHEAD sources further on, as
// long as there is one, since nearly every share is a cache miss.
//
//	DI inflow   DX targets   BX sources   R9  the last bundle that can look ahead
//	SI shares   CX count     R8 weights
#define AHEAD 64
#define GATHER \
	LEAQ  (-4*AHEAD-16)(BX)(R9*4), R9;                  \
	JMP   test;                                         \
bundle:                                                 \
	CMPQ  BX, R9;                                       \
	JGT   fetch;                                        \
	REQUEST(0); REQUEST(1); REQUEST(2); REQUEST(3);     \
fetch:                                                  \
	FETCH(0, V0); FETCH(1, V1); FETCH(2, V2); FETCH(3, V3); \
	TESTQ R8, R8;                                       \
	JZ    add;                                          \
	WEIGH(0, V0); WEIGH(1, V1); WEIGH(2, V2); WEIGH(3, V3); \
	ADDQ  $32, R8;                                      \
add:                                                    \
	ADD     V1, V0, V0;                                 \
	ADD     V3, V2, V2;                                 \
	ADD     V2, V0, V0;                                 \
	MOVWLZX (DX), AX;                                   \
	INDEX(AX);                                          \
	ADD     (DI)(AX*8), V0, V0;                         \
	MOVE    V0, (DI)(AX*8);                             \
	ADDQ    $2, DX;                                     \
	ADDQ    $16, BX;                                    \
test:                                                   \
	DECQ CX;                                            \
	JGE  bundle

#define REQUEST(i) MOVL (4*(AHEAD+i))(BX), AX; INDEX(AX); PREFETCHT0 (SI)(AX*8)
#define FETCH(i, v) MOVL (4*i)(BX), AX; INDEX(AX); MOVE (SI)(AX*8), v
#define WEIGH(i, v) SPREAD (8*i)(R8), V4; MUL V4, v, v

// RELAX adds up a row four arcs at a time, in four registers, and then one at a time.
//
//	DI dst      R8  degrees   R11 scale       R13 the row's first entry
//	SI src      BX  inner     R9  row count   CX  arcs left in the row
//	DX inflow   R10 weights   AX  the block, and then the row
#define RELAX \
	MOVQ  block_degrees(AX), R8;     \
	MOVQ  (block_degrees+8)(AX), R9; \
	MOVQ  block_inner(AX), BX;       \
	MOVQ  block_weights(AX), R10;    \
	MOVQ  block_scale(AX), R11;      \
	XORQ  AX, AX;                    \
	XORQ  R13, R13;                  \
	TESTQ R9, R9;                    \
	JZ    done;                      \
	TESTQ R10, R10;                  \
	JNZ   weighted;                  \
	ROWS(plain, plainFour, plainRest, plainOne, plainEnd, PLAIN, SKIP); \
	JMP   done;                      \
	ROWS(weighted, weightedFour, weightedRest, weightedOne, weightedEnd, WEIGHTED, SKIPWEIGHTED); \
done:

#define ROWS(row, four, rest, one, end, ARC, NEXT) \
	PCALIGN $32;             \
row:                         \
	MOVWQZX (R8)(AX*2), CX;  \
	MOVE    (DX)(R13*8), V0; \
	CMPQ    CX, $4;          \
	JLT     rest;            \
	VXORPD  V1, V1, V1;      \
	VXORPD  V2, V2, V2;      \
	VXORPD  V3, V3, V3;      \
four:                        \
	ARC(0, V0);              \
	ARC(1, V1);              \
	ARC(2, V2);              \
	ARC(3, V3);              \
	NEXT(4);                 \
	CMPQ    CX, $4;          \
	JGE     four;            \
	ADD     V1, V0, V0;      \
	ADD     V3, V2, V2;      \
	ADD     V2, V0, V0;      \
rest:                        \
	TESTQ   CX, CX;          \
	JZ      end;             \
one:                         \
	ARC(0, V0);              \
	NEXT(1);                 \
	JNZ     one;             \
end:                         \
	SPREAD  (R11)(AX*8), V1; \
	MUL     V1, V0, V0;      \
	MOVE    V0, (DI)(R13*8); \
	ADDQ    $WIDTH, R13;     \
	INCQ    AX;              \
	CMPQ    AX, R9;          \
	JLT     row

#define SOURCE(i) MOVWLZX (2*i)(BX), R12; INDEX(R12)
#define PLAIN(i, v) SOURCE(i); ADD (SI)(R12*8), v, v
#define WEIGHTED(i, v) SOURCE(i); SPREAD (8*i)(R10), V4; FMA (SI)(R12*8), V4, v
#define SKIP(n) ADDQ $(2*n), BX; SUBQ $n, CX
#define SKIPWEIGHTED(n) ADDQ $(8*n), R10; SKIP(n)

// COUNT takes four shares at a time. LOAD brings their scales or toDangling, which
// belong to so many rows. The other four lanes of the sums are zero.
//
//	SI shares   R8 scale        CX row count   Y0 change   Y2 lost   Y6 all bits but the signs
//	DI before   R9 toDangling   DX the sums   Y1 mass     Y7 ones
#define COUNT(LOAD, rows) \
	VXORPD   Y0, Y0, Y0;            \
	VXORPD   Y1, Y1, Y1;            \
	VXORPD   Y2, Y2, Y2;            \
	VPCMPEQQ Y6, Y6, Y6;            \
	VPSRLQ   $54, Y6, Y7;           \
	VPSLLQ   $52, Y7, Y7;           \
	VPSRLQ   $1, Y6, Y6;            \
	XORQ     AX, AX;                \
	JMP      test;                  \
row:                                \
	LOAD        (R8)(AX*8), Y3;     \
	VDIVPD      Y3, Y7, Y3;         \
	VMOVUPD     (SI), Y4;           \
	VFMADD231PD Y3, Y4, Y1;         \
	VSUBPD      (DI), Y4, Y5;       \
	VANDPD      Y6, Y5, Y5;         \
	VFMADD231PD Y3, Y5, Y0;         \
	LOAD        (R9)(AX*8), Y3;     \
	VFMADD231PD Y3, Y4, Y2;         \
	ADDQ        $32, SI;            \
	ADDQ        $32, DI;            \
	ADDQ        $rows, AX;          \
test:                               \
	CMPQ    AX, CX;                 \
	JLT     row;                    \
	VMOVUPD Y0, rowSums_change(DX);   \
	VMOVUPD Y1, rowSums_mass(DX);     \
	VMOVUPD Y2, rowSums_lost(DX);     \
	VXORPD  Y0, Y0, Y0;             \
	VMOVUPD Y0, (rowSums_change+32)(DX); \
	VMOVUPD Y0, (rowSums_mass+32)(DX); \
	VMOVUPD Y0, (rowSums_lost+32)(DX)

// func countFoursAVX2(shares, before, scale, toDangling []float64) (t rowSums)
TEXT ·countFoursAVX2(SB), NOSPLIT, $0-288
	MOVQ shares_base+0(FP), SI
	MOVQ before_base+24(FP), DI
	MOVQ scale_base+48(FP), R8
	MOVQ scale_len+56(FP), CX
	MOVQ toDangling_base+72(FP), R9
	LEAQ t+96(FP), DX
	COUNT(VMOVUPD, 4)
	VZEROUPPER
	RET

// func count4AVX2(shares, before, scale, toDangling []float64) (t rowSums)
TEXT ·count4AVX2(SB), NOSPLIT, $0-288
	MOVQ shares_base+0(FP), SI
	MOVQ before_base+24(FP), DI
	MOVQ scale_base+48(FP), R8
	MOVQ scale_len+56(FP), CX
	MOVQ toDangling_base+72(FP), R9
	LEAQ t+96(FP), DX
	COUNT(VBROADCASTSD, 1)
	VZEROUPPER
	RET

// Width 1. INDEX turns a row into its first entry, and SPREAD copies a number to
// every lane.
#define WIDTH 1
#define INDEX(r)
#define MOVE VMOVSD
#define SPREAD VMOVSD
#define ADD VADDSD
#define MUL VMULSD
#define FMA VFMADD231SD
#define V0 X0
#define V1 X1
#define V2 X2
#define V3 X3
#define V4 X4

// func gather1AVX2(inflow, shares []float64, targets []uint16, sources []uint32, weights []float64)
TEXT ·gather1AVX2(SB), NOSPLIT, $0-120
	MOVQ inflow_base+0(FP), DI
	MOVQ shares_base+24(FP), SI
	MOVQ targets_base+48(FP), DX
	MOVQ targets_len+56(FP), CX
	MOVQ sources_base+72(FP), BX
	MOVQ sources_len+80(FP), R9
	MOVQ weights_base+96(FP), R8
	GATHER
	VZEROUPPER
	RET

// func relax1AVX2(dst, src, inflow []float64, b *block)
TEXT ·relax1AVX2(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ inflow_base+48(FP), DX
	MOVQ b+72(FP), AX
	RELAX
	VZEROUPPER
	RET

#undef WIDTH
#undef INDEX
#undef MOVE
#undef SPREAD
#undef ADD
#undef MUL
#undef FMA
#undef V0
#undef V1
#undef V2
#undef V3
#undef V4

// Width 4.
#define WIDTH 4
#define INDEX(r) SHLQ $2, r
#define MOVE VMOVUPD
#define SPREAD VBROADCASTSD
#define ADD VADDPD
#define MUL VMULPD
#define FMA VFMADD231PD
#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4

// func gather4AVX2(inflow, shares []float64, targets []uint16, sources []uint32, weights []float64)
TEXT ·gather4AVX2(SB), NOSPLIT, $0-120
	MOVQ inflow_base+0(FP), DI
	MOVQ shares_base+24(FP), SI
	MOVQ targets_base+48(FP), DX
	MOVQ targets_len+56(FP), CX
	MOVQ sources_base+72(FP), BX
	MOVQ sources_len+80(FP), R9
	MOVQ weights_base+96(FP), R8
	GATHER
	VZEROUPPER
	RET

// func relax4AVX2(dst, src, inflow []float64, b *block)
TEXT ·relax4AVX2(SB), NOSPLIT, $0-80
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ inflow_base+48(FP), DX
	MOVQ b+72(FP), AX
	RELAX
	VZEROUPPER
	RET

// Width 8. A row of eight float32 has the bytes of four float64, and there are no weights.
#undef ADD
#define ADD VADDPS

// func gather8AVX2(inflow, shares []float32, targets []uint16, sources []uint32, weights []float64)
TEXT ·gather8AVX2(SB), NOSPLIT, $0-120
	MOVQ inflow_base+0(FP), DI
	MOVQ shares_base+24(FP), SI
	MOVQ targets_base+48(FP), DX
	MOVQ targets_len+56(FP), CX
	MOVQ sources_base+72(FP), BX
	MOVQ sources_len+80(FP), R9
	XORQ R8, R8
	GATHER
	VZEROUPPER
	RET
