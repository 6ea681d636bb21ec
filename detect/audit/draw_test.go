package audit

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/linkwinnow/linkwinnow/csr"
)

// tiedRanking ranks n nodes of equal score.
func tiedRanking(t *testing.T, n int, seed uint64) ranking {
	t.Helper()
	r, err := newRanking(t.Context(), Problem{Names: csr.SequentialNames(0, n), Scores: make([]float64, n)}, Options{Seed: seed, Threads: 1})
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func pilotOf(t *testing.T, r ranking, size int) []uint32 {
	t.Helper()
	pilot, err := r.pilot(t.Context(), size)
	if err != nil {
		t.Fatal(err)
	}
	return pilot
}

// If the sample shared its hash with the ties, it would favour one end of the list.
func TestTheSampleIsUniformAmongTies(t *testing.T) {
	const n, size, draws = 200, 10, 2000
	byPlace, byNode := make([]float64, n), make([]float64, n)
	for seed := range uint64(draws) {
		r := tiedRanking(t, n, seed)
		for _, place := range r.sample(size, n, nil) {
			byPlace[place]++
			byNode[r.nodes[place]]++
		}
	}
	for name, counts := range map[string][]float64{"place": byPlace, "node": byNode} {
		if chi := stat.ChiSquare(counts, slices.Repeat([]float64{size * draws / n}, n)); chi > (distuv.ChiSquared{K: n - 1}).Quantile(0.999) {
			t.Errorf("the counts by %s have a chi-square of %v", name, chi)
		}
	}
}

func TestTheHashesAreUncorrelated(t *testing.T) {
	const n = 20_000
	r := tiedRanking(t, n, 0)
	slices.Sort(r.nodes)
	other := randomizer{r.names, 1}
	ties := make([]float64, n)
	for place, u := range tiedRanking(t, n, 0).nodes {
		ties[u] = float64(place)
	}
	all := [][]float64{ties, r.randomKeys(1, forPilot, r.nodes), r.randomKeys(1, forSample, r.nodes), r.randomKeys(1, forQuestions, r.nodes), other.randomKeys(1, forSample, r.nodes)}
	for i := range all {
		for j := range i {
			if c := stat.Correlation(all[i], all[j], nil); math.Abs(c) > 4/math.Sqrt(n) {
				t.Errorf("the hashes %d and %d have the correlation %v", j, i, c)
			}
		}
	}
}

func TestDrawsAreNested(t *testing.T) {
	r := tiedRanking(t, 1000, 5)
	for _, size := range []int{0, 1, 20, 60, 300, 998} {
		small, large := pilotOf(t, r, size), pilotOf(t, r, size+1)
		if len(small) != size || !slices.Equal(union(small, large), large) {
			t.Errorf("the pilot of %d is %v, and the next is %v", size, small, large)
		}
	}
	short, long := r.sample(90, 500, nil), r.sample(120, 900, nil)
	if !slices.Equal(union(below(long, 500), short), short) {
		t.Errorf("the sample %v of a shorter list lacks some of %v", short, below(long, 500))
	}
}

func TestTheOrderOfQuestionsHidesTheScoresAndTheReasons(t *testing.T) {
	truth := ordinary()
	var positions, scores, prominence []float64
	for seed := range uint64(20) {
		r := finished(t, problemOf(truth), Options{Seed: seed}, truth.Spam)
		for i, u := range r.Asked {
			positions, scores = append(positions, float64(i)), append(scores, truth.Scores[u])
			prominence = append(prominence, float64(min(0, slices.Index(r.Prominent, u))))
		}
	}
	for name, values := range map[string][]float64{"score": scores, "prominence": prominence} {
		if c := stat.Correlation(positions, values, nil); math.Abs(c) > 4/math.Sqrt(float64(len(values))) {
			t.Errorf("the position and the %s have the correlation %v", name, c)
		}
	}
}

func TestDigitsThatATableLacksChooseNoProminentNode(t *testing.T) {
	const n = 3 * prominentNodes
	r, exact, written := tiedRanking(t, n, 1), make([]float64, n), make([]float64, n)
	for u := range exact {
		written[u] = []float64{0.001, 0.002}[u%2]
		exact[u] = written[u] + 1e-14*float64(u)
	}
	if got, want := r.prominent(exact, n), r.prominent(written, n); !slices.Equal(got, want) {
		t.Errorf("the scan's PageRank gives the places %v, and the table's gives %v", got, want)
	}
}
