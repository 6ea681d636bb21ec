package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/scc"
)

// farmsAmong finds the strong components of the candidates, or for nil of all nodes. Those
// that no arc of the whole graph leaves are the farms, so none can be false.
func farmsAmong(ctx context.Context, g *csr.Graph, candidates []bool, opts Options) ([]Farm, scc.Result, error) {
	sccOpts := scc.Options{Threads: opts.Threads, Progress: opts.Progress}
	if opts.Method == Tarjan {
		sccOpts.Method = scc.Tarjan
	}
	components, err := scc.Solve(ctx, scc.Problem{Graph: g, Within: candidates}, sccOpts)
	if err != nil {
		return nil, scc.Result{}, err
	}
	farms, err := closedFarms(ctx, g, components, opts.Threads)
	return farms, components, err
}

// closedFarms lists the members of the closed components that are not dangling
// nodes. All the lists share one array.
func closedFarms(ctx context.Context, g *csr.Graph, components scc.Result, threads int) ([]Farm, error) {
	closed, err := scc.Closed(ctx, g, components, scc.Options{Threads: threads})
	if err != nil {
		return nil, err
	}
	isClosed := make([]bool, components.Count)
	for _, c := range closed {
		isClosed[c] = true
	}
	parts := make([][]uint32, (g.Nodes()+par.Block-1)/par.Block)
	par.Blocks(threads, g.Nodes(), func(lo, hi int) {
		var part []uint32
		for i, c := range components.Component[lo:hi] {
			if u := uint32(lo + i); c != scc.None && isClosed[c] && g.Out().Degree(u) > 0 {
				part = append(part, u)
			}
		}
		parts[lo/par.Block] = part
	})
	members := slices.Concat(parts...)

	// A counting sort by component keeps each list ascending.
	next := make([]uint32, components.Count) // first the sizes, then where the next member goes
	for _, u := range members {
		next[components.Component[u]]++
	}
	var farms []Farm
	sorted, at := make([]uint32, len(members)), uint32(0)
	for _, c := range closed {
		if size := next[c]; size > 0 {
			farms = append(farms, Farm{Nodes: sorted[at : at+size : at+size]})
			next[c] = at
			at += size
		}
	}
	for _, u := range members {
		c := components.Component[u]
		sorted[next[c]] = u
		next[c]++
	}
	return farms, nil
}

// setPeriods sets the period of each farm.
func setPeriods(ctx context.Context, g *csr.Graph, components scc.Result, farms []Farm, threads int) error {
	if len(farms) == 0 {
		return nil
	}
	roots := make([]uint32, len(farms))
	for i, f := range farms {
		roots[i] = f.Nodes[0]
	}
	periods, err := scc.Periods(ctx, g, components, roots, scc.Options{Threads: threads})
	for i, period := range periods {
		farms[i].Period = period
	}
	return err
}

// linksInto counts the arcs that enter a farm. Every arc out of a member leads to a member,
// so the surplus is from outside.
func linksInto(g *csr.Graph, members []uint32) (surplus int64) {
	in, out := g.In(), g.Out()
	for _, u := range members {
		surplus += int64(in.Degree(u) - out.Degree(u))
	}
	return surplus
}
