package vec

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

func randomVector(random *rand.Rand, n int) []float64 {
	x := make([]float64, n)
	for i := range x {
		x[i] = random.NormFloat64()
	}
	return x
}

func TestKernelsMatchTheirGoTwins(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for n := range 100 {
		x, y := randomVector(random, n+1)[1:], randomVector(random, n) // x is unaligned
		if got, want := Dot(x, y), dotGo(x, y); math.Abs(got-want) > 1e-13 || math.Abs(want-floats.Dot(x, y)) > 1e-13 {
			t.Errorf("Dot of %d entries = %v, in Go %v, by gonum %v", n, got, want, floats.Dot(x, y))
		}
		if got, want := AbsSum(x), absSumGo(x); math.Abs(got-want) > 1e-12 {
			t.Errorf("AbsSum of %d entries = %v, want %v", n, got, want)
		}
		got, want := slices.Clone(y), slices.Clone(y)
		AddScaled(got, -0.3, x)
		addScaledGo(want, -0.3, x)
		if !floats.EqualApprox(got, want, 1e-15) {
			t.Errorf("AddScaled of %d entries = %v, want %v", n, got, want)
		}
		Scale(got, 7, x)
		scaleGo(want, 7, x)
		if !slices.Equal(got, want) {
			t.Errorf("Scale of %d entries = %v, want %v", n, got, want)
		}
	}
}

func TestMassOfManyEqualTerms(t *testing.T) {
	const n = 3_000_000 // added one by one, these come to 1 − 6e-11 or so
	if got := Mass(0, slices.Repeat([]float64{1.0 / n}, n)); math.Abs(got-1) > 1e-14 {
		t.Errorf("Mass = 1 + %g", got-1)
	}
}

// BenchmarkKernels times a tile that is in the cache, as in a fused pass.
func BenchmarkKernels(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 2))
	x, y := randomVector(random, 1024), randomVector(random, 1024)
	for _, k := range []struct {
		name string
		run  func()
	}{
		{"Dot/chosen", func() { y[0] = Dot(x, x) }},
		{"Dot/go", func() { y[0] = dotGo(x, x) }},
		{"Dot/gonum", func() { y[0] = floats.Dot(x, x) }},
		{"AbsSum/chosen", func() { y[0] = AbsSum(x) }},
		{"AbsSum/go", func() { y[0] = absSumGo(x) }},
		{"AddScaled/chosen", func() { AddScaled(y, 0.5, x) }},
		{"AddScaled/go", func() { addScaledGo(y, 0.5, x) }},
		{"AddScaled/gonum", func() { floats.AddScaled(y, 0.5, x) }},
		{"Scale/chosen", func() { Scale(y, 0.5, x) }},
		{"Scale/go", func() { scaleGo(y, 0.5, x) }},
	} {
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				k.run()
			}
		})
	}
}
