package pseudoflow

import (
	"math"
	"math/bits"
)

// interval holds the breakpoints of a group.
type interval struct{ low, high float64 }

func (i interval) clamp(level float64) float64 { return min(max(level, i.low), i.high) }

// split returns the intervals of the sink side and the source side of a cut.
func (i interval) split(level float64) (sink, source interval) {
	level = i.clamp(level)
	return interval{i.low, level}, interval{level, i.high}
}

// totals are the sums over a group that decide the level of its next cut.
type totals struct {
	constant, slope double // of the sloped nodes
	excess          wide   // without the supplies of the sloped nodes
	steepest        uint32 // the first node of greatest slope
	steepness       float64
}

func (t *totals) addSloped(u uint32, constant, slope float64) {
	t.constant.add(constant)
	t.slope.add(slope)
	if slope > t.steepness {
		t.steepest, t.steepness = u, slope
	}
}

func (t *totals) join(x totals) {
	t.constant.join(x.constant)
	t.slope.join(x.slope)
	t.excess.join(x.excess)
	if x.steepness > t.steepness {
		t.steepest, t.steepness = x.steepest, x.steepness
	}
}

func (t *totals) hasSlope() bool { return t.steepness > 0 }

// balance returns the level at which the excesses of a group sum to zero, or else the
// nearer end of the problem's range.
func (f *family) balance(t totals) (level float64, balanced bool) {
	if !t.hasSlope() {
		return f.From, false
	}
	t.constant.join(t.excess.double().over(double{head: f.scale.factor}))
	level = t.constant.over(t.slope).value()
	if math.IsNaN(level) { // the quotient overflowed
		level = math.Copysign(math.Inf(1), t.constant.value())
	}
	slack := 0x1p-45 * (f.To - f.From)
	if level < f.From-slack || level > f.To+slack {
		return min(max(level, f.From), f.To), false
	}
	return level, true
}

// survey is the totals of a group that is not in a forest, and the least and the greatest
// implied level of its anchors.
type survey struct {
	totals
	implied        interval
	nodes, anchors int
	// Over the sloped nodes, the sum of the degrees, and that of degree times implied level.
	degrees, weightedLevels float64
}

func newSurvey() survey { return survey{implied: interval{math.Inf(1), math.Inf(-1)}} }

func (v *survey) widen(i interval) {
	v.implied = interval{min(v.implied.low, i.low), max(v.implied.high, i.high)}
}

func (v *survey) join(x survey) {
	v.totals.join(x.totals)
	v.widen(x.implied)
	v.nodes += x.nodes
	v.anchors += x.anchors
	v.degrees += x.degrees
	v.weightedLevels += x.weightedLevels
}

// addNode counts u in a survey.
func (s *solver) addNode(v *survey, u uint32) {
	v.nodes++
	excess, level := s.excess[u], s.From
	switch {
	case s.sloped.Has(u):
		constant, slope := s.Supply(u)
		v.addSloped(u, constant, slope)
		level = interval{s.From, s.To}.clamp((constant + s.scale.real(excess)) / slope)
		degree := float64(s.degree(u))
		v.degrees += degree
		v.weightedLevels += degree * level
	case excess == 0:
		return
	case excess > 0:
		level = s.To
	}
	v.anchors++
	v.excess.add(excess)
	v.widen(interval{level, level})
}

// commonLevel returns a level that all nodes of a group may take with the flow as it is,
// if there is one. It prefers the ends of the range, which are the exact answer at nodes
// where no flow arrives.
func (s *solver) commonLevel(v survey, bounds interval) (level float64, ok bool) {
	if v.anchors == 0 {
		return bounds.low, true
	}
	if !v.hasSlope() {
		return bounds.clamp(v.implied.low), v.implied.low == v.implied.high
	}
	if v.nodes > 1 && s.tolerance == 0 {
		return 0, false
	}
	level, _ = s.balance(v.totals)
	if v.nodes == 1 {
		return bounds.clamp(level), true
	}
	margin := s.tolerance * (1 - 0x1p-20) // the rest allows for rounding
	allowed := interval{max(v.implied.high-margin, bounds.low), min(v.implied.low+margin, bounds.high)}
	switch {
	case allowed.low > allowed.high:
		return 0, false
	case allowed.low == s.From:
		return s.From, true
	case allowed.high == s.To:
		return s.To, true
	}
	return allowed.clamp(level), true
}

// hubLevel returns a level near that of the hubs, if that is far from the balanced one. A
// cut there leaves the flow between the hubs as it is. A cut at the balanced level would
// move most of it, and later cuts would move it back.
func (s *solver) hubLevel(v survey, bounds interval) (level float64, far bool) {
	const farShare = 8 // of the interval
	balanced, _ := s.balance(v.totals)
	level = v.weightedLevels / v.degrees
	margin := max((bounds.high-bounds.low)/farShare, 2*s.tolerance)
	return level, math.Abs(level-balanced) > margin && level > bounds.low+s.tolerance && level < bounds.high-s.tolerance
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
func (s *solver) levelWithin(v survey, bounds interval) float64 {
	balanced, _ := s.balance(v.totals)
	band, low := bandShare*s.tolerance, max(bounds.low, v.implied.low)
	level := balanced - band
	if balanced <= s.From+band/2 && low == s.From {
		level = low + band
	} else if balanced <= low+1.5*band {
		level = low + 2*band
	}
	if level > s.To-roundingShare*s.tolerance {
		level = s.To
	}
	return min(level, bounds.high)
}

// roundedSupply is supplyAt for rounds. A tolerance lets it round to a multiple of a power
// of two, up to a whole capacity, so that fewer arcs become partial.
func (s *solver) roundedSupply(u uint32, level float64) int64 {
	constant, slope := s.Supply(u)
	supply := s.supplyAt(constant, slope, level)
	step := min(2*roundingShare*s.tolerance*slope*s.scale.factor, s.scale.binary, 1<<(flowBits-2))
	if step < 2 || level == s.To {
		return supply
	}
	quantum := int64(1) << (bits.Len64(uint64(step)) - 1)
	return (supply + quantum/2) &^ (quantum - 1)
}
