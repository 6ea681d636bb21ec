package learn

import (
	"encoding/binary"
	"math"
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

// column holds a number for each row of a batch.
type column = [Batch]float64

// weighedEncoder is an encoder with its part in the regression.
type weighedEncoder struct {
	encoder
	// neutral is the standard value that adds nothing.
	neutral, weight float64
}

// encodeColumnGo sets the levels of a signal's values, replaces each value by its standard
// value less the neutral one, and adds its term to linear. The rows are a multiple of rowGroup.
func encodeColumnGo(values, linear *column, levels *[Batch]uint8, rows int, e *weighedEncoder) {
	for i, x := range values[:rows] {
		values[i], levels[i] = e.standard(x)-e.neutral, e.level(x)
		linear[i] += e.weight * values[i]
	}
}

// tagMask covers the last bits of a key, which tell its signal.
const tagMask = 1<<16 - 1

// contest finds the signal that pushes each row of a batch furthest.
type contest struct {
	// directions holds 1 for up and -1 for down.
	directions column
	// fromTrees is what the trees add for the present signal.
	fromTrees column
	// A key is the furthest push so far with a tag in its last bits, or 0.
	keys column
}

// keepStrongestGo enters a signal in the contest, for the rows in which both its push and
// its deviation, times its sense, go in the row's direction. They are a multiple of rowGroup.
func keepStrongestGo(c *contest, deviations *column, rows int, weight, sense float64, tag uint64) {
	for i, deviation := range deviations[:rows] {
		push := c.directions[i] * (weight*deviation + c.fromTrees[i])
		key := math.Float64frombits(math.Float64bits(push)&^tagMask | tag)
		if key > c.keys[i] && push > 0 && c.directions[i]*sense*deviation > 0 {
			c.keys[i] = key
		}
	}
}
