package par_test

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

func TestSortMatchesTheLibrary(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	for _, n := range []int{0, 1, par.Block, par.Block + 1, 3 * par.Block, 5*par.Block - 7} {
		items := make([]int, n)
		for i := range items {
			items[i] = rng.IntN(1 + n/3)
		}
		want := slices.Sorted(slices.Values(items))
		if got, err := par.Sort(t.Context(), 3, items, cmp.Compare); err != nil || !slices.Equal(got, want) {
			t.Errorf("%d items are out of order (error %v)", n, err)
		}
	}
}

func TestSortFloatsMatchesTheLibrary(t *testing.T) {
	rng := rand.New(rand.NewPCG(2, 0))
	special := []float64{0, math.Copysign(0, -1), math.NaN(), math.Inf(1), math.Inf(-1), 1, -1}
	for _, n := range []int{0, 1, 100, par.Block, 2*par.Block + 7} {
		values := make([]float64, n)
		for i := range values {
			choices := []float64{special[rng.IntN(len(special))], rng.NormFloat64(), math.Float64frombits(rng.Uint64())}
			values[i] = choices[rng.IntN(len(choices))]
		}
		want := slices.Sorted(slices.Values(values))
		if got, err := par.SortFloats(t.Context(), 3, values); err != nil || slices.Compare(got, want) != 0 {
			t.Errorf("%d values are out of order (error %v)", n, err)
		}
	}
}
