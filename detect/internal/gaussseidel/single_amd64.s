//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// The Go twins in single.go say what each function computes. A row of eight float32 fills
// one register, and a row of eight float64 two. gather8AVX2 is in kernel_amd64.s.

// WIDEN adds the float32 row at an offset from SI to the float64 row in low and high.
#define WIDEN(offset, low, high) \
	VCVTPS2PD (SI)(offset*1), Y6;   \
	VCVTPS2PD 16(SI)(offset*1), Y7; \
	VADDPD    Y6, low, low;         \
	VADDPD    Y7, high, high

// func collect8AVX2(inflow []float64, shares []float32, targets []uint16, sources []uint32, weights []float64)
//
// The registers and the look ahead are those of GATHER.
#define AHEAD 64
#define REQUEST(i) MOVL (4*(AHEAD+i))(BX), AX; SHLQ $5, AX; PREFETCHT0 (SI)(AX*1)
#define COLLECT(i) MOVL (4*i)(BX), AX; SHLQ $5, AX; WIDEN(AX, Y0, Y1)
TEXT ·collect8AVX2(SB), NOSPLIT, $0-120
	MOVQ inflow_base+0(FP), DI
	MOVQ shares_base+24(FP), SI
	MOVQ targets_base+48(FP), DX
	MOVQ targets_len+56(FP), CX
	MOVQ sources_base+72(FP), BX
	MOVQ sources_len+80(FP), R9
	LEAQ (-4*AHEAD-16)(BX)(R9*4), R9
	JMP  test

bundle:
	CMPQ BX, R9
	JGT  fetch
	REQUEST(0); REQUEST(1); REQUEST(2); REQUEST(3)

fetch:
	VXORPD  Y0, Y0, Y0
	VXORPD  Y1, Y1, Y1
	COLLECT(0); COLLECT(1); COLLECT(2); COLLECT(3)
	MOVWLZX (DX), AX
	SHLQ    $6, AX
	VADDPD  (DI)(AX*1), Y0, Y0
	VADDPD  32(DI)(AX*1), Y1, Y1
	VMOVUPD Y0, (DI)(AX*1)
	VMOVUPD Y1, 32(DI)(AX*1)
	ADDQ    $2, DX
	ADDQ    $16, BX

test:
	DECQ CX
	JGE  bundle
	VZEROUPPER
	RET

// The two functions that follow inner arcs share these registers.
//
//	DI dst   R8 degrees   R11 scale       AX the row
//	SI src   BX inner     R9  row count   CX arcs left in the row
#define BLOCK \
	MOVQ block_degrees(AX), R8;     \
	MOVQ (block_degrees+8)(AX), R9; \
	MOVQ block_inner(AX), BX;       \
	MOVQ block_scale(AX), R11;      \
	XORQ AX, AX

#define SOURCE(i) MOVWLZX (2*i)(BX), R12; SHLQ $5, R12
#define FETCH(i, v) SOURCE(i); VMOVUPS (SI)(R12*1), v
#define ARC(i, v) SOURCE(i); VADDPS (SI)(R12*1), v, v
#define SKIP(n) ADDQ $(2*n), BX; SUBQ $n, CX

// func relax8AVX2(dst, src, inflow []float32, b *block)
//
// A long row is added eight arcs at a time into Y8 and Y9, in float64.
TEXT ·relax8AVX2(SB), NOSPLIT, $0-80
	MOVQ         dst_base+0(FP), DI
	MOVQ         src_base+24(FP), SI
	MOVQ         inflow_base+48(FP), DX
	MOVQ         b+72(FP), AX
	VBROADCASTSS ·leastSingleShare(SB), Y10
	BLOCK
	JMP          test

	PCALIGN $32
row:
	MOVWQZX (R8)(AX*2), CX
	VMOVUPS (DX), Y0
	CMPQ    CX, $4
	JLT     rest
	CMPQ    CX, $const_longRow
	JGE     long

four:
	FETCH(0, Y1); FETCH(1, Y2); ARC(2, Y1); ARC(3, Y2)
	VADDPS Y2, Y1, Y1
	VADDPS Y1, Y0, Y0
	SKIP(4)
	CMPQ   CX, $4
	JGE    four

rest:
	TESTQ CX, CX
	JZ    end

one:
	ARC(0, Y0)
	SKIP(1)
	JNZ one

end:
	VCVTSD2SS    (R11)(AX*8), X10, X1
	VBROADCASTSS X1, Y1
	VMULPS       Y1, Y0, Y0
	VCMPPS       $1, Y10, Y0, Y1 // less than
	VANDNPS      Y0, Y1, Y0
	VMOVUPS      Y0, (DI)
	ADDQ         $32, DI
	ADDQ         $32, DX
	INCQ         AX

test:
	CMPQ AX, R9
	JLT  row
	VZEROUPPER
	RET

long:
	VXORPD Y8, Y8, Y8
	VXORPD Y9, Y9, Y9

