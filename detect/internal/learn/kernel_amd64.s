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

// func encodeColumnAVX2(values, linear *column, levels *[Batch]uint8, rows int, e *weighedEncoder)
TEXT ·encodeColumnAVX2(SB), NOSPLIT, $0-40
	MOVQ         values+0(FP), SI
	MOVQ         linear+8(FP), DI
	MOVQ         levels+16(FP), DX
	MOVQ         rows+24(FP), CX
	MOVQ         e+32(FP), AX
	MOVSD        $0.5, X12
	MOVSD        $127.0, X13 // the highest level
	VBROADCASTSD weighedEncoder_neutral(AX), Y4
	VBROADCASTSD weighedEncoder_weight(AX), Y5
	ADDQ         $weighedEncoder_encoder, AX
	VBROADCASTSD encoder_low(AX), Y6
	VBROADCASTSD encoder_high(AX), Y7
	VBROADCASTSD encoder_mean(AX), Y8
	VBROADCASTSD encoder_perSpread(AX), Y9
	VBROADCASTSD encoder_least(AX), Y10
	VBROADCASTSD encoder_perLevel(AX), Y11
	VBROADCASTSD X12, Y12
	VBROADCASTSD X13, Y13
	XORQ         AX, AX

next:
	CMPQ AX, CX
	JGE  done

	// The deviations of four rows, and their terms.
	VMOVUPD (SI)(AX*8), Y0
	VMAXPD  Y6, Y0, Y1
	VMINPD  Y7, Y1, Y1
	VSUBPD  Y8, Y1, Y1
	VMULPD  Y9, Y1, Y1
	VSUBPD  Y4, Y1, Y1
	VMOVUPD Y1, (SI)(AX*8)
	VMULPD  Y5, Y1, Y1
	VADDPD  (DI)(AX*8), Y1, Y1
	VMOVUPD Y1, (DI)(AX*8)

	// Their levels. Packing turns a negative one into 0.
	VSUBPD      Y10, Y0, Y0
	VMULPD      Y11, Y0, Y0
	VADDPD      Y12, Y0, Y0
	VMINPD      Y13, Y0, Y0
	VCVTTPD2DQY Y0, X0
	VPACKUSDW   X0, X0, X0
	VPACKUSWB   X0, X0, X0
	VMOVD       X0, (DX)(AX*1)
	ADDQ        $4, AX
	JMP         next

done:
	VZEROUPPER
	RET

// func keepStrongestAVX2(c *contest, deviations *column, rows int, weight, sense float64, tag uint64)
TEXT ·keepStrongestAVX2(SB), NOSPLIT, $0-48
	MOVQ         c+0(FP), DI
	MOVQ         deviations+8(FP), SI
	MOVQ         rows+16(FP), CX
	VBROADCASTSD weight+24(FP), Y4
	VBROADCASTSD sense+32(FP), Y5
	VPBROADCASTQ tag+40(FP), Y6
	MOVQ         $const_tagMask, AX
	VMOVQ        AX, X7
	VPBROADCASTQ X7, Y7
	VXORPD       Y8, Y8, Y8
	XORQ         AX, AX

next:
	CMPQ    AX, CX
	JGE     done
	VMOVUPD contest_directions(DI)(AX*8), Y3
	VMULPD  (SI)(AX*8), Y4, Y0
	VADDPD  contest_fromTrees(DI)(AX*8), Y0, Y0
	VMULPD  Y3, Y0, Y0                          // the pushes
	VMULPD  (SI)(AX*8), Y5, Y1
	VMULPD  Y3, Y1, Y1                          // positive where the value points the right way
	VMINPD  Y0, Y1, Y1
	VCMPPD  $1, Y1, Y8, Y1                      // whether 0 is less than both
	VANDNPD Y0, Y7, Y0
	VORPD   Y6, Y0, Y0
	VANDPD  Y1, Y0, Y0
	VMAXPD  contest_keys(DI)(AX*8), Y0, Y0
	VMOVUPD Y0, contest_keys(DI)(AX*8)
	ADDQ    $4, AX
	JMP     next

done:
	VZEROUPPER
	RET
