package removal

import (
	"context"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/pseudoflow"
)

const (
	// lessTolerance is the relative gain below which LESS looks no further.
	lessTolerance = 1e-9
	// maxCuts limits the minimum cuts of one statistic.
	maxCuts = 2000
)

// scanner finds the Lovász extended scan statistic: the largest yᵀx/√Σx over the
// x in [0,1]ⁿ whose cut, Σ w·max(xᵤ − xᵥ, 0) over the arcs u→v, is at most a limit.
// The observations y are the probabilities less their mean.
type scanner struct {
	*model
	y     []float64
	limit float64
	cuts  int // so far
	meter *option.Meter
}

// region is a set of nodes, with its Σx, yᵀx and cut.
type region struct {
	members         []bool
	size, gain, cut float64
}

// mixture is x = share·over + (1 − share)·within, for one region whose cut is over the
// limit and one whose cut is within it. It maximises yᵀx − price·Σx.
type mixture struct {
	over, within      region
	share             float64
	price, size, gain float64
}

func (b mixture) statistic() float64 {
	if b.size == 0 {
		return 0
	}
	return b.gain / math.Sqrt(b.size)
}

func (m *model) less(ctx context.Context, limit *float64) (Result, error) {
	if limit == nil {
		untouched, err := m.evaluate(ctx, make([]bool, m.nodes))
		if err != nil {
			return Result{}, err
		}
		limit = &untouched.Terms[2]
	}
	s := newScanner(m, *limit)
	best, err := s.scan(ctx)
	if err != nil {
		return Result{}, err
	}
	chosen, x := best.within, make([]float64, m.nodes)
	if best.share >= 0.5 {
		chosen = best.over
	}
	for u, member := range chosen.members {
		if member {
			x[u] = 1
		}
	}
	r, err := m.removeAbove(ctx, x, 0)
	if s.cuts >= maxCuts {
		r.Status = krylov.IterationLimit
	}
	return r, err
}

func newScanner(m *model, limit float64) *scanner {
	s := &scanner{model: m, y: slices.Clone(m.p), limit: limit, meter: option.StartMeter(m.progress, "minimum cuts", 0)}
	// Rounding must not take the mean of equal numbers below them.
	floats.AddConst(-max(total(m.p)/float64(m.nodes), floats.Min(m.p)), s.y)
	return s
}

// scan returns the best mixture. The largest gain is a concave, piecewise linear
// function of the size, and the statistic peaks at one of its corners. Between two
// known points the function stays below their tangents, which rules most spans out.
func (s *scanner) scan(ctx context.Context) (mixture, error) {
	best, err := s.bestAt(ctx, 0)
	spans := [][2]mixture{{{price: floats.Max(s.y)}, best.withoutSets()}}
	for len(spans) > 0 && err == nil && s.cuts < maxCuts {
		left, right := spans[0][0], spans[0][1]
		spans = spans[1:]
		if !(right.size > left.size && left.price > right.price) {
			continue
		}
		var apex mixture // where the tangents meet
		apex.size = (right.gain - left.gain + left.price*left.size - right.price*right.size) / (left.price - right.price)
		apex.gain = left.gain + left.price*(apex.size-left.size)
		if !(apex.statistic() > best.statistic()*(1+lessTolerance)) {
			continue
		}
		var middle mixture
		slope := (right.gain - left.gain) / (right.size - left.size)
		middle, err = s.bestAt(ctx, slope)
		if middle.statistic() > best.statistic() {
			best = middle
		}
		if middle.gain-left.gain-slope*(middle.size-left.size) > lessTolerance*right.gain {
			spans = append(spans, [2]mixture{left, middle.withoutSets()}, [2]mixture{middle.withoutSets(), right})
		}
	}
	return best, err
}

// withoutSets returns the mixture without its sets, so that they can be freed.
func (b mixture) withoutSets() mixture { return mixture{price: b.price, size: b.size, gain: b.gain} }

// bestAt maximises yᵀx − price·Σx within the limit. A Lagrange multiplier on the cut
// turns that into a minimum cut. It keeps a region on either side of the limit, and tries
// the multiplier at which they tie until no region beats them there.
func (s *scanner) bestAt(ctx context.Context, price float64) (mixture, error) {
	if err := ctx.Err(); err != nil {
		return mixture{}, err
	}
	profit := func(r region, multiplier float64) float64 { return r.gain - price*r.size - multiplier*r.cut }
	members := make([]bool, s.nodes)
	for u, y := range s.y {
		members[u] = y > price
	}
	b := mixture{over: s.regionOf(members), share: 1, price: price}
	supply := make([]float64, s.nodes)
	for b.over.cut > s.limit {
		b.share = (s.limit - b.within.cut) / (b.over.cut - b.within.cut)
		multiplier := (profit(b.over, 0) - profit(b.within, 0)) / (b.over.cut - b.within.cut)
		if !(multiplier > 0) || s.cuts >= maxCuts {
			break
		}
		for u, y := range s.y {
			supply[u] = (y - price) / multiplier
		}
		cut, err := pseudoflow.Solve(ctx, pseudoflow.Problem{Graph: s.graph, Supply: supply}, pseudoflow.Options{Only: pseudoflow.Smallest, Threads: s.threads})
		if err != nil {
			return b, err
		}
		s.cuts++
		s.meter.Add(1)
		r := s.regionOf(cut.Smallest)
		if profit(r, multiplier)-profit(b.within, multiplier) <= lessTolerance*profit(b.over, 0) {
			break
		}
		if r.cut > s.limit {
			b.over = r
		} else {
			b.within = r
		}
	}
	b.size = b.share*b.over.size + (1-b.share)*b.within.size
	b.gain = b.share*b.over.gain + (1-b.share)*b.within.gain
	return b, nil
}

func (s *scanner) regionOf(members []bool) region {
	r := region{members: members}
	for u, member := range members {
		if !member {
			continue
		}
		r.size++
		r.gain += s.y[u]
		for arc := s.out.Offsets[u]; arc < s.out.Offsets[u+1]; arc++ {
			if !members[s.out.Neighbors[arc]] {
				r.cut += s.out.Weight(arc)
			}
		}
	}
	return r
}
