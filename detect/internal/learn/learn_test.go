package learn

import (
	"cmp"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
)

// drawSamples returns samples of standard normal signals whose outcomes have the given log-odds.
func drawSamples(count, width int, logOdds func(x []float64) float64) []Sample {
	rng := rand.New(rand.NewPCG(1, 0))
	samples := make([]Sample, count)
	for i := range samples {
		samples[i] = Sample{Weight: 1, Part: i % 5, Key: rand.NewPCG(uint64(i), 1).Uint64()}
		for range width {
			samples[i].Signals = append(samples[i].Signals, rng.NormFloat64())
		}
		if rng.Float64() < Probability(logOdds(samples[i].Signals)) {
			samples[i].Outcome = 1
		}
	}
	return samples
}

func fit(t *testing.T, samples []Sample, threads int) Fitted {
	t.Helper()
	f, err := Fit(t.Context(), samples, 200, threads)
	if err == nil {
		err = f.Model.Validate(len(samples[0].Signals))
	}
	if err != nil {
		t.Fatal(err)
	}
	return f
}

func scoreOne(m *Model, x ...float64) float64 { return m.NewScorer(nil).Score([][]float64{x})[0] }

func TestRegressionRecoversThePlantedModel(t *testing.T) {
	truth := func(x []float64) float64 { return -1 + 2*x[0] - x[1] }
	// So many samples are also thinned, which must not move the intercept.
	samples := drawSamples(3*maxClassSamples, 2, truth)
	for i, s := range samples {
		samples[i].Signals = append(samples[i].Signals, 3, s.Signals[0]) // a constant, and a repeat
	}
	m, err := FitLinear(t.Context(), samples, 0)
	if err != nil {
		t.Fatal(err)
	}
	for _, x := range [][]float64{{0, 0, 3, 0}, {1, 0, 3, 1}, {0, 1, 3, 0}, {0, 0, 1e9, -5}} {
		if got := scoreOne(&m, x...); math.Abs(got-truth(x)) > 0.1 {
			t.Errorf("at %v the log-odds are %v, want about %v", x, got, truth(x))
		}
	}
}

// Two separable points of weight c give the weight w that solves ridge·w = 2c(1 − σ(w)).
func TestSeparableSamplesStayFinite(t *testing.T) {
	for _, c := range []float64{10, 1e6} {
		samples := []Sample{{Signals: []float64{-1}, Weight: c}, {Signals: []float64{1}, Outcome: 1, Weight: c}}
		r := newRegression(samples, encoders(measure(samples)), 1)
		beta, err := r.fitWithRidge(t.Context(), 1)
		if err != nil {
			t.Fatal(err)
		}
		if w := beta[1]; math.Abs(r.ridge*w/(2*c*(1-Probability(w)))-1) > 1e-3 {
			t.Errorf("with sample weights of %v the weight is %v, under the ridge %v", c, w, r.ridge)
		}
	}
}

func TestNoiseGivesAModelThatClaimsLittle(t *testing.T) {
	f := fit(t, drawSamples(400, 17, func([]float64) float64 { return 0 }), 0)
	for _, logOdds := range f.HeldOut {
		if p := Probability(logOdds); math.Abs(p-0.5) > 0.15 {
			t.Fatalf("noise got the probability %v", p)
		}
	}
}

func TestTreesBendAndAreCalibrated(t *testing.T) {
	// No line separates a ring from its middle.
	truth := func(x []float64) float64 { return 2 * (math.Hypot(x[0], x[1]) - 1.2) }
	all := drawSamples(6000, 4, truth)
	f := fit(t, all[:3000], 0)
	var squares float64
	for _, s := range all[3000:] {
		miss := Probability(scoreOne(&f.Model, s.Signals...)) - Probability(truth(s.Signals))
		squares += miss * miss / 3000
	}
	if math.Sqrt(squares) > 0.1 {
		t.Errorf("the probabilities miss the true ones by %v; a constant misses by 0.25", math.Sqrt(squares))
	}
	if again := fit(t, all[:3000], 1); !reflect.DeepEqual(f, again) {
		t.Error("another number of threads gives another model")
	}
}

