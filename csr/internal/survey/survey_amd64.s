//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// func surveyAVX2(found *lanes, ends [][2]uint32)
TEXT ·surveyAVX2(SB), NOSPLIT, $0-32
	MOVQ     found+0(FP), DI
	MOVQ     ends_base+8(FP), SI
	MOVQ     ends_len+16(FP), CX
	MOVQ     $1, AX
	VPCMPEQD Y4, Y4, Y4
	VPXOR    Y5, Y5, Y5
	VPXOR    Y6, Y6, Y6
	VPXOR    Y7, Y7, Y7

turn:
	VMOVDQU  (SI)(AX*8), Y0
	VPMINUD  Y0, Y4, Y4
	VPMAXUD  Y0, Y5, Y5
	VPSHUFD  $0xb1, Y0, Y1        // the arcs turned round
	VPCMPEQD Y0, Y1, Y1
	VPOR     Y1, Y6, Y6
	VPMAXUD  -8(SI)(AX*8), Y0, Y1 // which differs from Y0 where the arc before is larger
	VPXOR    Y0, Y1, Y1
	VPOR     Y1, Y7, Y7
	ADDQ     $const_turnArcs, AX
	CMPQ     AX, CX
	JB       turn

	VMOVDQU Y4, lanes_least(DI)
	VMOVDQU Y5, lanes_largest(DI)
	VMOVDQU Y6, lanes_equal(DI)
	VMOVDQU Y7, lanes_fell(DI)
	VZEROUPPER
	RET
