package audit

import (
	"context"
	"math"
	"sort"

	"gonum.org/v1/gonum/floats"
)

// minProven is the length of the shortest list that is worth a proof.
const minProven = 30

// shortestProven returns the length below which no list is called proven.
func shortestProven(candidates int) int { return max(1, min(minProven, (candidates+1)/2)) }

// plan is what is known when the length is chosen. A poor choice makes the proven list short
// or the proof fail, but never makes the bound wrong.
type plan struct {
	candidates, sample int
	precision          float64
	// pilot has the pilot's places, and innocents those of them that are innocent. Both ascend.
	pilot, innocents []uint32
}

// choice is a length that might be tested.
type choice struct {
	length, point int
	// maxInnocents is the most innocents that the sample may have if the proof is to succeed. It is −1 if no sample will do.
	maxInnocents int
}

// length returns the length whose test has the greatest expected utility, over the curves that
// agree with the pilot.
func (p plan) length(ctx context.Context) (int, error) {
	curves, err := likelyCurves(ctx, p.answers(), p.candidates, p.precision)
	if err != nil {
		return 0, err
	}
	choices := p.choices()
	gains, shortest, points := make([]float64, len(choices)), choices[0].length, gridPoint(p.candidates)+1
	for _, c := range curves {
		end := sort.Search(points, func(point int) bool { return c.meanRate(point) > 1-p.precision })
		possible := max(float64(shortest), math.Exp(float64(end)*gridStep))
		// The shortest list is reviewed whole, and so proves all that is true of it.
		gains[0] += c.weight * utility(float64(shortest)/possible)
		for i := 1; i < len(choices) && float64(choices[i].length) <= possible; i++ {
			t := choices[i]
			gains[i] += c.weight * utility(float64(t.length)/possible) * chanceOfAtMost(t.maxInnocents, p.sample, c.meanRate(t.point))
		}
	}
	return choices[floats.MaxIdx(gains)].length, ctx.Err()
}

// utility values a proven list by its length, as a share of the longest list that meets the precision.
// Cubing the share favours a longer list at a greater risk of no proof, which raises the median length.
func utility(share float64) float64 { return share * share * share }

func (p plan) answers() []answer {
	answers, innocents := make([]answer, len(p.pilot)), p.innocents
	for i, place := range p.pilot {
		answers[i].point = gridPoint(int(place) + 1)
		if len(innocents) > 0 && innocents[0] == place {
			answers[i].innocent, innocents = true, innocents[1:]
		}
	}
	return answers
}

// choices returns lengths on the grid, from the longest that the reviews cover whole to the
// number of candidates. It leaves out the prominent nodes, which only add to what is known.
func (p plan) choices() []choice {
	rest := func(k int) int { return k - len(below(p.pilot, k)) }
	covered := sort.Search(p.candidates, func(k int) bool { return rest(k+1) > p.sample })
	k := max(covered, shortestProven(p.candidates))
	choices := []choice{{length: k}}
	for k < p.candidates {
		k = min(int(math.Ceil(float64(k)*math.Exp(gridStep))), p.candidates)
		t := choice{length: k, point: gridPoint(k), maxInnocents: -1}
		if allowed := allowedInnocents(k, p.precision) - len(below(p.innocents, k)); allowed >= rest(k) {
			t.maxInnocents = p.sample
		} else if allowed >= 0 {
			t.maxInnocents = criticalCount(rest(k), allowed+1, p.sample)
		}
		choices = append(choices, t)
	}
	return choices
}

// chanceOfAtMost approximates the binomial distribution function by a normal one in the square
// roots of the counts, which is close enough to compare lengths and far quicker than the sum.
func chanceOfAtMost(count, sample int, rate float64) float64 {
	if count < 0 {
		return 0
	}
	z := 2 * (math.Sqrt(float64(count+1)*(1-rate)) - math.Sqrt(float64(sample-count)*rate))
	return math.Erfc(-z/math.Sqrt2) / 2
}
