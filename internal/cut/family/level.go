package family

import (
	"math"

	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
)

// Interval holds the breakpoints of a group.
type Interval struct{ Low, High float64 }

// Clamp returns the level in the interval that is nearest to a given one.
func (i Interval) Clamp(level float64) float64 { return min(max(level, i.Low), i.High) }

// Split returns the intervals of the sink side and the source side of a cut.
func (i Interval) Split(level float64) (sink, source Interval) {
	level = i.Clamp(level)
	return Interval{i.Low, level}, Interval{level, i.High}
}

// Totals are the sums over a group that decide the level of its next cut.
type Totals struct {
	Constant, Slope fixed.Double // of the sloped nodes
	Excess          fixed.Wide   // without the supplies of the sloped nodes
	Steepest        uint32       // the first node of greatest slope
	Steepness       float64
}

// AddSloped counts the supply of a sloped node.
func (t *Totals) AddSloped(u uint32, constant, slope float64) {
	t.Constant.Add(constant)
	t.Slope.Add(slope)
	if slope > t.Steepness {
		t.Steepest, t.Steepness = u, slope
	}
}

func (t *Totals) joinTotals(x Totals) {
	t.Constant.Join(x.Constant)
	t.Slope.Join(x.Slope)
	t.Excess.Join(x.Excess)
	if x.Steepness > t.Steepness {
		t.Steepest, t.Steepness = x.Steepest, x.Steepness
	}
}

// HasSlope tells whether any node is sloped.
func (t *Totals) HasSlope() bool { return t.Steepness > 0 }

// Balance returns the level at which the excesses of a group sum to zero, or else the
// nearer end of the problem's range.
func (s *State) Balance(t Totals) (level float64, balanced bool) {
	if !t.HasSlope() {
		return s.From, false
	}
	t.Constant.Join(s.Scale.RealSum(t.Excess))
	level = t.Constant.Over(t.Slope).Value()
	if math.IsNaN(level) { // the quotient overflowed
		level = math.Copysign(math.Inf(1), t.Constant.Value())
	}
	slack := 0x1p-45 * (s.To - s.From)
	if level < s.From-slack || level > s.To+slack {
		return min(max(level, s.From), s.To), false
	}
	return level, true
}

// Survey is the totals of a group that is not in a forest, and the least and the greatest
// implied level of its anchors.
type Survey struct {
	Totals
	Implied        Interval
	Nodes, Anchors int
	// Over the sloped nodes, the sum of the degrees, and that of degree times implied level.
	Degrees, WeightedLevels float64
}

// NewSurvey returns the survey of no nodes.
func NewSurvey() Survey { return Survey{Implied: Interval{math.Inf(1), math.Inf(-1)}} }

func (v *Survey) widen(i Interval) {
	v.Implied = Interval{min(v.Implied.Low, i.Low), max(v.Implied.High, i.High)}
}

// Join adds the survey of other nodes.
func (v *Survey) Join(x Survey) {
	v.joinTotals(x.Totals)
	v.widen(x.Implied)
	v.Nodes += x.Nodes
	v.Anchors += x.Anchors
	v.Degrees += x.Degrees
	v.WeightedLevels += x.WeightedLevels
}

// AddNode counts u in a survey.
func (s *State) AddNode(v *Survey, u uint32) {
	v.Nodes++
	if !s.IsAnchor(u) {
		return
	}
	level := s.ImpliedLevel(u)
	if s.Sloped.Has(u) {
		constant, slope := s.Supply(u)
		v.AddSloped(u, constant, slope)
		degree := float64(s.Degree(u))
		v.Degrees += degree
		v.WeightedLevels += degree * level
	}
	v.Anchors++
	v.Excess.Add(s.Excess[u])
	v.widen(Interval{level, level})
}

// ImpliedLevel returns the level at which an anchor would have no excess or deficit, or
// else the nearer end of the range.
func (s *State) ImpliedLevel(u uint32) float64 {
	switch {
	case s.Sloped.Has(u):
		constant, slope := s.Supply(u)
		return s.Range().Clamp((constant + s.Scale.Real(s.Excess[u])) / slope)
	case s.Excess[u] > 0:
		return s.To
	}
	return s.From
}

// CommonLevel returns a level that all nodes of a group may take with the flow as it is,
// if there is one. It prefers the ends of the range, which are the exact answer at nodes
// where no flow arrives.
func (s *State) CommonLevel(v Survey, bounds Interval) (level float64, ok bool) {
	if v.Anchors == 0 {
		return bounds.Low, true
	}
	if !v.HasSlope() {
		return bounds.Clamp(v.Implied.Low), v.Implied.Low == v.Implied.High
	}
	if v.Nodes > 1 && s.Tolerance == 0 {
		return 0, false
	}
	level, _ = s.Balance(v.Totals)
	if v.Nodes == 1 {
		return bounds.Clamp(level), true
	}
	margin := s.Tolerance * (1 - 0x1p-20) // the rest allows for rounding
	allowed := Interval{max(v.Implied.High-margin, bounds.Low), min(v.Implied.Low+margin, bounds.High)}
	switch {
	case allowed.Low > allowed.High:
		return 0, false
	case allowed.Low == s.From:
		return s.From, true
	case allowed.High == s.To:
		return s.To, true
	}
	return allowed.Clamp(level), true
}
