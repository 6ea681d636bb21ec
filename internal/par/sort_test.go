package par_test

import (
	"cmp"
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
