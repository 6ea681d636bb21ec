//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// The Go twins in kernel.go say what each function computes. A vector of width 4
// keeps the four walks of a row in one register.

// func restart4AVX2(inflow, restart []float64, jump, floor *lanes)
TEXT ·restart4AVX2(SB), NOSPLIT, $0-64
	MOVQ    inflow_base+0(FP), DI
	MOVQ    inflow_len+8(FP), CX
	MOVQ    restart_base+24(FP), SI
	MOVQ    jump+48(FP), AX
	MOVQ    floor+56(FP), BX
	VMOVUPD (AX), Y1
	VMOVUPD (BX), Y2
	XORQ    AX, AX
	JMP     test

row:
	VMOVUPD     (SI)(AX*8), Y0
	VFMADD213PD Y2, Y1, Y0
	VMOVUPD     Y0, (DI)(AX*8)
	ADDQ        $4, AX

test:
	CMPQ AX, CX
	JLT  row
	VZEROUPPER
	RET

// func dot4AVX2(x, weights []float64) (sum lanes)
TEXT ·dot4AVX2(SB), NOSPLIT, $0-80
	MOVQ   x_base+0(FP), SI
	MOVQ   weights_base+24(FP), DX
	MOVQ   weights_len+32(FP), CX
	VXORPD Y0, Y0, Y0
	XORQ   AX, AX
	JMP    test

row:
	VBROADCASTSD (DX)(AX*8), Y1
	VMULPD       (SI), Y1, Y1
	VADDPD       Y1, Y0, Y0     // a shorter chain than a fused add
	ADDQ         $32, SI
	INCQ         AX

test:
	CMPQ    AX, CX
	JLT     row
	LEAQ    sum+48(FP), AX
	VMOVUPD Y0, (AX)
	VZEROUPPER
	RET

// FETCH loads the shares of source i of the bundle at BX into y.
#define FETCH(i, y) MOVL (4*i)(BX), AX; SHLQ $5, AX; VMOVUPD (SI)(AX*1), y
#define WEIGH(i, y) VBROADCASTSD (8*i)(R8), Y4; VMULPD Y4, y, y

// func gather4AVX2(inflow, shares []float64, targets []uint16, outer []uint32, weights []float64)
TEXT ·gather4AVX2(SB), NOSPLIT, $0-120
	MOVQ inflow_base+0(FP), DI
	MOVQ shares_base+24(FP), SI
	MOVQ targets_base+48(FP), DX
	MOVQ targets_len+56(FP), CX
	MOVQ outer_base+72(FP), BX
	MOVQ weights_base+96(FP), R8
	JMP  test

bundle:
	FETCH(0, Y0)
	FETCH(1, Y1)
	FETCH(2, Y2)
	FETCH(3, Y3)
	TESTQ R8, R8
	JZ    add
	WEIGH(0, Y0)
	WEIGH(1, Y1)
	WEIGH(2, Y2)
	WEIGH(3, Y3)
	ADDQ  $32, R8

add:
	VADDPD  Y1, Y0, Y0
	VADDPD  Y3, Y2, Y2
	VADDPD  Y2, Y0, Y0
	MOVWQZX (DX), AX
	SHLQ    $5, AX
	VADDPD  (DI)(AX*1), Y0, Y0
	VMOVUPD Y0, (DI)(AX*1)
	ADDQ    $2, DX
	ADDQ    $16, BX

test:
	DECQ CX
	JGE  bundle
	VZEROUPPER
	RET

// RELAX is the body of both widths of relax, which define the operations on a
// row first. A row is added four arcs at a time, into four registers, and then
// one at a time.
//
//	DI dst      R8  degrees   R11 scale   AX  row         R13 offset of the row
//	SI src      BX  inner     R12 unit    R9  row count   CX  arcs left in it
//	DX inflow   R10 weights   V6  change  V7  all bits but the signs
#define RELAX \
	MOVQ     rows_degrees(AX), R8;     \
	MOVQ     (rows_degrees+8)(AX), R9; \
	MOVQ     rows_inner(AX), BX;       \
	MOVQ     rows_weights(AX), R10;    \
	MOVQ     rows_scale(AX), R11;      \
	MOVQ     rows_unit(AX), R12;       \
	VXORPD   Y6, Y6, Y6;               \
	VPCMPEQQ Y7, Y7, Y7;               \
	VPSRLQ   $1, Y7, Y7;               \
	XORQ     AX, AX;                   \
	XORQ     R13, R13;                 \
	TESTQ    R9, R9;                   \
	JZ       done;                     \
	TESTQ    R10, R10;                 \
	JNZ      weighted;                 \
	ROWS(plain, plainFour, plainRest, plainOne, plainEnd, PLAIN, SKIP); \
	JMP      done;                     \
	ROWS(weighted, weightedFour, weightedRest, weightedOne, weightedEnd, WEIGHTED, SKIPWEIGHTED); \
