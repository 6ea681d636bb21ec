//go:build !amd64 || noasm

package learn

var (
	findLeaves    = findLeavesGo
	tallyAnswers  = tallyAnswersGo
	comparePushes = comparePushesGo
)

func encodeSignal(e *weighedEncoder, rows [][]float64, deviations, linear *column, levels *[Batch]uint8) {
	encodeSignalGo(e, rows, 0, deviations, linear, levels)
}
