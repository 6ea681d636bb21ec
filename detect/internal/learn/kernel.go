package learn

import (
	"encoding/binary"
)

// These are the inner loops of fitting and scoring. Each has a version in assembly.

// findLeavesGo sets the number of the leaf that each row reaches, given where the levels that
// each question asks about start, and its threshold. The rows are a multiple of rowGroup.
func findLeavesGo(numbers, levels []uint8, starts *[Depth]int, thresholds *[Depth]uint8) {
	const lowBits, highBits = 0x0101010101010101, 0x8080808080808080
	// Adding 127−threshold to a level sets its high bit if it is above the threshold. The
	// answers of eight rows are found in one word, and moved to their place in the numbers.
	for row := 0; row < len(numbers); row += 8 {
		var eight uint64
		for d, start := range starts {
			addend := uint64(Levels-1-thresholds[d]) * lowBits
			eight |= (binary.LittleEndian.Uint64(levels[start+row:]) + addend) & highBits >> d
		}
		binary.LittleEndian.PutUint64(numbers[row:], eight)
	}
}

// candidateTotals holds the total of one branch under each of Depth questions.
type candidateTotals struct{ weight, errors [Depth]float32 }

// tallyAnswersGo adds each sample, for each question, to the total of the branch that its
// answer sends it to.
func tallyAnswersGo(totals *[1 << Depth]candidateTotals, drawn []draw, answers []uint8) {
	for _, d := range drawn {
		rest := answers[d.row]
		for q := Depth - 1; q >= 0; q-- {
			t := &totals[2*d.branch+rest&1]
			t.weight[q] += d.weight
			t.errors[q] += d.errors
			rest >>= 1
		}
	}
}
