//go:build !noasm

#include "textflag.h"

// Both products keep their tile of C in registers, three to a row. Each step
// loads one row of B and adds it to every row of the tile, times an element of A.
// DI is C, DX its stride in bytes, SI is A, BX is B, and CX counts the steps.

#define ARGUMENTS \
	MOVQ c+0(FP), DI; \
	MOVQ stride+8(FP), DX; \
	SHLQ $3, DX; \
	MOVQ a+24(FP), SI; \
	MOVQ b+32(FP), BX; \
	MOVQ depth+40(FP), CX; \
	MOVQ DI, AX

// BEGIN zeroes a row of the tile and asks for that row of C ahead of its use.
#define BEGIN(xor, last, c0, c1, c2) \
	xor c0, c0, c0; \
	xor c1, c1, c1; \
	xor c2, c2, c2; \
	PREFETCHT0 (AX); \
	PREFETCHT0 64(AX); \
	PREFETCHT0 last(AX); \
	ADDQ DX, AX

#define STEP(row, element, b0, b1, b2, c0, c1, c2) \
	VBROADCASTSD (8*row)(SI), element; \
	VFMADD231PD element, b0, c0; \
	VFMADD231PD element, b1, c1; \
	VFMADD231PD element, b2, c2

// END adds a row of the tile, times the scale, to C.
#define END(width, scale, c0, c1, c2) \
	VFMADD213PD (DI), scale, c0; \
	VFMADD213PD width(DI), scale, c1; \
	VFMADD213PD (2*width)(DI), scale, c2; \
	VMOVUPD c0, (DI); \
	VMOVUPD c1, width(DI); \
	VMOVUPD c2, (2*width)(DI); \
	ADDQ DX, DI

// func mul8x24(c *float64, stride int, alpha float64, a, b *float64, depth int)
TEXT ·mul8x24(SB), NOSPLIT, $0-48
	ARGUMENTS
	BEGIN(VPXORQ, 160, Z8, Z9, Z10)
	BEGIN(VPXORQ, 160, Z11, Z12, Z13)
	BEGIN(VPXORQ, 160, Z14, Z15, Z16)
	BEGIN(VPXORQ, 160, Z17, Z18, Z19)
	BEGIN(VPXORQ, 160, Z20, Z21, Z22)
	BEGIN(VPXORQ, 160, Z23, Z24, Z25)
	BEGIN(VPXORQ, 160, Z26, Z27, Z28)
	BEGIN(VPXORQ, 160, Z29, Z30, Z31)

step:
	VMOVUPD (BX), Z0
	VMOVUPD 64(BX), Z1
	VMOVUPD 128(BX), Z2
	STEP(0, Z3, Z0, Z1, Z2, Z8, Z9, Z10)
	STEP(1, Z4, Z0, Z1, Z2, Z11, Z12, Z13)
	STEP(2, Z3, Z0, Z1, Z2, Z14, Z15, Z16)
	STEP(3, Z4, Z0, Z1, Z2, Z17, Z18, Z19)
	STEP(4, Z3, Z0, Z1, Z2, Z20, Z21, Z22)
	STEP(5, Z4, Z0, Z1, Z2, Z23, Z24, Z25)
	STEP(6, Z3, Z0, Z1, Z2, Z26, Z27, Z28)
	STEP(7, Z4, Z0, Z1, Z2, Z29, Z30, Z31)
	ADDQ $64, SI
	ADDQ $192, BX
	DECQ CX
	JNZ  step

	VBROADCASTSD alpha+16(FP), Z0
	END(64, Z0, Z8, Z9, Z10)
	END(64, Z0, Z11, Z12, Z13)
	END(64, Z0, Z14, Z15, Z16)
	END(64, Z0, Z17, Z18, Z19)
	END(64, Z0, Z20, Z21, Z22)
	END(64, Z0, Z23, Z24, Z25)
	END(64, Z0, Z26, Z27, Z28)
	END(64, Z0, Z29, Z30, Z31)
	VZEROUPPER
	RET

// func mul4x12(c *float64, stride int, alpha float64, a, b *float64, depth int)
TEXT ·mul4x12(SB), NOSPLIT, $0-48
	ARGUMENTS
	BEGIN(VXORPD, 88, Y4, Y5, Y6)
	BEGIN(VXORPD, 88, Y7, Y8, Y9)
	BEGIN(VXORPD, 88, Y10, Y11, Y12)
	BEGIN(VXORPD, 88, Y13, Y14, Y15)

step:
	VMOVUPD (BX), Y0
	VMOVUPD 32(BX), Y1
	VMOVUPD 64(BX), Y2
	STEP(0, Y3, Y0, Y1, Y2, Y4, Y5, Y6)
	STEP(1, Y3, Y0, Y1, Y2, Y7, Y8, Y9)
	STEP(2, Y3, Y0, Y1, Y2, Y10, Y11, Y12)
	STEP(3, Y3, Y0, Y1, Y2, Y13, Y14, Y15)
	ADDQ $64, SI
	ADDQ $192, BX
	DECQ CX
	JNZ  step

	VBROADCASTSD alpha+16(FP), Y0
	END(32, Y0, Y4, Y5, Y6)
	END(32, Y0, Y7, Y8, Y9)
	END(32, Y0, Y10, Y11, Y12)
	END(32, Y0, Y13, Y14, Y15)
	VZEROUPPER
	RET
