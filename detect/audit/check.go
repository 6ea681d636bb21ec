package audit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// Check verifies a Result against the scores and the marks. It counts the answers in the tested
// list anew, and verifies the Bound in exact integers.
//
// A bound is only as good as its draw, which has no other definition than the one in Solve. So
// Check also repeats the draw from r's Precision, Reviews and Seed, and requires the same
// questions and the same list. Of a Result that is Waiting it verifies only that.
func Check(ctx context.Context, p Problem, r Result) error {
	again, err := Solve(ctx, p, Options{Precision: r.Precision, Reviews: r.Reviews, Seed: r.Seed})
	if err != nil {
		return err
	}
	for _, part := range []struct {
		name string
		same bool
	}{
		{"options", r.Precision == again.Precision && r.Reviews == again.Reviews},
		{"questions", r.Round == again.Round && slices.Equal(r.Asked, again.Asked) && slices.Equal(r.Pending, again.Pending)},
		{"tested nodes", r.Tested == again.Tested && slices.Equal(r.Nodes, again.Nodes)},
		{"prominent nodes", slices.Equal(r.Prominent, again.Prominent)},
		{"sampled nodes", r.Sampled == again.Sampled && slices.Equal(r.Sample, again.Sample)},
	} {
		if !part.same {
			return fmt.Errorf("the result's %s are not those of its draw", part.name)
		}
	}
	if len(r.Pending) == 0 {
		return checkClaim(ctx, p, r)
	}
	if r.Status != Waiting || r.Bound != 0 {
		return fmt.Errorf("the result makes a claim while %d nodes are unanswered", len(r.Pending))
	}
	return nil
}

// checkClaim verifies the Status, the Bound and the counts of a Result whose draw is right.
func checkClaim(ctx context.Context, p Problem, r Result) error {
	if (r.Status != Proven || !(r.Bound >= r.Precision)) && (r.Status != NotProven || !(r.Bound < r.Precision)) {
		return fmt.Errorf("the status is %q with a bound of %v for a precision of %v", r.Status, r.Bound, r.Precision)
	}
	tested, err := testedSet(ctx, p, r)
	if err != nil {
		return err
	}
	reviewed, found := countAnswers(p, r.Asked, tested)
	sampled, innocent := countAnswers(p, r.Sample, tested)
	if reviewed != r.Reviewed || sampled != r.Sampled || innocent != r.Innocent {
		return fmt.Errorf("the list has %d nodes reviewed, %d sampled and %d of those innocent, not %d, %d and %d",
			reviewed, sampled, innocent, r.Reviewed, r.Sampled, r.Innocent)
	}
	spam := math.Round(r.Bound * float64(r.Tested))
	if !(spam >= 0 && r.Bound == spam/float64(max(r.Tested, 1))) {
		return fmt.Errorf("the bound %v is no share of %d nodes", r.Bound, r.Tested)
	}
	if spam <= float64(reviewed-found) {
		return nil // so much spam was seen
	}
	// The claim is false if the population of the sample has this many innocents, or more.
	tooMany := r.Tested - int(min(spam, float64(r.Tested+1))) - (found - innocent) + 1
	if tooMany > innocent {
		unlikely, err := exactlyUnlikely(ctx, r.Tested-reviewed+sampled, tooMany, sampled, innocent)
		if unlikely || err != nil {
			return err
		}
	}
	return fmt.Errorf("%d innocents in a sample of %d do not prove a precision of %v", innocent, sampled, r.Bound)
}

// testedSet returns the tested list as a set, and verifies that no node outside it has a higher
// score than one within.
func testedSet(ctx context.Context, p Problem, r Result) (nodeset.Set, error) {
	ranked, err := newRanking(ctx, p, Options{Seed: r.Seed})
	if err != nil {
		return nil, err
	}
	tested, lowest := nodeset.New(len(p.Scores)), math.Inf(1)
	for _, u := range ranked.nodes[:r.Tested] {
		tested.Add(u)
		lowest = min(lowest, p.Scores[u])
	}
	for u, score := range p.Scores {
		if score > lowest && !tested.Has(uint32(u)) {
			return nil, errors.New("the tested list is not the top of the ranking")
		}
	}
	return tested, nil
}

// countAnswers returns how many of some nodes are tested, and how many of those are not marked Spam.
func countAnswers(p Problem, nodes []uint32, tested nodeset.Set) (within, innocent int) {
	for _, u := range nodes {
		if tested.Has(u) {
			within++
			if p.mark(u) != Spam {
				innocent++
			}
		}
	}
	return within, innocent
}

// exactlyUnlikely reports whether at most one in 20 of all samples of a population have no more
// innocents than were found. The population has more innocents than that.
func exactlyUnlikely(ctx context.Context, population, innocents, sample, found int) (bool, error) {
	spam := population - innocents
	first := max(0, sample-spam)
	if first > found {
		return true, nil
	}
	integer := func(i int) *big.Int { return big.NewInt(int64(i)) }
	samples, sum := new(big.Int).Mul(binomial(innocents, first), binomial(spam, sample-first)), new(big.Int)
	for x := first; x <= found && ctx.Err() == nil; x++ {
		sum.Add(sum, samples) // those with exactly x innocents
		samples.Mul(samples, integer(innocents-x)).Mul(samples, integer(sample-x))
		samples.Quo(samples, integer(x+1)).Quo(samples, integer(spam-sample+x+1))
	}
	return sum.Mul(sum, integer(1/(1-Confidence))).Cmp(binomial(population, sample)) <= 0, ctx.Err()
}

// binomial is big.Int.Binomial with one division instead of k.
func binomial(n, k int) *big.Int {
	ways := new(big.Int).MulRange(int64(n-k+1), int64(n))
	return ways.Quo(ways, new(big.Int).MulRange(1, int64(k)))
}
