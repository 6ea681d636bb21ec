package audit

import (
	"context"
	"math"
	"slices"
)

// gridStep is the logarithm of the ratio between neighbouring points of the grid of places.
// Point i is the place exp(i × gridStep).
const gridStep = 0.02

func gridPoint(place int) int { return int(math.Round(math.Log(float64(place)) / gridStep)) }

// The prior gives equal weight to every combination of these with a midpoint.
var (
	// steepnesses are the slopes of a rise, in log odds for each unit of log place.
	steepnesses = []float64{3, 20, 60}
	// floors are the rates of innocents at the very top, as multiples of 1 − Precision.
	floors = []float64{0.01, 0.1, 0.25, 0.5, 0.9, 2}
	// heights are the shares of the way from the floor to 1 that the rate rises.
	heights = []float64{0.6, 0.98}
)

const (
	// Midpoints are every midpointStride points of the grid, from the place firstMidpoint
	// to lastMidpoint times the number of candidates.
	midpointStride, firstMidpoint, lastMidpoint = 2, 20, 8
	// highestFloor keeps a floor a probability when the precision is low.
	highestFloor = 0.95
	// negligibleWeight is the likelihood, relative to the greatest, below which a curve is dropped.
	negligibleWeight = 0.003
)

// rise is a logistic step from 0 to 1 over the grid, with its midpoint in the middle of the
// slices. It has the value at each point, and the mean over all places up to that point.
type rise struct{ at, mean []float64 }

func newRise(steepness float64, reach int) *rise {
	r := &rise{make([]float64, 2*reach+1), make([]float64, 2*reach+1)}
	earlier := math.Exp(-gridStep) // the share of the places up to a point that are up to the one before
	for i := range r.at {
		r.at[i] = 1 / (1 + math.Exp(steepness*gridStep*float64(reach-i)))
		if i > 0 {
			r.mean[i] = earlier*r.mean[i-1] + (1-earlier)*(r.at[i-1]+r.at[i])/2
		}
	}
	return r
}

// curve is one guess at how the rate of innocents grows down the ranking.
type curve struct {
	rise          *rise
	shift         int // turns a point of the grid into an index of the rise
	floor, height float64
	weight        float64 // in proportion to its posterior probability
}

// rate returns the rate of innocents at a point of the grid.
func (c *curve) rate(point int) float64 { return c.floor + c.height*c.rise.at[point+c.shift] }

// meanRate returns the rate of innocents in the list that ends at a point of the grid.
func (c *curve) meanRate(point int) float64 { return c.floor + c.height*c.rise.mean[point+c.shift] }

// answer is what the pilot found at one point of the grid.
type answer struct {
	point    int
	innocent bool
}

func (c *curve) logLikelihood(answers []answer) float64 {
	sum, product := 0.0, 1.0
	for _, a := range answers {
		if a.innocent {
			product *= c.rate(a.point)
		} else {
			product *= 1 - c.rate(a.point)
		}
		if product < 1e-200 { // before it can underflow
			sum, product = sum+math.Log(product), 1
		}
	}
	return sum + math.Log(product)
}

// likelyCurves returns the curves that agree with the pilot's answers, with their weights.
func likelyCurves(ctx context.Context, answers []answer, candidates int, precision float64) ([]curve, error) {
	reach := gridPoint(lastMidpoint * max(candidates, firstMidpoint))
	var curves []curve
	best := math.Inf(-1)
	for _, steepness := range steepnesses {
		rise := newRise(steepness, reach)
		for midpoint := gridPoint(firstMidpoint); midpoint <= reach && ctx.Err() == nil; midpoint += midpointStride {
			for _, multiple := range floors {
				floor := min(multiple*(1-precision), highestFloor)
				for _, height := range heights {
					c := curve{rise: rise, shift: reach - midpoint, floor: floor, height: height * (1 - floor)}
					c.weight = c.logLikelihood(answers)
					curves, best = append(curves, c), max(best, c.weight)
				}
			}
		}
	}
	for i := range curves {
		curves[i].weight = math.Exp(curves[i].weight - best)
	}
	return slices.DeleteFunc(curves, func(c curve) bool { return c.weight < negligibleWeight }), ctx.Err()
}
