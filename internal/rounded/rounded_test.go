package rounded

import (
	"cmp"
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestTextAndValueAreThoseOfStrconv(t *testing.T) {
	values := []float64{0, 1, -1, 0.5, 0.25, 12.345678912, -3e20, 5e-324, math.Inf(1), math.NaN()}
	for exponent := -110; exponent <= 1; exponent++ {
		for _, factor := range []float64{1, 1 - 1e-15, 1 + 1e-15, 1 - 4e-8, 1 - 6e-8, 1 + 4e-7, 1 + 6e-7} {
			values = append(values, factor*math.Pow10(exponent))
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		values = append(values, rng.NormFloat64()*math.Pow10(-rng.IntN(1+rng.IntN(110))))
	}
	for _, x := range values {
		want := strconv.FormatFloat(x, 'g', Digits, 64)
		wantValue, _ := strconv.ParseFloat(want, 64)
		if text := string(Append(nil, x)); text != want || cmp.Compare(Value(x), wantValue) != 0 {
			t.Fatalf("%v became the text %s and the number %v, want %s", x, text, Value(x), want)
		}
	}
}
