package audit

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/rounded"
)

const (
	// The pilot has pilotReviews of every perReviews reviews, rounded down.
	pilotReviews, perReviews = 2, 5
	// The pilot's density at a place is in proportion to 1/(place + pilotOffset).
	pilotOffset = 100
	// A stratum that starts at a place has (place + pilotOffset)/strataPerUnit places.
	strataPerUnit = 16
	// prominentNodes is how many nodes are reviewed for their PageRank.
	prominentNodes = 20
)

// pilot returns the places of the first round, in ascending order. There must be more than size candidates.
//
// The ranking is cut into strata of equal width on a logarithmic scale. The strata take turns, and in each
// turn one gives the place with its next highest random key. The times of their first turns are
// multiples of the golden ratio modulo 1, so that the strata that have had a turn are evenly spread at any moment.
func (r ranking) pilot(ctx context.Context, size int) ([]uint32, error) {
	type stratum struct {
		lo, hi, taken int
		period        float64 // the time between its turns, which is longer for a stratum that is cut short
	}
	var strata []stratum
	var nextTurn []float64
	phase := fraction(r.start(forStrata))
	for lo := 0; lo < len(r.nodes); {
		width := (lo + pilotOffset) / strataPerUnit
		hi := min(lo+width, len(r.nodes))
		s := stratum{lo: lo, hi: hi, period: float64(width) / float64(hi-lo)}
		strata, nextTurn = append(strata, s), append(nextTurn, phase*s.period)
		lo, phase = hi, math.Mod(phase+math.Phi, 1)
	}
	for range size {
		i := floats.MinIdx(nextTurn)
		s := &strata[i]
		s.taken++
		nextTurn[i] += s.period
		if s.taken == s.hi-s.lo {
			nextTurn[i] = math.Inf(1)
		}
	}
	var places []uint32
	for _, s := range strata {
		if s.taken > 0 && ctx.Err() == nil {
			for _, i := range par.Top(r.threads, s.taken, r.randomKeys(r.threads, forPilot, r.nodes[s.lo:s.hi]), nil) {
				places = append(places, uint32(s.lo)+i)
			}
		}
	}
	slices.Sort(places)
	return places, ctx.Err()
}

// prominent returns the places below k with the most PageRank, highest first.
func (r ranking) prominent(pageRank []float64, k int) []uint32 {
	if pageRank == nil {
		return nil
	}
	// A scan and its table must give the same nodes, so only the table's digits count.
	values := holdout.Pick(pageRank, r.nodes[:k])
	par.Blocks(r.threads, k, func(lo, hi int) {
		for i := lo; i < hi; i++ {
			values[i] = rounded.Value(values[i])
		}
	})
	return highest(r.threads, prominentNodes, values)
}

// sample returns, in ascending order, up to size places below k that are not among the known.
func (r ranking) sample(size, k int, known []uint32) []uint32 {
	keys := r.randomKeys(r.threads, forSample, r.nodes[:k])
	for _, place := range below(known, k) {
		keys[place] = math.NaN()
	}
	places := highest(r.threads, size, keys)
	slices.Sort(places)
	return places
}

// questions returns the nodes at some places, in a random order.
func (r ranking) questions(places []uint32) []uint32 {
	nodes := holdout.Pick(r.nodes, places)
	return holdout.Pick(nodes, highest(r.threads, len(nodes), r.randomKeys(r.threads, forQuestions, nodes)))
}

// highest returns the indices of up to count of the highest values, and never that of a NaN.
func highest(threads, count int, values []float64) []uint32 {
	return slices.DeleteFunc(par.Top(threads, count, values, nil), func(i uint32) bool { return math.IsNaN(values[i]) })
}

// below returns those of some ascending places that are below k.
func below(places []uint32, k int) []uint32 {
	end, _ := slices.BinarySearch(places, uint32(k))
	return places[:end]
}

// union returns the places of two lists in ascending order, each once.
func union(a, b []uint32) []uint32 {
	all := slices.Concat(a, b)
	slices.Sort(all)
	return slices.Compact(all)
}
