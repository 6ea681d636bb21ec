package cut

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// scaledProblem is a problem with the fixed point that suits it.
type scaledProblem struct {
	Problem
	peers  *peers.Peers
	extent fixed.Extent
	scale  fixed.Scale
}

// Scale returns the fixed point in which Solve works on a whole network.
func Scale(ctx context.Context, p Problem) (fixed.Scale, error) {
	scaled := scaledProblem{Problem: p}
	err := scaled.measure(ctx, math.Inf(1), 0)
	return scaled.scale, err
}

// measure checks the problem, and sets the extent and the scale. It treats any capacity above
// the limit as equal to it.
func (p *scaledProblem) measure(ctx context.Context, limit float64, threads int) error {
	if err := p.validate(); err != nil {
		return err
	}
	out, in := p.Out, p.In
	bounds := par.Rows(out.Offsets)
	blank := fixed.NewExtent(limit)
	if out.Weights == nil && out.Arcs() > 0 {
		blank.Lightest = 1
	}
	parts := make([]fixed.Extent, len(bounds)-1)
	err := par.Try(ctx, threads, len(parts), func(_, task int) error {
		e := blank
		for u := bounds[task]; u < bounds[task+1]; u++ {
			constant, slope := p.Supply(u)
			supply := max(math.Abs(constant-slope*p.From), math.Abs(constant-slope*p.To))
			if !(slope >= 0 && supply <= math.MaxFloat64) {
				return errSupply(p.Name(u), constant, slope)
			}
			if slope == 0 && constant != 0 {
				e.NodeDecimals = fixed.Decimals(supply, e.NodeDecimals)
				e.LeastSupply = min(e.LeastSupply, supply)
			}
			e.Supply += supply
			load := supply + out.Strength(u) + in.Strength(u)
			if load > e.Load {
				e.Load = max(e.Load, min(load, supply+limit*float64(1+out.Degree(u)+in.Degree(u))))
			}
		}
		if out.Weights != nil {
			for _, w := range out.Weights[out.Offsets[bounds[task]]:out.Offsets[bounds[task+1]]] {
				e.Lightest = min(e.Lightest, w)
				e.ArcDecimals = fixed.Decimals(w, e.ArcDecimals)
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
		own.Join(e)
	}
	p.extent = joinExtents(ctx, p.peers, own)
	if p.extent.Supply > 0x1p1000 {
		return errors.New("the supplies are too large to add up; scale them down")
	}
	p.scale = p.extent.Scale()
	return nil
}

func errSupply(node string, constant, slope float64) error {
	if slope == 0 {
		return fmt.Errorf("node %q has the supply %v, which is not finite", node, constant)
	}
	return fmt.Errorf("node %q has the supply %v and the slope %v; both must be finite, and the slope not negative",
		node, constant, slope)
}

// joinExtents returns the extent of all shares. The peers may be nil.
func joinExtents(ctx context.Context, p *peers.Peers, e fixed.Extent) fixed.Extent {
	all := fixed.NewExtent(e.Limit)
	for _, x := range peers.AllGather(ctx, p, e.Supply, e.Load, e.Lightest, e.LeastSupply, float64(e.ArcDecimals), float64(e.NodeDecimals)) {
		all.Join(fixed.Extent{Supply: x[0], Load: x[1], Lightest: x[2], LeastSupply: x[3], ArcDecimals: int(x[4]), NodeDecimals: int(x[5])})
	}
	return all
}