eight:
	FETCH(0, Y1); FETCH(1, Y2); ARC(2, Y1); ARC(3, Y2); ARC(4, Y1); ARC(5, Y2); ARC(6, Y1); ARC(7, Y2)
	VADDPS       Y2, Y1, Y1
	VEXTRACTF128 $1, Y1, X2
	VCVTPS2PD    X1, Y1
	VCVTPS2PD    X2, Y2
	VADDPD       Y1, Y8, Y8
	VADDPD       Y2, Y9, Y9
	SKIP(8)
	CMPQ         CX, $8
	JGE          eight
	VCVTPD2PSY   Y8, X8
	VCVTPD2PSY   Y9, X9
	VINSERTF128  $1, X9, Y8, Y8
	VADDPS       Y8, Y0, Y0
	JMP          rest

// func advance8AVX2(dst []float64, src []float32, b *block, long *longRows)
TEXT ·advance8AVX2(SB), NOSPLIT, $0-64
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ b+48(FP), AX
	BLOCK
	JMP  test

row:
	MOVWQZX (R8)(AX*2), CX
	VMOVUPD (DI), Y0
	VMOVUPD 32(DI), Y1
	TESTQ   CX, CX
	JZ      end

one:
	SOURCE(0)
	WIDEN(R12, Y0, Y1)
	SKIP(1)
	JNZ one

end:
	VBROADCASTSD (R11)(AX*8), Y2
	VMULPD       Y2, Y0, Y0
	VMULPD       Y2, Y1, Y1
	VMOVUPD      Y0, (DI)
	VMOVUPD      Y1, 32(DI)
	ADDQ         $64, DI
	INCQ         AX

test:
	CMPQ AX, R9
	JLT  row
	VZEROUPPER
	RET

// COUNT adds a row to the sums in two halves. LOAD brings four shares, which take so many bytes, as float64.
//
//	SI shares   R8 scale        CX row count   Y0, Y1 change   Y4, Y5 lost   Y6 all bits but the signs
//	DI before   R9 toDangling   DX the sums   Y2, Y3 mass     Y7 ones       Y8 1/scale   Y9 toDangling
#define COUNT(LOAD, bytes) \
	VZEROALL;                         \
	VPCMPEQQ Y6, Y6, Y6;              \
	VPSRLQ   $54, Y6, Y7;             \
	VPSLLQ   $52, Y7, Y7;             \
	VPSRLQ   $1, Y6, Y6;              \
	XORQ     AX, AX;                  \
	JMP      test;                    \
row:                                  \
	VDIVSD       (R8)(AX*8), X7, X8;  \
	VBROADCASTSD X8, Y8;              \
	VBROADCASTSD (R9)(AX*8), Y9;      \
	HALF(LOAD, bytes, Y0, Y2, Y4);    \
	HALF(LOAD, bytes, Y1, Y3, Y5);    \
	INCQ         AX;                  \
test:                                 \
	CMPQ    AX, CX;                   \
	JLT     row;                      \
	VMOVUPD Y0, rowSums_change(DX);     \
	VMOVUPD Y1, (rowSums_change+32)(DX); \
	VMOVUPD Y2, rowSums_mass(DX);       \
	VMOVUPD Y3, (rowSums_mass+32)(DX);  \
	VMOVUPD Y4, rowSums_lost(DX);       \
	VMOVUPD Y5, (rowSums_lost+32)(DX)

#define HALF(LOAD, bytes, change, mass, lost) \
	LOAD        (SI), Y10;       \
	VCVTPS2PD   (DI), Y11;       \
	VFMADD231PD Y8, Y10, mass;   \
	VFMADD231PD Y9, Y10, lost;   \
	VSUBPD      Y11, Y10, Y11;   \
	VANDPD      Y6, Y11, Y11;    \
	VFMADD231PD Y8, Y11, change; \
	ADDQ        $bytes, SI;      \
	ADDQ        $16, DI

// func count8AVX2(shares, before []float32, scale, toDangling []float64) (t rowSums)
TEXT ·count8AVX2(SB), NOSPLIT, $0-288
	MOVQ shares_base+0(FP), SI
	MOVQ before_base+24(FP), DI
	MOVQ scale_base+48(FP), R8
	MOVQ scale_len+56(FP), CX
	MOVQ toDangling_base+72(FP), R9
	LEAQ t+96(FP), DX
	COUNT(VCVTPS2PD, 16)
	VZEROUPPER
	RET

// func compare8AVX2(shares []float64, before []float32, scale, toDangling []float64) (t rowSums)
TEXT ·compare8AVX2(SB), NOSPLIT, $0-288
	MOVQ shares_base+0(FP), SI
	MOVQ before_base+24(FP), DI
	MOVQ scale_base+48(FP), R8
	MOVQ scale_len+56(FP), CX
	MOVQ toDangling_base+72(FP), R9
	LEAQ t+96(FP), DX
	COUNT(VMOVUPD, 32)
	VZEROUPPER
	RET
