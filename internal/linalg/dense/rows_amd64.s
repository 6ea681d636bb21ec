//go:build !noasm

#include "textflag.h"

// These kernels go along several rows at once, four columns at a time. Y15 masks the
// last few columns. Each body is a macro of how to load and how to store.

#define LOAD(at, y) VMOVUPD at, y
#define STORE(y, at) VMOVUPD y, at
#define LOADTAIL(at, y) VMASKMOVPD at, Y15, y
#define STORETAIL(y, at) VMASKMOVPD y, Y15, at

// COLUMNS runs a body over CX columns. AX is the current column.
#define COLUMNS(body) \
	XORQ AX, AX; \
	SUBQ $4, CX; \
	JL   tail; \
whole: \
	body(LOAD, STORE); \
	ADDQ $4, AX; \
	CMPQ AX, CX; \
	JLE  whole; \
tail: \
	TESTQ $3, CX; \
	JZ    done; \
	body(LOADTAIL, STORETAIL); \
done:

// FOURROWS points R8 to R11 at the slices of the rows4 at SI.
#define FOURROWS MOVQ (SI), R8; MOVQ 24(SI), R9; MOVQ 48(SI), R10; MOVQ 72(SI), R11

#define DOT4(load, store) \
	load((DI)(AX*8), Y4); \
	load((R8)(AX*8), Y5); \
	load((R9)(AX*8), Y6); \
	load((R10)(AX*8), Y7); \
	load((R11)(AX*8), Y8); \
	VFMADD231PD Y4, Y5, Y0; \
	VFMADD231PD Y4, Y6, Y1; \
	VFMADD231PD Y4, Y7, Y2; \
	VFMADD231PD Y4, Y8, Y3

// func dot4AVX2(x []float64, sums *[4]float64, rows *rows4, tailMask *int64)
TEXT ·dot4AVX2(SB), NOSPLIT, $0-48
	MOVQ    x_base+0(FP), DI
	MOVQ    x_len+8(FP), CX
	MOVQ    sums+24(FP), BX
	MOVQ    rows+32(FP), SI
	MOVQ    tailMask+40(FP), AX
	VMOVUPD (AX), Y15
	FOURROWS
	VXORPD  Y0, Y0, Y0
	VXORPD  Y1, Y1, Y1
	VXORPD  Y2, Y2, Y2
	VXORPD  Y3, Y3, Y3
	COLUMNS(DOT4)

	// Lane i of the result is the sum of the lanes of Yi.
	VHADDPD    Y1, Y0, Y0
	VHADDPD    Y3, Y2, Y2
	VPERM2F128 $0x20, Y2, Y0, Y1
	VPERM2F128 $0x31, Y2, Y0, Y3
	VADDPD     Y3, Y1, Y1
	VMOVUPD    Y1, (BX)
	VZEROUPPER
	RET

#define ADDSCALED4(load, store) \
	load((DI)(AX*8), Y4); \
	load((R8)(AX*8), Y5); \
	load((R9)(AX*8), Y6); \
	load((R10)(AX*8), Y7); \
	load((R11)(AX*8), Y8); \
	VFMADD231PD Y0, Y5, Y4; \
	VFMADD231PD Y1, Y6, Y4; \
	VFMADD231PD Y2, Y7, Y4; \
	VFMADD231PD Y3, Y8, Y4; \
	store(Y4, (DI)(AX*8))

// func addScaled4AVX2(dst []float64, factors *[4]float64, rows *rows4, tailMask *int64)
TEXT ·addScaled4AVX2(SB), NOSPLIT, $0-48
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	MOVQ         factors+24(FP), BX
	MOVQ         rows+32(FP), SI
	MOVQ         tailMask+40(FP), AX
	VMOVUPD      (AX), Y15
	FOURROWS
	VBROADCASTSD (BX), Y0
	VBROADCASTSD 8(BX), Y1
	VBROADCASTSD 16(BX), Y2
	VBROADCASTSD 24(BX), Y3
	COLUMNS(ADDSCALED4)
	VZEROUPPER
	RET

// Row i of the solution is row i of B, less U[k][i] times each earlier row k, over
// U[i][i]. SI is U, and Y0 to Y7 are the rows.
#define LESS(k, i, yk, yi) VBROADCASTSD (64*k+8*i)(SI), Y8; VFNMADD231PD Y8, yk, yi
#define LESS1(i, y) LESS(0, i, Y0, y)
#define LESS2(i, y) LESS1(i, y); LESS(1, i, Y1, y)
#define LESS3(i, y) LESS2(i, y); LESS(2, i, Y2, y)
#define LESS4(i, y) LESS3(i, y); LESS(3, i, Y3, y)
#define LESS5(i, y) LESS4(i, y); LESS(4, i, Y4, y)
#define LESS6(i, y) LESS5(i, y); LESS(5, i, Y5, y)
#define LESS7(i, y) LESS6(i, y); LESS(6, i, Y6, y)
#define OVER(i, y) VBROADCASTSD (72*i)(SI), Y8; VMULPD Y8, y, y

#define SUBSTITUTE(load, store) \
	load((DI)(AX*8), Y0); OVER(0, Y0); \
	load((R8)(AX*8), Y1); LESS1(1, Y1); OVER(1, Y1); \
	load((R9)(AX*8), Y2); LESS2(2, Y2); OVER(2, Y2); \
	load((R10)(AX*8), Y3); LESS3(3, Y3); OVER(3, Y3); \
	load((R11)(AX*8), Y4); LESS4(4, Y4); OVER(4, Y4); \
	load((R12)(AX*8), Y5); LESS5(5, Y5); OVER(5, Y5); \
	load((R13)(AX*8), Y6); LESS6(6, Y6); OVER(6, Y6); \
	load((BX)(AX*8), Y7); LESS7(7, Y7); OVER(7, Y7); \
	store(Y0, (DI)(AX*8)); \
	store(Y1, (R8)(AX*8)); \
	store(Y2, (R9)(AX*8)); \
	store(Y3, (R10)(AX*8)); \
	store(Y4, (R11)(AX*8)); \
	store(Y5, (R12)(AX*8)); \
	store(Y6, (R13)(AX*8)); \
	store(Y7, (BX)(AX*8))

// func substitute8(u *[8][8]float64, b *float64, stride, cols int, tailMask *int64)
TEXT ·substitute8(SB), NOSPLIT, $0-40
	MOVQ    u+0(FP), SI
	MOVQ    b+8(FP), DI
	MOVQ    stride+16(FP), DX
	MOVQ    cols+24(FP), CX
	MOVQ    tailMask+32(FP), AX
	VMOVUPD (AX), Y15
	LEAQ    (DI)(DX*8), R8
	LEAQ    (R8)(DX*8), R9
	LEAQ    (R9)(DX*8), R10
	LEAQ    (R10)(DX*8), R11
	LEAQ    (R11)(DX*8), R12
	LEAQ    (R12)(DX*8), R13
	LEAQ    (R13)(DX*8), BX
	COLUMNS(SUBSTITUTE)
	VZEROUPPER
	RET
