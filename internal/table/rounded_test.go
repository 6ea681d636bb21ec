package table

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"
)

func TestRoundedValuesAreThoseOfStrconv(t *testing.T) {
	values := []float64{0, 1, -1, 0.5, 0.25, 12.345678912, -3e20, 5e-324, math.Inf(1)}
	for exponent := -110; exponent <= 1; exponent++ {
		for _, factor := range []float64{1, 1 - 1e-15, 1 + 1e-15, 1 - 4e-8, 1 - 6e-8, 1 + 4e-7, 1 + 6e-7} {
			values = append(values, factor*math.Pow10(exponent))
		}
	}
	rng := rand.New(rand.NewPCG(1, 1))
	for range 50_000 {
		values = append(values, rng.NormFloat64()*math.Pow10(-rng.IntN(1+rng.IntN(110))))
	}
	column := Rounded("x", values)
	for i, x := range values {
		want := strconv.FormatFloat(x, 'g', RoundedDigits, 64)
		number, _ := column.Float(i)
		wantNumber, _ := strconv.ParseFloat(want, 64)
		if text := string(column.Append(nil, i)); text != want || number != wantNumber {
			t.Fatalf("%v became the text %s and the number %v, want %s", x, text, number, want)
		}
	}
}

func TestRoundedKeepsAValueMissing(t *testing.T) {
	column := Rounded("x", []float64{math.NaN()})
	if number, _ := column.Float(0); !math.IsNaN(number) || len(column.Append(nil, 0)) > 0 {
		t.Errorf("NaN became the text %q and the number %v", column.Append(nil, 0), number)
	}
}
