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

func encodeColumn(values, linear *column, levels *[Batch]uint8, rows int, e *weighedEncoder) {
	if vec.AVX2 {
		encodeColumnAVX2(values, linear, levels, rows, e)
	} else {
		encodeColumnGo(values, linear, levels, rows, e)
	}
}

//go:noescape
func encodeColumnAVX2(values, linear *column, levels *[Batch]uint8, rows int, e *weighedEncoder)

func keepStrongest(c *contest, deviations *column, rows int, weight, sense float64, tag uint64) {
	if vec.AVX2 {
		keepStrongestAVX2(c, deviations, rows, weight, sense, tag)
	} else {
		keepStrongestGo(c, deviations, rows, weight, sense, tag)
	}
}

//go:noescape
func keepStrongestAVX2(c *contest, deviations *column, rows int, weight, sense float64, tag uint64)