done:

#define ROWS(row, four, rest, one, end, ARC, NEXT) \
	PCALIGN $32;                    \
row:                                \
	MOVWQZX (R8)(AX*2), CX;         \
	MOVE    (DX)(R13*1), V0;        \
	CMPQ    CX, $4;                 \
	JLT     rest;                   \
	VXORPD  V1, V1, V1;             \
	VXORPD  V2, V2, V2;             \
	VXORPD  V3, V3, V3;             \
four:                               \
	ARC(0, V0);                     \
	ARC(1, V1);                     \
	ARC(2, V2);                     \
	ARC(3, V3);                     \
	NEXT(4);                        \
	CMPQ    CX, $4;                 \
	JGE     four;                   \
	ADD     V1, V0, V0;             \
	ADD     V3, V2, V2;             \
	ADD     V2, V0, V0;             \
rest:                               \
	TESTQ   CX, CX;                 \
	JZ      end;                    \
one:                                \
	ARC(0, V0);                     \
	NEXT(1);                        \
	JNZ     one;                    \
end:                                \
	SPREAD  (R12)(AX*8), V1;        \
	MUL     (SI)(R13*1), V1, V1;    \
	SUB     V0, V1, V1;             \
	VANDPD  V7, V1, V1;             \
	ADD     V1, V6, V6;             \
	SPREAD  (R11)(AX*8), V2;        \
	MUL     V2, V0, V0;             \
	MOVE    V0, (DI)(R13*1);        \
	ADDQ    $(8*WIDTH), R13;        \
	INCQ    AX;                     \
	CMPQ    AX, R9;                 \
	JLT     row

#define PLAIN(i, v) SOURCE(i); ADD (SI)(R15*8), v, v
#define WEIGHTED(i, v) SOURCE(i); SPREAD (8*i)(R10), V4; FMA (SI)(R15*8), V4, v
#define SKIP(n) ADDQ $(2*n), BX; SUBQ $n, CX
#define SKIPWEIGHTED(n) ADDQ $(8*n), R10; SKIP(n)

#define WIDTH 1
#define SOURCE(i) MOVWLZX (2*i)(BX), R15
#define MOVE VMOVSD
#define SPREAD VMOVSD
#define ADD VADDSD
#define SUB VSUBSD
#define MUL VMULSD
#define FMA VFMADD231SD
#define V0 X0
#define V1 X1
#define V2 X2
#define V3 X3
#define V4 X4
#define V6 X6
#define V7 X7

// func relax1AVX2(dst, src, inflow []float64, r *rows) (change lanes)
TEXT ·relax1AVX2(SB), NOSPLIT, $0-112
	MOVQ    dst_base+0(FP), DI
	MOVQ    src_base+24(FP), SI
	MOVQ    inflow_base+48(FP), DX
	MOVQ    r+72(FP), AX
	RELAX
	VMOVQ   X6, X6
	LEAQ    change+80(FP), AX
	VMOVUPD Y6, (AX)
	VZEROUPPER
	RET

#undef WIDTH
#undef SOURCE
#undef MOVE
#undef SPREAD
#undef ADD
#undef SUB
#undef MUL
#undef FMA
#undef V0
#undef V1
#undef V2
#undef V3
#undef V4
#undef V6
#undef V7

#define WIDTH 4
#define SOURCE(i) MOVWLZX (2*i)(BX), R15; SHLL $2, R15
#define MOVE VMOVUPD
#define SPREAD VBROADCASTSD
#define ADD VADDPD
#define SUB VSUBPD
#define MUL VMULPD
#define FMA VFMADD231PD
#define V0 Y0
#define V1 Y1
#define V2 Y2
#define V3 Y3
#define V4 Y4
#define V6 Y6
#define V7 Y7

// func relax4AVX2(dst, src, inflow []float64, r *rows) (change lanes)
TEXT ·relax4AVX2(SB), NOSPLIT, $0-112
	MOVQ    dst_base+0(FP), DI
	MOVQ    src_base+24(FP), SI
	MOVQ    inflow_base+48(FP), DX
	MOVQ    r+72(FP), AX
	RELAX
	LEAQ    change+80(FP), AX
	VMOVUPD Y6, (AX)
	VZEROUPPER
	RET
