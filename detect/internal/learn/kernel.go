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

// encodeSignalGo enters one signal of each row, from the first given on: its deviation from the
// neutral value, and its level. It adds the signal's term to the row's linear log-odds.
func encodeSignalGo(e *weighedEncoder, rows [][]float64, first int, deviations, linear *column, levels *[Batch]uint8) {
	for i := first; i < min(len(rows), Batch); i++ {
		x := rows[i][e.signal]
		deviations[i], levels[i] = e.standard(x)-e.neutral, e.level(x)
		linear[i] += e.weight * deviations[i]
	}
}

// pushes is the state of Scorer.Strongest, with an entry for each row of a batch.
type pushes struct {
	// perUnit is the log-odds that a unit of the trees' sum is worth.
	directions, perUnit column
	// strongest is the signal that has pushed furthest so far, and furthest is its push.
	furthest  column
	strongest [Batch]int
}

// comparePushesGo makes a signal the strongest of each row that it pushes further than those before it.
func comparePushesGo(p *pushes, rows int, e *weighedEncoder, sense float64, deviations *column, levels *[Batch]uint8, effects *[Levels]float64) {
	for i, deviation := range deviations[:rows] {
		push := p.directions[i] * (e.weight*deviation + p.perUnit[i]*effects[levels[i]%Levels])
		if push > p.furthest[i] && p.directions[i]*sense*deviation > 0 {
			p.strongest[i], p.furthest[i] = e.signal, push
		}
	}
}
