//go:build !noasm

#include "textflag.h"

// Each lane of Y0 takes one byte for the last of a varint, and the lanes for which that
// is so are then moved together. X2 holds the turn's bytes above those of the turn before.

// EARLIER takes in the byte that lies 8-at places back, in the lanes whose varint reaches
// that far. The signs of Y3 tell which those are.
#define EARLIER(at) \
	VPSRLDQ   $at, X2, X4; \
	VPMOVSXBD X4, Y4;      \
	VPAND     Y4, Y3, Y3;  \
	VPAND     Y7, Y4, Y4;  \
	VPSLLD    $7, Y0, Y5;  \
	VPOR      Y4, Y5, Y5;  \
	VBLENDVPS Y3, Y5, Y0, Y0

// func varintsAVX2(dst []uint32, src []byte, places *[256][8]byte) (n, length int)
TEXT ·varintsAVX2(SB), NOSPLIT, $0-72
	MOVQ     dst_base+0(FP), DI
	MOVQ     src_base+24(FP), SI
	MOVQ     src_len+32(FP), CX
	MOVQ     places+48(FP), R8
	ANDQ     $-8, CX
	XORQ     AX, AX             // the varints so far
	XORQ     BX, BX             // the bytes so far
	VPXOR    X6, X6, X6         // the bytes of the turn before
	VPCMPEQD Y8, Y8, Y8
	VPSRLD   $25, Y8, Y7        // 0x7f

turn:
	CMPQ        BX, CX
	JAE         done
	VMOVQ       (SI)(BX*1), X1
	VPUNPCKLQDQ X1, X6, X2
	VMOVDQA     X1, X6
	VPMOVSXBD   X1, Y1
	VMOVDQA     Y1, Y0
	VMOVDQA     Y8, Y3
	EARLIER(7)
	EARLIER(6)
	EARLIER(5)
	VTESTPS     Y1, Y3          // whether a fourth byte is not the last
	JNE         done
	VMOVMSKPS   Y1, DX
	VPMOVZXBD   (R8)(DX*8), Y4
	VPERMD      Y0, Y4, Y0
	VMOVDQU     Y0, (DI)(AX*4)
	XORL        $0xff, DX
	POPCNTL     DX, DX
	ADDQ        DX, AX
	ADDQ        $8, BX
	JMP         turn

done:
	VZEROUPPER
	MOVQ AX, n+56(FP)
	MOVQ BX, length+64(FP)
	RET
