//go:build !noasm

package learn

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

func findLeaves(numbers, levels []uint8, starts *[Depth]int, thresholds *[Depth]uint8) {
	if vec.AVX2 {
		findLeavesAVX2(numbers, levels, starts, thresholds)
	} else {
		findLeavesGo(numbers, levels, starts, thresholds)
	}
}

//go:noescape
func findLeavesAVX2(numbers, levels []uint8, starts *[Depth]int, thresholds *[Depth]uint8)

func tallyAnswers(totals *[1 << Depth]candidateTotals, drawn []draw, answers []uint8) {
	if vec.AVX2 {
		tallyAnswersAVX2(totals, drawn, answers)
	} else {
		tallyAnswersGo(totals, drawn, answers)
	}
}

//go:noescape
func tallyAnswersAVX2(totals *[1 << Depth]candidateTotals, drawn []draw, answers []uint8)
