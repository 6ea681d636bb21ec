// Package fixed holds flows as 64-bit fixed-point numbers, and sums them without loss.
package fixed

import (
	"math"
)

const (
	// FlowBits bounds every flow and excess by 2^FlowBits, so that the sum of
	// two, or the difference of two supplies, fits an int64.
	FlowBits = 61
	// MaxDecimals is the most decimal places that a scale holds exactly.
	MaxDecimals = 9
)

// Scale converts between real numbers and fixed-point flows.
type Scale struct {
	decimal float64 // a power of ten that makes every capacity whole, if one fits
	Binary  float64 // a power of two
	Factor  float64 // units in 1
	Ceiling float64 // an arc of this capacity or more is in no minimum cut
	// HoldsLoads tells that no excess can overflow, whatever the flow. Otherwise only
	// those cannot that come from moving the supplies about.
	HoldsLoads bool
}

// Extent is what a scale must accommodate.
type Extent struct {
	Supply      float64 // the sum of the supplies' magnitudes
	Load        float64 // the most supply and capacity at one node
	Lightest    float64 // the least capacity
	LeastSupply float64 // the least magnitude of a constant supply that is not 0
	Limit       float64 // capacities above it are cut down to it
	// The most decimal places of a capacity, and of a constant supply.
	ArcDecimals, NodeDecimals int
}

// NewExtent returns the extent of no numbers. Capacities above the limit count as equal to it.
func NewExtent(limit float64) Extent {
	return Extent{Lightest: math.Inf(1), LeastSupply: math.Inf(1), Limit: limit}
}

// Join adds the extent of other numbers.
func (e *Extent) Join(x Extent) {
	e.Supply += x.Supply
	e.Load = max(e.Load, x.Load)
	e.Lightest = min(e.Lightest, x.Lightest)
	e.LeastSupply = min(e.LeastSupply, x.LeastSupply)
	e.ArcDecimals = max(e.ArcDecimals, x.ArcDecimals)
	e.NodeDecimals = max(e.NodeDecimals, x.NodeDecimals)
}

// Decimals returns the least number of decimal places, from least on, that x has.
// It is above MaxDecimals if x has more than that.
func Decimals(x float64, least int) int {
	for least <= MaxDecimals && !nearlyWhole(x*math.Pow10(least)) {
		least++
	}
	return least
}

// nearlyWhole allows for the rounding of a decimal, and of a few sums of them.
func nearlyWhole(x float64) bool { return math.Abs(x-math.RoundToEven(x)) <= math.Abs(x)*0x1p-50 }

// Scale returns the finest scale that cannot overflow. No excess is greater than
// its node's load, nor than a few times the total supply.
func (e Extent) Scale() Scale {
	supply := e.Supply
	if supply == 0 {
		supply = 1
	}
	s := Scale{decimal: 1, Ceiling: min(2*supply, e.Limit)}
	load := max(min(e.Load, 8*supply), 0x1p-900)
	s.HoldsLoads = e.Load <= load
	for _, places := range []int{e.ArcDecimals, max(e.ArcDecimals, e.NodeDecimals)} {
		if places <= MaxDecimals && load*math.Pow10(places) < 1<<FlowBits {
			s.decimal = math.Pow10(places)
		}
	}
	_, exponent := math.Frexp(load * s.decimal)
	s.Binary = math.Ldexp(1, FlowBits-exponent)
	s.Factor = s.Binary * s.decimal
	return s
}

// Units scales a number, and removes the rounding error of a decimal.
func (s Scale) Units(x float64) float64 {
	x *= s.decimal
	if nearlyWhole(x) {
		x = math.RoundToEven(x)
	}
	return x * s.Binary
}

// Fixed converts a decimal exactly, and rounds any other number towards zero.
func (s Scale) Fixed(x float64) int64 { return int64(s.Units(x)) }

// Capacity converts a weight. No arc vanishes: the least capacity is one unit.
func (s Scale) Capacity(weight float64) int64 {
	if weight >= s.Ceiling {
		return max(int64(s.Ceiling*s.Factor), 1)
	}
	return max(s.Fixed(weight), 1)
}

// Real converts a flow to a real number.
func (s Scale) Real(x int64) float64 { return float64(x) / s.Factor }

// RealSum converts a sum of flows.
func (s Scale) RealSum(w Wide) Double { return w.double().Over(Double{Head: s.Factor}) }
