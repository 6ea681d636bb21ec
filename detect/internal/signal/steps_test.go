package signal

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
)

func TestAnEncodingHoldsNoValueOfItsFeature(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, c := range []struct {
		name          string
		values, steps int // the least number of steps
		draw          func(i int) float64
	}{
		{"revenues", 150, 10, func(int) float64 { return math.Round(1e6*rng.ExpFloat64()) / 100 }},
		{"both signs", 5000, 32, func(int) float64 { return rng.NormFloat64() }},
		{"every whole number", 5000, 32, func(i int) float64 { return float64(i) }},
		{"mostly zeros", 5000, 3, func(i int) float64 { return float64(max(i-4500, 0)) }},
		{"a rare yes", 5000, 2, func(i int) float64 { return float64(min(i/4988, 1)) }},
		{"a rare no", 5000, 2, func(i int) float64 { return float64(min(i/12, 1)) }},
		{"huge", 40, 2, func(i int) float64 { return math.MaxFloat64 / float64(1+i/20) }},
		{"twenty", 20, 2, func(i int) float64 { return float64(i) }},
		{"one", 1, 1, func(int) float64 { return 7 }},
	} {
		f := csr.Feature{Values: make([]float64, c.values)}
		for i := range f.Values {
			f.Values[i] = c.draw(i)
		}
		e := newEncoding(f)
		sizes := map[uint8]int{}
		for _, x := range f.Values {
			sizes[e.rank(x)]++
			if slices.Contains(e.Quantiles, x) {
				t.Errorf("%s: the value %v is kept", c.name, x)
			}
		}
		if len(sizes) < c.steps || len(sizes) != len(e.Quantiles) || len(sizes) > 32 || !slices.IsSorted(e.Quantiles) || !slices.IsSorted(e.Ranks) {
			t.Errorf("%s: %d steps from %v", c.name, len(sizes), e.Quantiles)
		}
		for rank, size := range sizes {
			if size < min(10, c.values) {
				t.Errorf("%s: the rank %d has %d values", c.name, rank, size)
			}
		}
	}
}
