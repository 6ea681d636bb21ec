package learn

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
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

// Go may fuse a product with a sum, which changes the last bit.
const fusedTolerance = 1e-14

func TestEncodingAndPushesAreThoseOfTheGoVersion(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 3))
	scales := []Scale{{}, {Mean: 1, Spread: 0.5, Least: -1, Most: 2}, {Mean: -3, Spread: 2, Least: -4, Most: 9}}
	var effects [Levels]float64
	for i := range effects {
		effects[i] = rng.NormFloat64()
	}
	for _, count := range []int{0, 1, 4, 7, Batch - 1, Batch} {
		var p pushes
		rows := make([][]float64, count)
		for i := range rows {
			rows[i] = []float64{0, 2 * rng.NormFloat64(), rng.NormFloat64() * math.Pow10(rng.IntN(12))}
			p.directions[i], p.perUnit[i] = math.Copysign(1, rng.NormFloat64()), rng.Float64()
		}
		wantPushes := p
		var deviations, linear, wantDeviations, wantLinear column
		var levels, wantLevels [Batch]uint8
		for j, used := range encoders(scales) {
			e, sense := &weighedEncoder{used, rng.NormFloat64(), rng.NormFloat64()}, float64(1-2*j)
			encodeSignal(e, rows, &deviations, &linear, &levels)
			encodeSignalGo(e, rows, 0, &wantDeviations, &wantLinear, &wantLevels)
			if levels != wantLevels || !floats.EqualApprox(deviations[:], wantDeviations[:], fusedTolerance) || !floats.EqualApprox(linear[:], wantLinear[:], fusedTolerance) {
				t.Errorf("signal %d of %d rows is encoded otherwise", e.signal, count)
			}
			comparePushes(&p, count, e, sense, &deviations, &levels, &effects)
			comparePushesGo(&wantPushes, count, e, sense, &deviations, &levels, &effects)
			if p.strongest != wantPushes.strongest || !floats.EqualApprox(p.furthest[:], wantPushes.furthest[:], fusedTolerance) {
				t.Errorf("signal %d of %d rows pushes otherwise", e.signal, count)
			}
		}
	}
}
