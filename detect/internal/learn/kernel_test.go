package learn

import (
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func TestKernelsAgreeWithTheirGoVersions(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	draw := func() (c column) {
		for i := range c {
			c[i] = 4 * rng.NormFloat64()
		}
		return c
	}
	e := weighedEncoder{encoders([]Scale{{Mean: 1, Spread: 2, Least: -6, Most: 5}})[0], 0.5, -0.7}
	var got, want struct {
		values, linear column
		levels         [Batch]uint8
		contest        contest
	}
	for i, x := range draw() {
		got.contest.directions[i] = math.Copysign(1, x)
	}
	for signal := range uint64(5) {
		got.values, got.contest.fromTrees = draw(), draw()
		want = got
		sense := float64(signal%2)*2 - 1
		encodeColumn(&got.values, &got.linear, &got.levels, Batch, &e)
		encodeColumnGo(&want.values, &want.linear, &want.levels, Batch, &e)
		keepStrongest(&got.contest, &want.values, Batch, e.weight, sense, signal)
		keepStrongestGo(&want.contest, &want.values, Batch, e.weight, sense, signal)
		if !floats.EqualApprox(got.values[:], want.values[:], 1e-14) || !floats.EqualApprox(got.linear[:], want.linear[:], 1e-14) || got.levels != want.levels {
			t.Fatal("the encoded columns differ")
		}
		for i, key := range got.contest.keys {
			if other := want.contest.keys[i]; math.Abs(key-other) > 1e-9 || (math.Float64bits(key)^math.Float64bits(other))&tagMask != 0 {
				t.Fatalf("row %d has the key %x, want %x", i, key, other)
			}
		}
	}

	starts, thresholds := [Depth]int{0, 32, 7, 100, 128, 64, 1, 2}, [Depth]uint8{0, 127, 64, 30, 90, 126, 1, 70}
	var leaves, wantLeaves [Batch / 2]uint8
	findLeaves(leaves[:], got.levels[:], &starts, &thresholds)
	findLeavesGo(wantLeaves[:], got.levels[:], &starts, &thresholds)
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
