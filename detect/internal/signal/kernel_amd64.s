//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// AHEAD is how many nodes before its turn a profile is fetched.
#define AHEAD 32

// func sumProfilesAVX2(sums *profileSums, profiles []profile, nodes []uint32)
TEXT ·sumProfilesAVX2(SB), NOSPLIT, $0-56
	MOVQ     sums+0(FP), DI
	MOVQ     profiles_base+8(FP), SI
	MOVQ     nodes_base+32(FP), R8
	MOVQ     nodes_len+40(FP), R9
	MOVQ     nodes_cap+48(FP), R10
	VPXOR    Y0, Y0, Y0               // the sums of the first four traits
	VPXOR    Y1, Y1, Y1               // of the other four
	VPXOR    Y2, Y2, Y2               // of the mean degrees
	VPXOR    X3, X3, X3               // the most of each trait
	VPCMPEQB X4, X4, X4               // the least
	XORQ     CX, CX
	JMP      next

node:
	LEAQ       AHEAD(CX), DX
	CMPQ       DX, R10
	CMOVQGE    CX, DX
	MOVL       (R8)(DX*4), DX
	MOVL       (R8)(CX*4), AX
	IMULQ      $profile__size, DX
	IMULQ      $profile__size, AX
	PREFETCHT0 (SI)(DX*1)
	PREFETCHT0 (profile__size-1)(SI)(DX*1)
	VMOVD      profile_traits(SI)(AX*1), X5
	VPMOVZXBQ  (profile_traits+4)(SI)(AX*1), Y6
	VPMOVZXBQ  profile_meanDegrees(SI)(AX*1), Y7
	VPMAXUB    X5, X3, X3
	VPMINUB    X5, X4, X4
	VPMOVZXBQ  X5, Y5
	VPADDQ     Y5, Y0, Y0
	VPADDQ     Y6, Y1, Y1
	VPADDQ     Y7, Y2, Y2
	INCQ       CX

next:
	CMPQ    CX, R9
	JLT     node
	VMOVDQU Y0, profileSums_traits(DI)
	VMOVDQU Y1, (profileSums_traits+32)(DI)
	VMOVDQU Y2, profileSums_meanDegrees(DI)

	// The degrees are the first two traits.
	VPEXTRW $0, X3, profileSums_most(DI)
	VPEXTRW $0, X4, profileSums_least(DI)
	VZEROUPPER
	RET
