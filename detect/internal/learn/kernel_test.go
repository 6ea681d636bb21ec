package learn

import (
	"math/rand/v2"
	"testing"
)

func TestLeavesAreThoseOfTheGoVersion(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	var levels [Batch]uint8
	for i := range levels {
		levels[i] = uint8(rng.IntN(Levels))
	}
	starts, thresholds := [Depth]int{0, 32, 7, 100, 128, 64, 1, 2}, [Depth]uint8{0, 127, 64, 30, 90, 126, 1, 70}
	var leaves, wantLeaves [Batch / 2]uint8
	findLeaves(leaves[:], levels[:], &starts, &thresholds)
	findLeavesGo(wantLeaves[:], levels[:], &starts, &thresholds)
	if leaves != wantLeaves {
		t.Errorf("the leaves are %v, want %v", leaves, wantLeaves)
	}
}

func TestTalliesAreThoseOfOneQuestionAtATime(t *testing.T) {
	const signals, rows = 3, 1000
	rng := rand.New(rand.NewPCG(2, 2))
	table := newLevelTable(signals, rows)
	for i := range table.levels {
		table.levels[i] = uint8(rng.IntN(Levels))
	}
	drawn := make([]draw, 700)
	for i := range drawn {
		drawn[i] = draw{total{rng.Float32(), rng.Float32() - 0.5}, rng.Int32N(rows), uint8(rng.IntN(1 << (Depth - 1)))}
	}
	var questions [Depth]Split
	var want, got, gotInGo [1 << Depth]candidateTotals
	for q := range questions {
		questions[q] = Split{Signal: q % signals, Level: uint8(18 * q)}
		for _, d := range drawn {
			child := 2 * d.branch
			if table.column(questions[q].Signal)[d.row] > questions[q].Level {
				child++
			}
			want[child].weight[q] += d.weight
			want[child].errors[q] += d.errors
		}
	}
	answers := make([]uint8, table.stride)
	table.ask(answers, &questions, 0)
	tallyAnswers(&got, drawn, answers)
	tallyAnswersGo(&gotInGo, drawn, answers)
	if got != want || gotInGo != want {
		t.Errorf("the kernel is right: %v; its Go version: %v", got == want, gotInGo == want)
	}
}
