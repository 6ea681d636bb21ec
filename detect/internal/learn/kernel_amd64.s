//go:build !noasm

#include "go_asm.h"
#include "textflag.h"

// PREPARE points a register at the levels of question d, and fills a vector with its threshold.
#define PREPARE(d, column, threshold) \
	MOVQ         (8*d)(AX), column \
	ADDQ         SI, column        \
	VPBROADCASTB d(CX), threshold

// ASK appends the answers of 32 rows to their numbers in Y0. The answer yes compares as -1.
#define ASK(column, threshold) \
	VMOVDQU  (column)(AX*1), Y1 \
	VPCMPGTB threshold, Y1, Y1  \
	VPADDB   Y0, Y0, Y0         \
	VPSUBB   Y1, Y0, Y0

// func findLeavesAVX2(numbers, levels []uint8, starts *[Depth]int, thresholds *[Depth]uint8)
TEXT ·findLeavesAVX2(SB), NOSPLIT, $0-64
	MOVQ levels_base+24(FP), SI
	MOVQ starts+48(FP), AX
	MOVQ thresholds+56(FP), CX
	PREPARE(0, R8, Y2)
	PREPARE(1, R9, Y3)
	PREPARE(2, R10, Y4)
	PREPARE(3, R11, Y5)
	PREPARE(4, R12, Y6)
	PREPARE(5, R13, Y7)
	PREPARE(6, BX, Y8)
	PREPARE(7, DX, Y9)
	MOVQ numbers_base+0(FP), DI
	MOVQ numbers_len+8(FP), CX
	XORQ AX, AX

next:
	CMPQ  AX, CX
	JGE   done
	VPXOR Y0, Y0, Y0
	ASK(R8, Y2)
	ASK(R9, Y3)
	ASK(R10, Y4)
	ASK(R11, Y5)
	ASK(R12, Y6)
	ASK(R13, Y7)
	ASK(BX, Y8)
	ASK(DX, Y9)
	VMOVDQU Y0, (DI)(AX*1)
	ADDQ    $32, AX
	JMP     next

done:
	VZEROUPPER
	RET

// SPLIT adds a number of the sample to its totals: under the answer yes in the lanes that
// Y0 marks, and under the answer no in the others. It adds 0 to the rest.
#define SPLIT(number, totals) \
	VBROADCASTSS (draw_total+number)(SI), Y1                \
	VANDNPS      Y1, Y0, Y2                                 \
	VANDPS       Y1, Y0, Y3                                 \
	VADDPS       totals(BX), Y2, Y2                         \
	VADDPS       (candidateTotals__size+totals)(BX), Y3, Y3 \
	VMOVUPS      Y2, totals(BX)                             \
	VMOVUPS      Y3, (candidateTotals__size+totals)(BX)

// func tallyAnswersAVX2(totals *[1 << Depth]candidateTotals, drawn []draw, answers []uint8)
TEXT ·tallyAnswersAVX2(SB), NOSPLIT, $0-56
	MOVQ totals+0(FP), DI
	MOVQ drawn_base+8(FP), SI
	MOVQ drawn_len+16(FP), CX
	MOVQ answers_base+32(FP), DX

	// Lane q of Y4 has the bit of question q.
	MOVQ      $0x0102040810204080, AX
	VMOVQ     AX, X4
	VPMOVZXBD X4, Y4

next:
	SUBQ         $1, CX
	JLT          done
	MOVLQSX      draw_row(SI), AX
	VPBROADCASTB (DX)(AX*1), Y0
	VPAND        Y4, Y0, Y0
	VPCMPEQD     Y4, Y0, Y0
	MOVBQZX      draw_branch(SI), BX
	IMULQ        $(2*candidateTotals__size), BX
	ADDQ         DI, BX
	SPLIT(total_weight, candidateTotals_weight)
	SPLIT(total_errors, candidateTotals_errors)
	ADDQ         $draw__size, SI
	JMP          next

done:
	VZEROUPPER
	RET

// FOUR loads the numbers at four addresses into Y0.
#define FOUR(a, b, c, d) \
	VMOVSD      a, X0     \
	VMOVHPD     b, X0, X0 \
	VMOVSD      c, X1     \
	VMOVHPD     d, X1, X1 \
	VINSERTF128 $1, X1, Y0, Y0

// SLICE is the size of a slice's header.
#define SLICE 24

