package cut

import (
	"math"
	"math/rand/v2"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// The gap of any breakpoints is their objective less the dual value of the flow.
func TestGapSeesAWrongBreakpoint(t *testing.T) {
	const slope = 4
	g := testgraph.Sites(200, false, 1)
	supply := func(u uint32) (float64, float64) { return float64(u % 5), slope }
	p := scaledProblem{Problem: Problem{Out: nodeset.Rows(g.Out()), In: nodeset.Rows(g.In()), Supply: supply, To: 1}}
	if err := p.measure(t.Context(), math.Inf(1), 1); err != nil {
		t.Fatal(err)
	}
	s, err := p.newSolver(Options{})
	if err != nil {
		t.Fatal(err)
	}
	if err := s.run(t.Context()); err != nil {
		t.Fatal(err)
	}
	rng, x := rand.New(rand.NewPCG(2, 9)), s.Levels
	for u := range x {
		x[u] = rng.Float64()
	}
	r := Result{Smallest: x}
	if err := s.certify(t.Context(), &r, true); err != nil {
		t.Fatal(err)
	}
	gap, outflow := 0.0, make([]float64, len(x))
	for u := range x {
		for arc := p.Out.Offsets[u]; arc < p.Out.Offsets[u+1]; arc++ {
			v := p.Out.Neighbors[arc]
			gap += p.Out.Weight(arc) * max(x[u]-x[v], 0)
			outflow[u] += r.Flow[arc]
			outflow[v] -= r.Flow[arc]
		}
	}
	for u := range x {
		constant, _ := supply(uint32(u))
		left := constant - outflow[u]
		best := min(max(left/slope, 0), 1)
		gap += slope*x[u]*x[u]/2 - constant*x[u] - (slope*best*best/2 - left*best)
	}
	if gap < 1 || math.Abs(gap-r.Gap) > 1e-9 {
		t.Errorf("the solver's gap is %v, and the definition gives %v", r.Gap, gap)
	}
}
