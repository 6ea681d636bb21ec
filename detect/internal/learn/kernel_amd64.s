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
