package signal

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestLogIsThatOfPackageMath(t *testing.T) {
	if got := log(1); got != 0 {
		t.Errorf("the logarithm of 1 is %v", got)
	}
	rng := rand.New(rand.NewPCG(1, 1))
	values := []float64{0x1p-1022, 0x1p1023, math.Nextafter(1, 0), math.Nextafter(1, 2), math.Nextafter(2, 0), 1 + 0x1p-9, 2 - 0x1p-9}
	for range 100_000 {
		values = append(values, math.Ldexp(1+rng.Float64(), rng.IntN(1+rng.IntN(2000))*(2*rng.IntN(2)-1)/2), 3*rng.Float64()+0.01)
	}
	for _, x := range values {
		if got, want := log(x), math.Log(x); !(math.Abs(got-want) < 1e-15*max(1, math.Abs(want))) {
			t.Fatalf("the logarithm of %v is %v, want %v", x, got, want)
		}
	}
}