// func encodeSignalAVX2(e *weighedEncoder, rows [][]float64, deviations, linear *column, levels *[Batch]uint8)
TEXT ·encodeSignalAVX2(SB), NOSPLIT, $0-56
	MOVQ         e+0(FP), AX
	MOVQ         encoder_signal(AX), BX
	VBROADCASTSD encoder_low(AX), Y4
	VBROADCASTSD encoder_high(AX), Y5
	VBROADCASTSD encoder_mean(AX), Y6
	VBROADCASTSD encoder_perSpread(AX), Y7
	VBROADCASTSD encoder_least(AX), Y8
	VBROADCASTSD encoder_perLevel(AX), Y9
	VBROADCASTSD weighedEncoder_neutral(AX), Y10
	VBROADCASTSD weighedEncoder_weight(AX), Y11
	MOVQ         $0x3fe0000000000000, AX         // 0.5
	VMOVQ        AX, X12
	VBROADCASTSD X12, Y12
	MOVL         $(const_Levels-1), AX
	VCVTSI2SDL   AX, X12, X13
	VBROADCASTSD X13, Y13
	MOVQ         rows_base+8(FP), SI
	MOVQ         rows_len+16(FP), CX
	MOVQ         deviations+32(FP), DI
	MOVQ         linear+40(FP), DX
	MOVQ         levels+48(FP), R12
	XORQ         AX, AX

next:
	CMPQ AX, CX
	JGE  done
	MOVQ (0*SLICE)(SI), R8
	MOVQ (1*SLICE)(SI), R9
	MOVQ (2*SLICE)(SI), R10
	MOVQ (3*SLICE)(SI), R11
	FOUR((R8)(BX*8), (R9)(BX*8), (R10)(BX*8), (R11)(BX*8))

	// No product is fused with a sum, so that the result is that of Go to the last bit.
	VMAXPD  Y0, Y4, Y1
	VMINPD  Y1, Y5, Y1
	VSUBPD  Y6, Y1, Y1
	VMULPD  Y7, Y1, Y1
	VSUBPD  Y10, Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)
	VMULPD  Y11, Y1, Y1
	VADDPD  (DX)(AX*8), Y1, Y1
	VMOVUPD Y1, (DX)(AX*8)

	// The level is bounded above before it becomes an integer, and below by the packing.
	VSUBPD      Y8, Y0, Y0
	VMULPD      Y9, Y0, Y0
	VADDPD      Y12, Y0, Y0
	VMINPD      Y0, Y13, Y0
	VCVTTPD2DQY Y0, X0
	VPACKSSDW   X0, X0, X0
	VPACKUSWB   X0, X0, X0
	VMOVD       X0, (R12)(AX*1)
	ADDQ        $(const_vectorRows*SLICE), SI
	ADDQ        $const_vectorRows, AX
	JMP         next

done:
	VZEROUPPER
	RET

// func comparePushesAVX2(p *pushes, rows int, e *weighedEncoder, sense float64, deviations *column, levels *[Batch]uint8, effects *[Levels]float64)
TEXT ·comparePushesAVX2(SB), NOSPLIT, $0-56
	MOVQ         p+0(FP), DI
	MOVQ         rows+8(FP), CX
	MOVQ         e+16(FP), AX
	VBROADCASTSD weighedEncoder_weight(AX), Y8
	VPBROADCASTQ encoder_signal(AX), Y9
	VBROADCASTSD sense+24(FP), Y10
	VXORPD       Y11, Y11, Y11
	MOVQ         deviations+32(FP), SI
	MOVQ         levels+40(FP), DX
	MOVQ         effects+48(FP), BX
	XORQ         AX, AX

next:
	CMPQ    AX, CX
	JGE     done
	MOVBLZX 0(DX)(AX*1), R8
	MOVBLZX 1(DX)(AX*1), R9
	MOVBLZX 2(DX)(AX*1), R10
	MOVBLZX 3(DX)(AX*1), R11
	FOUR((BX)(R8*8), (BX)(R9*8), (BX)(R10*8), (BX)(R11*8))
	VMOVUPD (SI)(AX*8), Y2
	VMOVUPD pushes_directions(DI)(AX*8), Y3
	VMOVUPD pushes_furthest(DI)(AX*8), Y4
	VMOVUPD pushes_strongest(DI)(AX*8), Y5

	// Y0 becomes the push.
	VMULPD pushes_perUnit(DI)(AX*8), Y0, Y0
	VMULPD Y8, Y2, Y1
	VADDPD Y1, Y0, Y0
	VMULPD Y3, Y0, Y0

	// Y1 marks the rows that the signal takes. The comparison 1 is "less than".
	VMULPD    Y10, Y3, Y3
	VMULPD    Y2, Y3, Y3
	VCMPPD    $1, Y3, Y11, Y3
	VCMPPD    $1, Y0, Y4, Y1
	VANDPD    Y3, Y1, Y1
	VBLENDVPD Y1, Y0, Y4, Y4
	VBLENDVPD Y1, Y9, Y5, Y5
	VMOVUPD   Y4, pushes_furthest(DI)(AX*8)
	VMOVUPD   Y5, pushes_strongest(DI)(AX*8)
	ADDQ      $const_vectorRows, AX
	JMP       next

done:
	VZEROUPPER
	RET
