package cut

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// trim finishes the nodes that no flow can cross at any level, and returns the others. A
// node that no excess reaches takes the lowest level, and one that reaches no deficit takes
// the highest. Two searches find them, and spare every later cut their arcs.
func (dv *divider) trim(ctx context.Context) nodeset.Set {
	members := nodeset.All(dv.Nodes)
	// With a tolerance, which several processes always have, too few cuts follow to repay
	// the searches.
	if dv.Tolerance > 0 {
		return members
	}
	search := dv.NewSearch()
	search.Unordered = true
	dv.trimEnd(ctx, search, members, network.ResidualFrom, dv.From)
	dv.trimEnd(ctx, search, members, network.ResidualTo, dv.To)
	return members
}

// trimEnd searches from the anchors whose implied level is not the given end of the range.
// The members that it misses take that end, and are removed.
func (dv *divider) trimEnd(ctx context.Context, search *network.Search, members nodeset.Set, onward [2]network.ArcFilter, end float64) {
	starts := nodeset.New(dv.Nodes)
	search.Reset(onward)
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(members, block) {
			if dv.IsAnchor(u) && dv.ImpliedLevel(u) != end {
				starts.Add(u)
			}
		}
		search.Start(block, starts, members)
	})
	if slices.Equal(starts, members) || search.Run(ctx, dv.passWork(ctx, members), nil) == network.MaxDistance {
		return
	}
	missed := slices.Clone(members)
	missed.Remove(search.Closed)
	members.Remove(missed)
	dv.finish(ctx, missed, end)
}
