//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// Every product keeps its tile of AᵀB in registers. Each step loads one row of B
// and adds it to every row of the tile, times an element of A.
//
// DI is the tile, SI is A and BX is B; AX and DX are their strides in bytes, and CX
// counts the steps. R8 to R14 are the offsets of rows 1 to 7 within a row of A. A
// tile with fewer rows repeats its last, so that nothing is read past A's end.

#define OFFSET(row, reg) \
	MOVQ    $row, reg; \
	CMPQ    reg, CX; \
	CMOVQGT CX, reg

#define OPERANDS \
	MOVQ tile_rows(DI), CX; \
	DECQ CX; \
	OFFSET(1, R8); \
	OFFSET(2, R9); \
	OFFSET(3, R10); \
	OFFSET(4, R11); \
	OFFSET(5, R12); \
	OFFSET(6, R13); \
	OFFSET(7, R14); \
	MOVQ tile_a(DI), SI; \
	MOVQ tile_b(DI), BX; \
	MOVQ tile_aStride(DI), AX; \
	MOVQ tile_bStride(DI), DX; \
	SHLQ $3, AX; \
	SHLQ $3, DX; \
	MOVQ tile_depth(DI), CX

#define NEXT(step) \
	ADDQ AX, SI; \
	ADDQ DX, BX; \
	DECQ CX; \
	JNZ  step

// RESULT points BX at C, with its stride in DX and its rows in CX. It clears the
// zero flag if the tile accumulates.
#define RESULT(alpha) \
	VBROADCASTSD tile_alpha(DI), alpha; \
	MOVQ         tile_c(DI), BX; \
	MOVQ         tile_cStride(DI), DX; \
	SHLQ         $3, DX; \
	MOVQ         tile_rows(DI), CX; \
	CMPB         tile_accumulate(DI), $0

#define NEXTROW \
	ADDQ DX, BX; \
	DECQ CX; \
	JZ   done

// AVX-512 holds three vectors for each row, in Z8 to Z31. A narrower tile uses the
// last one or two of them, and K1 masks the columns of the last.

#define ROWS8(op) \
	op((SI), Z8, Z9, Z10); \
	op((SI)(R8*8), Z11, Z12, Z13); \
	op((SI)(R9*8), Z14, Z15, Z16); \
	op((SI)(R10*8), Z17, Z18, Z19); \
	op((SI)(R11*8), Z20, Z21, Z22); \
	op((SI)(R12*8), Z23, Z24, Z25); \
	op((SI)(R13*8), Z26, Z27, Z28); \
	op((SI)(R14*8), Z29, Z30, Z31)

#define ZERO512(a, c0, c1, c2) VPXORQ c0, c0, c0; VPXORQ c1, c1, c1; VPXORQ c2, c2, c2

#define PREFETCH(a, c0, c1, c2) PREFETCHT0 (AX); PREFETCHT0 64(AX); PREFETCHT0 128(AX); LEAQ (AX)(DX*8), AX

#define STEP8(a, c0, c1, c2) VBROADCASTSD a, Z3; VFMADD231PD Z3, Z2, c2
#define STEP16(a, c0, c1, c2) STEP8(a, c0, c1, c2); VFMADD231PD Z3, Z1, c1
#define STEP24(a, c0, c1, c2) STEP16(a, c0, c1, c2); VFMADD231PD Z3, Z0, c0

// PUT stores a vector of the tile times α (Z0), plus the lanes of C that old selects.
#define PUT(at, old, lanes, c) \
	VMOVUPD.Z   at(BX), old, Z1; \
	VFMADD213PD Z1, Z0, c; \
	VMOVUPD     c, lanes, at(BX)

#define PUT8(a, c0, c1, c2) PUT(0, K3, K1, c2); NEXTROW
#define PUT16(a, c0, c1, c2) PUT(0, K4, K2, c1); PUT(64, K3, K1, c2); NEXTROW
#define PUT24(a, c0, c1, c2) PUT(0, K4, K2, c0); PUT(64, K4, K2, c1); PUT(128, K3, K1, c2); NEXTROW

