package pseudoflow

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// flowBits bounds every flow and excess by 2^flowBits, so that the sum of
	// two, or the difference of two supplies, fits an int64.
	flowBits = 61
	// maxDecimals is the most decimal places that a scale holds exactly.
	maxDecimals = 9
)

// scale converts between real numbers and fixed-point flows.
type scale struct {
	decimal float64 // a power of ten that makes every capacity whole, if one fits
	binary  float64 // a power of two
	factor  float64 // units in 1
	ceiling float64 // an arc of this capacity or more is in no minimum cut
	// holdsLoads tells that no excess can overflow, whatever the flow. Otherwise only
	// those cannot that come from moving the supplies about.
	holdsLoads bool
}

// extent is what a scale must accommodate.
type extent struct {
	supply      float64 // the sum of the supplies' magnitudes
	load        float64 // the most supply and capacity at one node
	lightest    float64 // the least capacity
	leastSupply float64 // the least magnitude of a constant supply that is not 0
	limit       float64 // capacities above it are cut down to it
	// The most decimal places of a capacity, and of a constant supply.
	arcDecimals, nodeDecimals int
}

func (e *extent) join(x extent) {
	e.supply += x.supply
	e.load = max(e.load, x.load)
	e.lightest = min(e.lightest, x.lightest)
	e.leastSupply = min(e.leastSupply, x.leastSupply)
	e.arcDecimals = max(e.arcDecimals, x.arcDecimals)
	e.nodeDecimals = max(e.nodeDecimals, x.nodeDecimals)
}

// decimals returns the least number of decimal places, from least on, that x has.
// It is above maxDecimals if x has more than that.
func decimals(x float64, least int) int {
	for least <= maxDecimals && !nearlyWhole(x*math.Pow10(least)) {
		least++
	}
	return least
}

// nearlyWhole allows for the rounding of a decimal, and of a few sums of them.
func nearlyWhole(x float64) bool { return math.Abs(x-math.RoundToEven(x)) <= math.Abs(x)*0x1p-50 }

// measure checks the supplies and sets the extent and the scale.
func (f *family) measure(ctx context.Context, limit float64, threads int) error {
	out, in := f.out, f.in
	bounds := par.Rows(out.Offsets)
	blank := extent{lightest: math.Inf(1), leastSupply: math.Inf(1), limit: limit}
	if out.Weights == nil && out.Arcs() > 0 {
		blank.lightest = 1
	}
	parts := make([]extent, len(bounds)-1)
	err := par.Try(ctx, threads, len(parts), func(_, task int) error {
		e := blank
		for u := bounds[task]; u < bounds[task+1]; u++ {
			constant, slope := f.Supply(u)
			supply := max(math.Abs(constant-slope*f.From), math.Abs(constant-slope*f.To))
			if !(slope >= 0 && supply <= math.MaxFloat64) {
				return errSupply(f.name(u), constant, slope)
			}
			if slope == 0 && constant != 0 {
				e.nodeDecimals = decimals(supply, e.nodeDecimals)
				e.leastSupply = min(e.leastSupply, supply)
			}
			e.supply += supply
			load := supply + out.Strength(u) + in.Strength(u)
			if load > e.load {
				e.load = max(e.load, min(load, supply+limit*float64(1+out.Degree(u)+in.Degree(u))))
			}
		}
		if out.Weights != nil {
			for _, w := range out.Weights[out.Offsets[bounds[task]]:out.Offsets[bounds[task+1]]] {
				e.lightest = min(e.lightest, w)
				e.arcDecimals = decimals(w, e.arcDecimals)
			}
		}
		parts[task] = e
		return nil
	})
	if err != nil {
		return err
	}
	own := blank
	for _, e := range parts {
		own.join(e)
	}
	f.extent = f.peers.joinExtents(ctx, own)
	if f.extent.supply > 0x1p1000 {
		return errors.New("the supplies are too large to add up; scale them down")
	}
	f.scale = f.extent.scale()
	return nil
}

// name returns the name of a node, or in a share its global id.
func (f *family) name(u uint32) string {
	if f.Graph != nil {
		return f.Graph.Names().Name(u)
	}
	if f.peers != nil {
		u += f.peers.first
	}
	return fmt.Sprint(u)
}

func errSupply(node string, constant, slope float64) error {
	if slope == 0 {
		return fmt.Errorf("node %q has the supply %v, which is not finite", node, constant)
	}
	return fmt.Errorf("node %q has the supply %v and the slope %v; both must be finite, and the slope not negative",
		node, constant, slope)
}

// scale returns the finest scale that cannot overflow. No excess is greater than
// its node's load, nor than a few times the total supply.
func (e extent) scale() scale {
	supply := e.supply
	if supply == 0 {
		supply = 1
	}
	s := scale{decimal: 1, ceiling: min(2*supply, e.limit)}
	load := max(min(e.load, 8*supply), 0x1p-900)
	s.holdsLoads = e.load <= load
	for _, places := range []int{e.arcDecimals, max(e.arcDecimals, e.nodeDecimals)} {
		if places <= maxDecimals && load*math.Pow10(places) < 1<<flowBits {
			s.decimal = math.Pow10(places)
		}
	}
	_, exponent := math.Frexp(load * s.decimal)
	s.binary = math.Ldexp(1, flowBits-exponent)
	s.factor = s.binary * s.decimal
	return s
}

// units scales a number, and removes the rounding error of a decimal.
func (s scale) units(x float64) float64 {
	x *= s.decimal
	if nearlyWhole(x) {
		x = math.RoundToEven(x)
	}
	return x * s.binary
}

// fixed converts a decimal exactly, and rounds any other number towards zero.
func (s scale) fixed(x float64) int64 { return int64(s.units(x)) }

// capacity converts a weight. No arc vanishes: the least capacity is one unit.
func (s scale) capacity(weight float64) int64 {
	if weight >= s.ceiling {
		return max(int64(s.ceiling*s.factor), 1)
	}
	return max(s.fixed(weight), 1)
}

func (s scale) real(x int64) float64 { return float64(x) / s.factor }
