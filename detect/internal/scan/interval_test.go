package scan

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/metric"
)

// Bad nodes score N(gap, 1) and good ones N(0, 1), so the true AUC is Φ(gap/√2).
func TestAUCIntervalCoversTheTruth(t *testing.T) {
	const draws = 400
	rng := rand.New(rand.NewPCG(1, 0))
	for _, size := range []int{20, 400} {
		for _, gap := range []float64{0, 1, 3} {
			covered, width, truth := 0, 0.0, (1+math.Erf(gap/2))/2
			scores, labels := make([]float64, size), make([]float64, size)
			for range draws {
				for u := range scores {
					labels[u] = float64(u % 2)
					scores[u] = gap*labels[u] + rng.NormFloat64()
				}
				ranking, err := metric.Rank(t.Context(), scores, labels, metric.Options{})
				if err != nil {
					t.Fatal(err)
				}
				interval := aucInterval(ranking.AUC(), float64(size/2), float64(size/2), 1)
				low, high := interval[0], interval[1]
				width += (high - low) / draws
				if low <= truth && truth <= high {
					covered++
				}
			}
			if covered < 0.92*draws || width > 2.5/math.Sqrt(float64(size)) {
				t.Errorf("%d labels, AUC %.3f: %d of %d intervals cover it, with a mean width of %.3f", size, truth, covered, draws, width)
			}
		}
	}
}