// func mul8x24(t *tile)
TEXT ·mul8x24(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), DI

	// K1 and K2 are the lanes of the last vector and of a whole one. K3 and K4 are
	// the same if the tile accumulates, and otherwise empty.
	MOVQ    tile_cols(DI), CX
	NEGQ    CX
	ANDQ    $7, CX
	MOVL    $255, AX
	KMOVW   AX, K2
	SHRL    CX, AX
	KMOVW   AX, K1
	MOVBLZX tile_accumulate(DI), AX
	NEGL    AX
	KMOVW   AX, K4
	KANDW   K4, K1, K3

	// A deep product has the time to fetch its tile of C while it runs.
	CMPQ tile_depth(DI), $64
	JL   begin
	MOVQ tile_c(DI), AX
	MOVQ tile_cStride(DI), DX
	ROWS8(PREFETCH)

begin:
	OPERANDS
	ROWS8(ZERO512)
	CMPQ tile_cols(DI), $8
	JLE  step8
	CMPQ tile_cols(DI), $16
	JLE  step16

step24:
	VMOVUPD   (BX), Z0
	VMOVUPD   64(BX), Z1
	VMOVUPD.Z 128(BX), K1, Z2
	ROWS8(STEP24)
	NEXT(step24)
	RESULT(Z0)
	ROWS8(PUT24)

step16:
	VMOVUPD   (BX), Z1
	VMOVUPD.Z 64(BX), K1, Z2
	ROWS8(STEP16)
	NEXT(step16)
	RESULT(Z0)
	ROWS8(PUT16)

step8:
	VMOVUPD.Z (BX), K1, Z2
	ROWS8(STEP8)
	NEXT(step8)
	RESULT(Z0)
	ROWS8(PUT8)

done:
	VZEROUPPER
	RET

// AVX2 holds three vectors for each of four rows, in Y4 to Y15.

#define ROWS4(op) \
	op((SI), Y4, Y5, Y6); \
	op((SI)(R8*8), Y7, Y8, Y9); \
	op((SI)(R9*8), Y10, Y11, Y12); \
	op((SI)(R10*8), Y13, Y14, Y15)

#define ZERO256(a, c0, c1, c2) VXORPD c0, c0, c0; VXORPD c1, c1, c1; VXORPD c2, c2, c2

#define STEP4(a, c0, c1, c2) VBROADCASTSD a, Y3; VFMADD231PD Y3, Y0, c0
#define STEP12(a, c0, c1, c2) STEP4(a, c0, c1, c2); VFMADD231PD Y3, Y1, c1; VFMADD231PD Y3, Y2, c2

#define SET(at, c) VMULPD Y0, c, c; VMOVUPD c, at(BX)
#define ADD(at, c) VFMADD213PD at(BX), Y0, c; VMOVUPD c, at(BX)
#define SET12(a, c0, c1, c2) SET(0, c0); SET(32, c1); SET(64, c2); NEXTROW
#define ADD12(a, c0, c1, c2) ADD(0, c0); ADD(32, c1); ADD(64, c2); NEXTROW

// Y2 masks the columns.
#define SET4(a, c0, c1, c2) VMULPD Y0, c0, c0; VMASKMOVPD c0, Y2, (BX); NEXTROW
#define ADD4(a, c0, c1, c2) VMASKMOVPD (BX), Y2, Y1; VFMADD213PD Y1, Y0, c0; VMASKMOVPD c0, Y2, (BX); NEXTROW

// func mul4x12(t *tile)
TEXT ·mul4x12(SB), NOSPLIT, $0-8
	MOVQ t+0(FP), DI
	OPERANDS
	ROWS4(ZERO256)

step:
	VMOVUPD (BX), Y0
	VMOVUPD 32(BX), Y1
	VMOVUPD 64(BX), Y2
	ROWS4(STEP12)
	NEXT(step)
	RESULT(Y0)
	JNE     add
	ROWS4(SET12)

add:
	ROWS4(ADD12)

done:
	VZEROUPPER
	RET

// func mul4x4(t *tile, mask *int64)
TEXT ·mul4x4(SB), NOSPLIT, $0-16
	MOVQ    t+0(FP), DI
	MOVQ    mask+8(FP), AX
	VMOVUPD (AX), Y2
	OPERANDS
	ROWS4(ZERO256)

step:
	VMASKMOVPD (BX), Y2, Y0
	ROWS4(STEP4)
	NEXT(step)
	RESULT(Y0)
	JNE        add
	ROWS4(SET4)

add:
	ROWS4(ADD4)

done:
	VZEROUPPER
	RET
