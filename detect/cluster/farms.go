package cluster

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Farms is what the leader learns of the farms. The other processes get none.
type Farms struct {
	// Result numbers the nodes as the whole graph does.
	farm.Result
	// Held is each farm's Mass of the scores that were given, or nil.
	Held []float64

	global []uint32 // the nodes of the remainder
	names  *csr.Names
}

// Append appends the name of a member of some farm.
func (f Farms) Append(dst []byte, u uint32) []byte {
	i, _ := slices.BinarySearch(f.global, u)
	return f.names.Append(dst, uint32(i))
}

// Pick returns, of one value for each node that this process owns, those of the
// remainder. It is not collective.
func (r *Remainder) Pick(values []float64) []float64 {
	picked := make([]float64, len(r.nodes))
	for i, u := range r.nodes {
		picked[i] = values[u]
	}
	return picked
}

// Farms gathers the remainder, on which the leader runs farm.Solve with Tarjan's
// algorithm. The scores come from Pick, or are nil in all processes.
func (r *Remainder) Farms(ctx context.Context, scores []float64, opts farm.Options) (Farms, error) {
	g := r.part.Group
	allScores, err := Gather(g, scores)
	if err != nil {
		return Farms{}, err
	}
	all, err := r.gather(ctx)
	if err != nil {
		return Farms{}, err
	}
	if !g.Leads() {
		return Farms{Result: farm.Result{Status: krylov.Converged}}, nil
	}
	opts.Method = farm.Tarjan
	found := Farms{global: all.global, names: all.names}
	found.Result, err = farm.Solve(ctx, farm.Problem{Graph: all.graph}, opts)
	if err != nil {
		return Farms{}, err
	}
	if scores != nil {
		found.Held = make([]float64, len(found.Farms))
	}
	for i := range found.Farms {
		f := &found.Farms[i]
		if scores != nil {
			found.Held[i] = f.Mass(allScores)
		}
		for j, u := range f.Nodes {
			f.InLinks += all.inDegrees[u] - int64(all.graph.In().Degree(u))
			f.Nodes[j] = all.global[u]
		}
	}
	return found, nil
}

// Demote is farm.Result.Demote for the leader's farms, given one weight for each
// node that this process owns.
func (p *Part) Demote(found Farms, weights []float64, factor float64) error {
	var members []uint32
	for _, f := range found.Farms {
		members = append(members, f.Nodes...)
	}
	slices.Sort(members)
	mine, err := Deal(p.Group, func(q int) ([]uint32, error) {
		lo, _ := slices.BinarySearch(members, p.Bounds[q])
		hi, _ := slices.BinarySearch(members, p.Bounds[q+1])
		return members[lo:hi], nil
	})
	for _, u := range mine {
		weights[u-p.halo.first] *= factor
	}
	return err
}
