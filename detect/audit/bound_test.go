package audit

import (
	"math/big"
	"math/bits"
	"testing"
)

// Counting subsets gives the distribution without any formula. The first so many bits are the innocents.
func TestBoundAgainstEverySample(t *testing.T) {
	for population := range 13 {
		var samples [14][14][14]int // by size, innocents of the population, and innocents found
		for subset := range uint(1) << population {
			for innocents := range population + 1 {
				samples[bits.OnesCount(subset)][innocents][bits.OnesCount(subset&(1<<innocents-1))]++
			}
		}
		for size := range population + 1 {
			for found := range size + 1 {
				want := 0
				for innocents := range population + 1 {
					tail, all := 0, 0
					for x, count := range samples[size][innocents] {
						all += count
						if x <= found {
							tail += count
						}
					}
					if 20*tail >= all {
						want = innocents
					}
				}
				if got := mostInnocents(population, size, found); got != want {
					t.Fatalf("%d found in %d of %d: at most %d, want %d", found, size, population, got, want)
				}
			}
		}
	}
}

// exactChance returns the probability that a sample has x innocents.
func exactChance(population, innocents, sample, x int) *big.Rat {
	ways := func(n, k int) *big.Int { return new(big.Int).Binomial(int64(n), int64(k)) }
	samples := ways(innocents, x)
	return new(big.Rat).SetFrac(samples.Mul(samples, ways(population-innocents, sample-x)), ways(population, sample))
}

func TestBoundAgainstExactFractions(t *testing.T) {
	for _, c := range [][3]int{{20, 19, 0}, {101, 90, 9}, {500, 90, 4}, {5000, 400, 31}, {1_000_000, 90, 0}, {10_000_000, 90, 60}, {2_000_000_000, 90, 3}} {
		population, sample, found := c[0], c[1], c[2]
		most := mostInnocents(population, sample, found)
		for _, innocents := range []int{most, most + 1} {
			tail := new(big.Rat)
			for x := range found + 1 {
				tail.Add(tail, exactChance(population, innocents, sample, x))
			}
			side := tail.Cmp(big.NewRat(1, 20))
			if (side >= 0) != (innocents == most) {
				t.Errorf("%v: the bound is %d, but %d innocents have the tail %s", c, most, innocents, tail.FloatString(12))
			}
			if unlikely, err := exactlyUnlikely(t.Context(), population, innocents, sample, found); err != nil || unlikely != (side <= 0) {
				t.Errorf("%v: the check says %v, %v of %d innocents", c, unlikely, err, innocents)
			}
		}
	}
}

func TestExactlyThePrecisionIsEnough(t *testing.T) {
	for percent := 1; percent < 100; percent++ {
		for length := 1; length <= 1000; length++ {
			if got, want := allowedInnocents(length, float64(percent)/100), length*(100-percent)/100; got != want {
				t.Fatalf("%d%% of %d allows %d innocents, want %d", percent, length, got, want)
			}
		}
	}
}

func TestFewestReviews(t *testing.T) {
	const long = 1_000_000_000
	for _, precision := range []float64{0.01, 0.5, 0.8, 0.9, 0.95, 0.97, 0.99, 0.999} {
		fewest, err := FewestReviews(precision)
		proves := func(reviews int) bool {
			return precisionOf(long, mostInnocents(long, reviews-reviews*pilotReviews/perReviews, 0)) >= precision
		}
		if err != nil || !proves(fewest) || proves(fewest-1) {
			t.Errorf("%v: got %d, %v", precision, fewest, err)
		}
	}
	if _, err := FewestReviews(1); err == nil {
		t.Error("a precision of 1 is no error")
	}
}
