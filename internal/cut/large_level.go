package cut

import (
	"math"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
)

// nextLevel chooses where to cut a group. A level is balanced if the group's excesses sum to zero
// there. If final is set and the cut leaves the whole group on one side, the level is its breakpoint.
func (dv *divider) nextLevel(g largeGroup, v family.Survey) (level float64, balanced, final bool) {
	if hubs, far := dv.hubLevel(v, g.Interval); far && g.cuts == 1 {
		return hubs, false, false
	}
	if dv.Tolerance > 0 && v.HasSlope() {
		return dv.levelWithin(v, g.Interval), false, false
	}
	level, balanced = dv.Balance(v.Totals)
	return level, balanced, true
}

// hubLevel returns a level near that of the hubs, if that is far from the balanced one. A
// cut there leaves the flow between the hubs as it is. A cut at the balanced level would
// move most of it, and later cuts would move it back.
func (s *solver) hubLevel(v family.Survey, bounds family.Interval) (level float64, far bool) {
	const farShare = 8 // of the interval
	balanced, _ := s.Balance(v.Totals)
	level = v.WeightedLevels / v.Degrees
	margin := max((bounds.High-bounds.Low)/farShare, 2*s.Tolerance)
	return level, math.Abs(level-balanced) > margin && level > bounds.Low+s.Tolerance && level < bounds.High-s.Tolerance
}

// Of a tolerance, rounding the supplies may use roundingShare, and the distance between
// the level of a group and that of its cuts may use bandShare.
const (
	roundingShare = 0.25
	bandShare     = 0.74
)

// levelWithin returns the level of the next cut of a large group, when there is a tolerance.
//
// A cut at the balanced level is the slowest of all, as every excess must find the last
// deficit. So the group is cut a little below that level, and its source side then a little
// above. What lies between has a common level. The upper cut comes second because a cut
// leaves excess at nodes without a supply, but only on its source side.
func (s *solver) levelWithin(v family.Survey, bounds family.Interval) float64 {
	balanced, _ := s.Balance(v.Totals)
	band, low := bandShare*s.Tolerance, max(bounds.Low, v.Implied.Low)
	level := balanced - band
	if balanced <= s.From+band/2 && low == s.From {
		level = low + band
	} else if balanced <= low+1.5*band {
		level = low + 2*band
	}
	if level > s.To-roundingShare*s.Tolerance {
		level = s.To
	}
	return min(level, bounds.High)
}

// roundedSupply is SupplyAt for rounds. A tolerance lets it round to a multiple of a power
// of two, up to a whole capacity, so that fewer arcs become partial.
func (s *solver) roundedSupply(u uint32, level float64) int64 {
	constant, slope := s.Supply(u)
	supply := s.SupplyAt(constant, slope, level)
	step := min(2*roundingShare*s.Tolerance*slope*s.Scale.Factor, s.Scale.Binary, 1<<(fixed.FlowBits-2))
	if step < 2 || level == s.To {
		return supply
	}
	quantum := int64(1) << (bits.Len64(uint64(step)) - 1)
	return (supply + quantum/2) &^ (quantum - 1)
}
