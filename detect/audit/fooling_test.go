package audit

import (
	"math/big"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/rankings"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestFalseClaimsAreRare(t *testing.T) {
	const draws = 30
	all, wrongBounds, falseClaims := rankings.Fooling(1500), 0, 0
	rounds := max(1, testgraph.Large(10))
	for i, truth := range all {
		for draw := range rounds * draws {
			r := finished(t, problemOf(truth), Options{Seed: uint64(draw*len(all) + i), Threads: 1}, truth.Spam)
			precision := truth.Precision(r.Tested, r.Nodes)
			if precision < r.Bound {
				wrongBounds++
			}
			if r.Status == Proven && precision < 0.9 {
				falseClaims++
			}
		}
	}
	if total := len(all) * rounds * draws; 20*max(wrongBounds, falseClaims) > total {
		t.Errorf("%d draws have %d wrong bounds and %d false claims", total, wrongBounds, falseClaims)
	}
}

// A count of draws cannot tell 5% from 6% in good time. Once the pilot is answered, though, the
// Bound depends only on the number of innocents in the sample. So this test gives Solve each
// number in turn, and adds the exact probabilities of those at which the Bound is too high.
// A false claim has such a Bound.
func TestTheExactRiskIsWithinTheConfidence(t *testing.T) {
	for _, truth := range rankings.Fooling(1500) {
		for seed := range uint64(max(1, testgraph.Large(30))) {
			p, opts := problemOf(truth), Options{Seed: seed, Threads: 1}
			r := finished(t, p, opts, truth.Spam)
			precision := truth.Precision(r.Tested, r.Nodes)
			if r.Reviewed == r.Tested {
				if r.Bound != precision {
					t.Errorf("%s, seed %d: the bound of a list reviewed whole is %v, not %v", truth.Name, seed, r.Bound, precision)
				}
				continue
			}
			population, innocents := r.Tested-r.Reviewed+r.Sampled, r.Innocent
			for _, u := range r.Nodes {
				if !truth.Spam[u] {
					innocents++
				}
			}
			chance, allSpam := new(big.Rat), slices.Repeat([]bool{true}, len(truth.Spam))
			markTruly(p, r.Sample, allSpam)
			x := 0
			for ; x < r.Sampled && solved(t, p, opts).Bound > precision; x++ {
				chance.Add(chance, exactChance(population, innocents, r.Sampled, x))
				p.Marks[r.Sample[x]] = Good
			}
			limit := big.NewRat(1, 20)
			if chance.Cmp(limit) > 0 {
				t.Errorf("%s, seed %d: the bound is wrong with probability %s", truth.Name, seed, chance.FloatString(4))
			}
			if chance.Add(chance, exactChance(population, innocents, r.Sampled, x)).Cmp(limit) < 0 {
				t.Errorf("%s, seed %d: the bound is lower than it need be", truth.Name, seed)
			}
		}
	}
}
