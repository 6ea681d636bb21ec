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

// vectorRows is the number of rows in one vector of float64.
const vectorRows = 4

func encodeSignal(e *weighedEncoder, rows [][]float64, deviations, linear *column, levels *[Batch]uint8) {
	done := 0
	if vec.AVX2 {
		done = min(len(rows), Batch) / vectorRows * vectorRows
		encodeSignalAVX2(e, rows[:done], deviations, linear, levels)
	}
	encodeSignalGo(e, rows, done, deviations, linear, levels)
}

//go:noescape
func encodeSignalAVX2(e *weighedEncoder, rows [][]float64, deviations, linear *column, levels *[Batch]uint8)

func comparePushes(p *pushes, rows int, e *weighedEncoder, sense float64, deviations *column, levels *[Batch]uint8, effects *[Levels]float64) {
	if vec.AVX2 {
		comparePushesAVX2(p, rows, e, sense, deviations, levels, effects)
	} else {
		comparePushesGo(p, rows, e, sense, deviations, levels, effects)
	}
}

// comparePushesAVX2 rounds the rows up to a multiple of vectorRows. That changes nothing in those
// whose direction is 0.
//
//go:noescape
func comparePushesAVX2(p *pushes, rows int, e *weighedEncoder, sense float64, deviations *column, levels *[Batch]uint8, effects *[Levels]float64)
