package cut

import (
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Where capacities span many orders of magnitude, one unit of flow is too coarse for the
// light arcs. A single cut is then refined in stages, each with more binary places of every
// capacity and supply.
//
// Each number that was rounded is off by less than a unit. So the next stage's minimum cuts
// cross no residual capacity, and leave out no excess or deficit, of more than twice their
// count in units. Anything larger is cut down to that, which frees bits for the new places.

const (
	// A cut is refined if rounding may have cost the lightest number more than
	// lightError of itself, or the cut more than cutError.
	lightError, cutError = 0x1p-20, 0x1p-36
	// A stage adds 60 places, less the logarithms of that count and of the greatest degree.
	// Capacities from 1e-12 to 1e9 need about 70 beyond the first cut's.
	maxStages = 8
)

// isTooCoarse tells whether the unit may matter to a cut of about the given value.
func (s *solver) isTooCoarse(value float64) bool {
	unit := s.Scale.Real(1)
	share := unit / min(s.problem.extent.Lightest, s.problem.extent.LeastSupply)
	numbers := float64(s.Arcs()) + float64(s.Nodes)
	return share > lightError || share > cutError && numbers*unit > cutError*value
}

// provesWithin tells whether there is a tolerance, and the flow shows a cut of the given
// value to be within it of the minimum.
func (s *solver) provesWithin(tolerance, value float64) bool {
	return tolerance > 0 && value-s.delivered() <= tolerance
}

// refinement holds what rounding has left out so far, in the units of the latest stage.
type refinement struct {
	arcs     [2][]float64 // by direction and position
	nodes    []float64
	capacity [2][]int64 // of the latest stage, beside arcs
	// raised marks the arcs that the first stage has rounded up from no unit to one.
	raised [2][]bool
}

// refine returns a solver that has cut the same network with a finer unit.
func (s *solver) refine(ctx context.Context, opts Options) (*solver, error) {
	if err := mem.Check("refining the minimum cut", 34*s.Arcs()+8*int64(s.Nodes)); err != nil {
		return nil, err
	}
	r := s.newRefinement(ctx)
	degrees := make([]int, s.Blocks())
	s.EachBlock(ctx, func(block int) {
		for u, end := s.NodeRange(block); u < end; u++ {
			degrees[block] = max(degrees[block], s.Degree(u))
		}
	})
	for range maxStages {
		rounded := r.count(s.Threads)
		bound := 2*rounded + 1
		// A node has its excess and two residual capacities for each arc, all within the bound.
		places := fixed.FlowBits - bits.Len64(uint64(bound)) - bits.Len(uint(2*slices.Max(degrees)+2))
		if rounded == 0 || places < 1 {
			break
		}
		next, err := s.problem.newSolver(opts)
		if err != nil {
			return nil, err
		}
		next.SetCapacities(network.Outward, r.capacity[network.Outward])
		next.SetCapacities(network.Inward, r.capacity[network.Inward])
		next.EachBlock(ctx, func(block int) {
			for u, end := s.NodeRange(block); u < end; u++ {
				r.shift(s, next, u, bound, uint(places))
			}
		})
		if err := next.run(ctx); err != nil {
			return nil, err
		}
		s = next
	}
	return s, ctx.Err()
}

func (s *solver) newRefinement(ctx context.Context) *refinement {
	r := &refinement{nodes: mem.Make[float64](s.Nodes)}
	for d := range r.arcs {
		r.arcs[d], r.capacity[d] = mem.Make[float64](int(s.Arcs())), mem.Make[int64](int(s.Arcs()))
		r.raised[d] = mem.Make[bool](int(s.Arcs()))
	}
	s.EachBlock(ctx, func(block int) {
		start, end := s.NodeRange(block)
		for u := start; u < end; u++ {
			supply, _ := s.Supply(u)
			r.nodes[u] = s.Scale.Units(supply) - float64(s.Scale.Fixed(supply))
		}
		for d := range s.Rows {
			rows := &s.Rows[d]
			for arc := rows.Offsets[start]; arc < rows.Offsets[end]; arc++ {
				if weight := rows.Weight(arc); weight < s.Scale.Ceiling {
					_, r.arcs[d][arc] = math.Modf(s.Scale.Units(weight))
					r.raised[d][arc] = s.Scale.Units(weight) < 1
				}
			}
		}
	})
	return r
}

// count returns how many numbers are not exact yet.
func (r *refinement) count(threads int) (rounded int64) {
	for _, rests := range [][]float64{r.arcs[network.Outward], r.nodes} {
		rounded += par.Sum(threads, len(rests), func(lo, hi int) (count int64) {
			for _, rest := range rests[lo:hi] {
				if rest != 0 {
					count++
				}
			}
			return count
		})
	}
	return rounded
}

// shift sets up a node and its ends of its arcs for the next stage.
func (r *refinement) shift(last, next *solver, u uint32, bound int64, places uint) {
	block := last.BlockOf(u)
	excess := min(max(last.Excess[u], -bound), bound)<<places + takePlaces(&r.nodes[u], places)
	for d := network.Outward; d <= network.Inward; d++ {
		for arc := last.Rows[d].Offsets[u]; arc < last.Rows[d].Offsets[u+1]; arc++ {
			flow := last.Flow(d, block, arc)
			room := min(last.Capacity(d, arc)-flow, bound) << places
			flow = min(flow, bound) << places
			change := takePlaces(&r.arcs[d][arc], places)
			if r.raised[d][arc] {
				change -= 1 << places
				r.raised[d][arc] = false
			}
			r.capacity[d][arc] = flow + room + change
			if room == 0 { // a full arc stays full
				flow += change
				excess -= d.Sign() * change
			}
			next.AddFlow(d, u, arc, flow)
		}
	}
	next.Excess[u] = excess
}

// takePlaces removes the first binary places from a fraction, and returns them as a whole number.
func takePlaces(fraction *float64, places uint) int64 {
	var whole float64
	whole, *fraction = math.Modf(math.Ldexp(*fraction, int(places)))
	return int64(whole)
}
