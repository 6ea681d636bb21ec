//go:build !noasm

#include "textflag.h"

// Every kernel takes 16 entries a turn, four to each of Y0 to Y3. SI and DI
// point at the operands, and CX counts the entries that are left.

#define EACH(op) op(0, Y0); op(32, Y1); op(64, Y2); op(96, Y3)
#define NEXT ADDQ $128, SI; ADDQ $128, DI; SUBQ $16, CX

#define ZERO(at, y) VXORPD y, y, y
#define DOT(at, y) VMOVUPD at(SI), Y4; VFMADD231PD at(DI), Y4, y
#define ABSSUM(at, y) VANDPD at(SI), Y5, Y4; VADDPD Y4, y, y
#define ADDSCALED(at, y) VMOVUPD at(DI), y; VFMADD231PD at(SI), Y5, y; VMOVUPD y, at(DI)
#define SCALE(at, y) VMULPD at(SI), Y5, y; VMOVUPD y, at(DI)

// TOTAL leaves the sum of all lanes of Y0 to Y3 in X0.
#define TOTAL \
	VADDPD       Y1, Y0, Y0; \
	VADDPD       Y3, Y2, Y2; \
	VADDPD       Y2, Y0, Y0; \
	VEXTRACTF128 $1, Y0, X1; \
	VADDPD       X1, X0, X0; \
	VHADDPD      X0, X0, X0

// func dotAVX2(x, y []float64) float64
TEXT ·dotAVX2(SB), NOSPLIT, $0-56
	MOVQ x_base+0(FP), SI
	MOVQ x_len+8(FP), CX
	MOVQ y_base+24(FP), DI
	EACH(ZERO)

loop:
	EACH(DOT)
	NEXT
	JNZ loop
	TOTAL
	VZEROUPPER
	MOVSD X0, ret+48(FP)
	RET

// func absSumAVX2(x []float64) float64
TEXT ·absSumAVX2(SB), NOSPLIT, $0-32
	MOVQ     x_base+0(FP), SI
	MOVQ     x_len+8(FP), CX
	VPCMPEQQ Y5, Y5, Y5
	VPSRLQ   $1, Y5, Y5       // every bit but the sign
	EACH(ZERO)

loop:
	EACH(ABSSUM)
	NEXT
	JNZ loop
	TOTAL
	VZEROUPPER
	MOVSD X0, ret+24(FP)
	RET

// func addScaledAVX2(dst []float64, a float64, x []float64)
TEXT ·addScaledAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y5
	MOVQ         x_base+32(FP), SI

loop:
	EACH(ADDSCALED)
	NEXT
	JNZ loop
	VZEROUPPER
	RET

// func scaleAVX2(dst []float64, a float64, x []float64)
TEXT ·scaleAVX2(SB), NOSPLIT, $0-56
	MOVQ         dst_base+0(FP), DI
	MOVQ         dst_len+8(FP), CX
	VBROADCASTSD a+24(FP), Y5
	MOVQ         x_base+32(FP), SI

loop:
	EACH(SCALE)
	NEXT
	JNZ loop
	VZEROUPPER
	RET
