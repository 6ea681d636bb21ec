//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// AHEAD is how many nodes before its turn a sketch is fetched.
#define AHEAD 24

// LOCATE sets AX to the offset of the sketches of the other node CX, and DX to that of a later one.
#define LOCATE \
	LEAQ    AHEAD(CX), DX  \
	CMPQ    DX, R12        \
	CMOVQGE CX, DX         \
	MOVL    (R9)(DX*4), DX \
	MOVL    (R9)(CX*4), AX \
	IMULQ   R11, DX        \
	IMULQ   R11, AX

#define LOAD(offset, low, high) \
	VMOVDQU offset(BX), low \
	VMOVDQU (offset+32)(BX), high

#define MERGE(offset, low, high) \
	PREFETCHT0 offset(SI)(DX*1)           \
	VPMAXUW    offset(SI)(AX*1), low, low \
	VPMAXUW    (offset+32)(SI)(AX*1), high, high

// STORE writes a sketch, and adds its raised registers to R13. A raised one compares as -1.
#define STORE(offset, low, high) \
	VMOVDQU   low, offset(DI)             \
	VMOVDQU   high, (offset+32)(DI)       \
	VPCMPGTW  offset(BX), low, low        \
	VPCMPGTW  (offset+32)(BX), high, high \
	VPACKSSWB low, high, low              \
	VPMOVMSKB low, AX                     \
	POPCNTL   AX, AX                      \
	ADDQ      AX, R13

// func uniteAVX2(dst, own, all []Sketch, others []uint32) (raised int)
TEXT ·uniteAVX2(SB), NOSPLIT, $0-104
	MOVQ   dst_base+0(FP), DI
	MOVQ   dst_len+8(FP), R8
	MOVQ   own_base+24(FP), BX
	MOVQ   all_base+48(FP), SI
	MOVQ   others_base+72(FP), R9
	MOVQ   others_len+80(FP), R10
	MOVQ   others_cap+88(FP), R12
	IMUL3Q $const_Bytes, R8, R11  // the bytes of one node's sketches
	XORQ   R13, R13
	JMP    nextPair

pair:
	LOAD(0, Y0, Y1)
	LOAD(const_Bytes, Y2, Y3)
	XORQ CX, CX
	JMP  nextOfPair

otherOfPair:
	LOCATE
	MERGE(0, Y0, Y1)
	MERGE(const_Bytes, Y2, Y3)
	INCQ CX

nextOfPair:
	CMPQ CX, R10
	JLT  otherOfPair
	STORE(0, Y0, Y1)
	STORE(const_Bytes, Y2, Y3)
	ADDQ $(2*const_Bytes), DI
	ADDQ $(2*const_Bytes), BX
	ADDQ $(2*const_Bytes), SI

nextPair:
	SUBQ $2, R8
	JGE  pair

	// An odd number of sketches leaves one.
	TESTQ $1, R8
	JEQ   done
	LOAD(0, Y0, Y1)
	XORQ  CX, CX
	JMP   nextOfLast

otherOfLast:
	LOCATE
	MERGE(0, Y0, Y1)
	INCQ CX

nextOfLast:
	CMPQ CX, R10
	JLT  otherOfLast
	STORE(0, Y0, Y1)

done:
	MOVQ R13, raised+96(FP)
	VZEROUPPER
	RET

// ADD_PLACES adds the places of eight registers to the sums in Y0.
#define ADD_PLACES(offset) \
	VPMOVZXWD offset(SI), Y2             \
	VPSUBD    Y2, Y1, Y2                 \
	VPSLLD    $const_droppedBits, Y2, Y2 \
	VADDPS    Y2, Y0, Y0

// func sumPlacesAVX2(sketches []Sketch) float32
TEXT ·sumPlacesAVX2(SB), NOSPLIT, $0-28
	MOVQ         sketches_base+0(FP), SI
	MOVQ         sketches_len+8(FP), CX
	VPXOR        Y0, Y0, Y0
	MOVL         $const_codeOfOne, AX
	VMOVD        AX, X1
	VPBROADCASTD X1, Y1
	JMP          nextSketch

sketch:
	ADD_PLACES(0)
	ADD_PLACES(16)
	ADD_PLACES(32)
	ADD_PLACES(48)
	ADDQ $const_Bytes, SI

nextSketch:
	DECQ CX
	JGE  sketch

	VEXTRACTF128 $1, Y0, X2
	VADDPS       X2, X0, X0
	VPSHUFD      $0x4e, X0, X2
	VADDPS       X2, X0, X0
	VPSHUFD      $0xb1, X0, X2
	VADDPS       X2, X0, X0
	VMOVSS       X0, ret+24(FP)
	VZEROUPPER
	RET

// func overlapAVX2(a, b *Sketch) (equal, filled int)
TEXT ·overlapAVX2(SB), NOSPLIT, $0-32
	MOVQ    a+0(FP), SI
	MOVQ    b+8(FP), DI
	VMOVDQU (SI), Y0
	VMOVDQU 32(SI), Y1

	// AX gets a bit for each register that is equal in both.
	VPCMPEQW  (DI), Y0, Y2
	VPCMPEQW  32(DI), Y1, Y3
	VPACKSSWB Y2, Y3, Y2
	VPMOVMSKB Y2, AX

	// BX gets one for each that is filled in either. No code is negative.
	VPXOR     Y4, Y4, Y4
	VPOR      (DI), Y0, Y0
	VPOR      32(DI), Y1, Y1
	VPACKSSWB Y0, Y1, Y0
	VPCMPGTB  Y4, Y0, Y0
	VPMOVMSKB Y0, BX
	ANDL      BX, AX
	POPCNTL   AX, AX
	POPCNTL   BX, BX
	MOVQ      AX, equal+16(FP)
	MOVQ      BX, filled+24(FP)
	VZEROUPPER
	RET
