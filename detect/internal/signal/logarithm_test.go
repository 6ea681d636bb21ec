package signal

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestQuickLogAgreesWithTheLibrary(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for range 100_000 {
		x := math.Exp(1400*rng.Float64() - 700)
		if got, want := quickLog(x), math.Log(x); math.Abs(got-want) > 1e-12 {
			t.Fatalf("the logarithm of %v is %v, want %v", x, got, want)
		}
	}
	for _, x := range []float64{1, 2, 0, -1, 5e-324, math.Inf(1), math.NaN()} {
		if got, want := quickLog(x), math.Log(x); got != want && !math.IsNaN(got) || math.IsNaN(got) != math.IsNaN(want) {
			t.Errorf("the logarithm of %v is %v, want %v", x, got, want)
		}
	}
}
