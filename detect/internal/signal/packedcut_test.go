package signal

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

func TestAPackedCutLosesNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	for _, n := range []int{0, 1, 100, 2*par.Block + 5} {
		for _, levels := range []int{1, 3, 1 << 30} {
			cut := backend.Cut{Low: make([]float64, n), High: make([]float64, n)}
			for u := range n {
				cut.Low[u] = float64(rng.IntN(levels)) / float64(levels)
				cut.High[u] = max(cut.Low[u], float64(rng.IntN(2)))
			}
			if got := packCut(cut, 2).unpack(2); !slices.Equal(got.Low, cut.Low) || !slices.Equal(got.High, cut.High) {
				t.Errorf("a cut of %d nodes and up to %d levels has changed", n, levels)
			}
		}
	}
}
