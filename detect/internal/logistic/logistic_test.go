package logistic

import (
	"math"
	"math/rand/v2"
	"testing"
)

func TestFitRecoversThePlantedModel(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	truth := func(x []float64) float64 { return -1 + 2*x[0] - 0.1*x[1] }
	samples := make([]Sample, 20000)
	for i := range samples {
		x := []float64{rng.NormFloat64(), 10 * rng.NormFloat64(), 3}
		samples[i] = Sample{Features: x, Weight: 1}
		if rng.Float64() < Probability(truth(x)) {
			samples[i].Outcome = 1
		}
	}
	m, err := Fit(t.Context(), samples)
	if err != nil {
		t.Fatal(err)
	}
	for _, x := range [][]float64{{0, 0, 3}, {1, 0, 3}, {0, 10, 3}, {0, 0, 1e9}} {
		if got := m.LogOdds(x); math.Abs(got-truth(x)) > 0.1 {
			t.Errorf("at %v the log-odds are %v, want about %v", x, got, truth(x))
		}
	}
}

// Two separable points give the weight w that solves w = 2c(1 - σ(w)), under the weakest ridge.
func TestSeparableSamplesStayFinite(t *testing.T) {
	for _, c := range []float64{10, 1e6} {
		m, err := Fit(t.Context(), []Sample{{[]float64{-1}, 0, c}, {[]float64{1}, 1, c}})
		if err != nil {
			t.Fatal(err)
		}
		if w := m.LogOdds([]float64{1}); math.Abs(w-2*c*(1-Probability(w))) > 1e-3 {
			t.Errorf("with sample weights of %v the log-odds are %v", c, w)
		}
	}
}

func TestNoiseGivesAModelThatClaimsNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 0))
	samples := make([]Sample, 200)
	for i := range samples {
		samples[i] = Sample{Outcome: float64(i % 2), Weight: 1}
		for range 17 {
			samples[i].Features = append(samples[i].Features, rng.ExpFloat64())
		}
	}
	m, err := Fit(t.Context(), samples)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range samples {
		if p := Probability(m.LogOdds(s.Features)); math.Abs(p-0.5) > 0.15 {
			t.Fatalf("noise got the probability %v", p)
		}
	}
}