func TestScorerAgreesWithAPlainWalkOfTheTrees(t *testing.T) {
	samples := drawSamples(Batch-3, 6, func(x []float64) float64 { return 2*x[0]*x[1] + 3*x[2] })
	m := fit(t, samples, 0).Model
	var rows [][]float64
	for _, s := range samples {
		rows = append(rows, floats.ScaleTo(make([]float64, 6), 1.5, s.Signals)) // some lie beyond the range
	}
	neutral := []float64{1, 0, 0, 0, 0, -1}
	scorer := m.NewScorer(neutral)
	citesTheStrongest := 0
	for i, got := range scorer.Score(rows) {
		want, sum := m.Intercept, 0.0
		for j, s := range m.Scales {
			x := min(max(rows[i][j], s.Least, s.Mean-3*s.Spread), s.Most, s.Mean+3*s.Spread)
			want += m.Weights[j] * (x - s.Mean) / s.Spread
		}
		for _, tree := range m.Forest.Trees {
			at := 1
			for _, split := range tree.Splits {
				s := m.Scales[split.Signal]
				at *= 2
				if min(math.Round(127*(rows[i][split.Signal]-s.Least)/(s.Most-s.Least)), 127) > float64(split.Level) {
					at++
				}
			}
			sum += float64(tree.Values[at])
		}
		want += m.ForestWeight * m.Forest.logOdds(float32(sum))
		terms := scorer.Terms(i)
		if math.Abs(got-want) > 1e-4 || math.Abs(scorer.Start()+floats.Sum(terms)-got) > 1e-12 {
			t.Fatalf("row %d scores %v, a plain walk gives %v, and its terms %v", i, got, want, scorer.Start()+floats.Sum(terms))
		}
		senses, strongest := make([]int, len(terms)), make([]int, len(rows))
		for j := range senses {
			senses[j] = cmp.Compare(rows[i][j], neutral[j]) // so that all point up
		}
		scorer.Strongest(strongest, slices.Repeat([]float64{1}, len(rows)), senses)
		if floats.Max(terms) < 1 || strongest[i] == floats.MaxIdx(terms) {
			citesTheStrongest++
		}
	}
	if citesTheStrongest < len(rows)*9/10 {
		t.Errorf("only %d of %d rows cite their largest term", citesTheStrongest, len(rows))
	}
}

func TestPresenceAloneGivesTheTrueProbabilities(t *testing.T) {
	truth := Line{Slope: 1.5, Intercept: -3}
	var members []Weighted
	var all []float64
	for _, s := range drawSamples(20000, 1, func(x []float64) float64 { return truth.At(x[0]) }) {
		all = append(all, s.Signals[0])
		if s.Outcome == 1 {
			members = append(members, Weighted{s.Signals[0], 1})
		}
	}
	got := FitPresence(members[:len(members)/2], all, float64(len(members))/float64(len(all)))
	if math.Abs(got.Slope-truth.Slope) > 0.1 || math.Abs(got.Intercept-truth.Intercept) > 0.15 {
		t.Errorf("got %+v, want about %+v", got, truth)
	}
}

func TestASignalAlone(t *testing.T) {
	samples := drawSamples(5000, 2, func(x []float64) float64 { return x[1] - 1 })
	var values [2][]float64
	for _, sample := range samples {
		values[0], values[1] = append(values[0], sample.Signals[0]), append(values[1], sample.Signals[1])
	}
	for i, p := range Alone(samples, values[1]) {
		if want := Probability(min(max(samples[i].Signals[1], -3), 3) - 1); math.Abs(p-want) > 0.05 {
			t.Fatalf("sample %d gets %v, want about %v", i, p, want)
		}
	}
	if useless := Alone(samples, values[0]); slices.Max(useless)-slices.Min(useless) > 0.1 {
		t.Errorf("a signal without information gives %v to %v", slices.Min(useless), slices.Max(useless))
	}
}
