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

// REPEAT fills x with copies of four bytes.
#define REPEAT(bytes, x) MOVL $bytes, AX; VMOVD AX, x; VPBROADCASTD x, x

// WIDEN moves the bits of X0 that are in a mask up by one place.
#define WIDEN(mask) VPAND mask, X0, X1; VPADDD X1, X0, X0

// STORE appends those of the low eight bytes of X0 whose bits in a pattern are 0.
#define STORE(pattern) \
	VMOVQ   (R8)(pattern*8), X1; \
	VPSHUFB X1, X0, X1;          \
	VMOVQ   X1, (DI)(BX*1);      \
	XORL    $0xff, pattern;      \
	POPCNTL pattern, pattern;    \
	ADDQ    pattern, BX

// func toVarintsAVX2(dst []byte, src []uint32, places *[256][8]byte) (n, length int)
TEXT ·toVarintsAVX2(SB), NOSPLIT, $0-72
	MOVQ dst_base+0(FP), DI
	MOVQ src_base+24(FP), SI
	MOVQ src_len+32(FP), CX
	MOVQ places+48(FP), R8
	ANDQ $-4, CX
	REPEAT(0xf0000000, X8)  // the bits of a fifth byte
	REPEAT(0xffffff80, X9)
	REPEAT(0xffff8000, X10)
	REPEAT(0xff800000, X11)
	REPEAT(0x7f7f7f7f, X12)
	XORQ AX, AX             // the numbers so far
	XORQ BX, BX             // the bytes so far

turn:
	CMPQ    AX, CX
	JAE     done
	VMOVDQU (SI)(AX*4), X0
	VPTEST  X8, X0
	JNE     done
	WIDEN(X9)
	WIDEN(X10)
	WIDEN(X11)

	// A byte gets its top bit if some later byte of its number is not 0.
	VPSRLD $8, X0, X1
	VPSRLD $16, X0, X2
	VPSRLD $24, X0, X3
	VPOR   X2, X1, X1
	VPOR   X3, X1, X1
	VPADDB X12, X1, X1
	VPANDN X1, X12, X1
	VPOR   X1, X0, X0

	// Each number keeps its first byte, and those that follow a top bit.
	VPMOVMSKB X0, DX
	ADDL      DX, DX
	XORL      $0xeeee, DX
	MOVBLZX   DX, R9
	SHRL      $8, DX
	STORE(R9)
	VPSRLDQ   $8, X0, X0
	STORE(DX)
	ADDQ      $4, AX
	JMP       turn

done:
	MOVQ AX, n+56(FP)
	MOVQ BX, length+64(FP)
	RET
