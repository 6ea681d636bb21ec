package farm

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// checkTolerance is the error that the checks allow in a share or a ratio.
const checkTolerance = 1e-9

// CheckGroups verifies on one thread that the groups are disjoint,
// and that none within one domain has any Suspicion. It recomputes Kept,
// Gain and Target from the arcs into the members, where FindGroups uses the arcs
// out. Every closed subset that Tarjan's algorithm finds must be a group. The search
// for the others is a heuristic, so no check can show that it missed none.
func CheckGroups(ctx context.Context, p SearchProblem, r GroupResult) error {
	if err := p.validate(1); err != nil {
		return err
	}
	var err error
	p.PageRank, err = p.pageRank(ctx, 1)
	if err != nil {
		return err
	}
	c := newChecker(ctx, p.Graph)
	for i, g := range r.Groups {
		err := c.claim(i+1, g.Nodes)
		if err == nil {
			err = checkFlow(p, g, func(u uint32) bool { return c.farm[u] == i+1 })
		}
		if err == nil {
			err = checkSuspicion(p, g.Suspicion, g.Nodes)
		}
		if err != nil {
			return fmt.Errorf("group %d: %w", i, err)
		}
	}
	closed, err := Solve(ctx, Problem{Graph: p.Graph}, Options{Method: Tarjan, SkipStationary: true, Threads: 1})
	for _, f := range closed.Farms {
		number := c.farm[f.Nodes[0]]
		if len(f.Nodes) <= largestGroup(p.Graph.Nodes()) && (number == 0 || !slices.Equal(r.Groups[number-1].Nodes, f.Nodes)) {
			return fmt.Errorf("the closed subset of node %d is not among the groups", f.Nodes[0])
		}
	}
	return err
}

func checkFlow(p SearchProblem, g Group, member func(uint32) bool) error {
	in := p.Graph.In()
	perWeight := make(map[uint32]float64, len(g.Nodes))
	var held, kept, most, target float64
	for _, u := range g.Nodes {
		held += p.PageRank[u]
		perWeight[u] = p.PageRank[u] / p.Graph.Out().Strength(u)
	}
	for _, v := range g.Nodes {
		var received float64
		for arc := in.Offsets[v]; arc < in.Offsets[v+1]; arc++ {
			switch u := in.Neighbors[arc]; {
			case u == v:
				kept += perWeight[u] * in.Weight(arc)
			case member(u):
				received += perWeight[u] * in.Weight(arc)
			}
		}
		kept += received
		profit := min(p.PageRank[v], 2*received)
		most = max(most, profit)
		if v == g.Target {
			target = profit
		}
	}
	if held == 0 {
		held, kept = 1, 1 // only a closed subset can be a group without PageRank
	}
	gain := held / (held - p.damping()*kept)
	switch {
	case !(math.Abs(kept/held-g.Kept) <= checkTolerance):
		return fmt.Errorf("it keeps %g of its flow, not %g", kept/held, g.Kept)
	case !(math.Abs(1/gain-1/g.Gain) <= checkTolerance):
		return fmt.Errorf("its gain is %g, not %g", gain, g.Gain)
	case !nodeset.Listed(g.Nodes, g.Target) || target < most*(1-checkTolerance):
		return fmt.Errorf("node %d is not the member that profits most", g.Target)
	}
	return nil
}

func checkSuspicion(p SearchProblem, value float64, nodes []uint32) error {
	switch {
	case !(value >= 0 && value <= 1):
		return fmt.Errorf("its suspicion of %g is not from 0 to 1", value)
	case value > 0 && !slices.ContainsFunc(nodes, func(u uint32) bool { return !navigation(p.Domains, u, nodes[0]) }):
		return errors.New("it is suspected, but lies within one domain")
	}
	return nil
}

// CheckBlocks verifies on one thread that the blocks have distinct targets, and
// recomputes Links, Density and Share. It counts the links along the arcs out of
// the sources, where FindBlocks uses the arcs into the targets.
func CheckBlocks(ctx context.Context, p SearchProblem, r BlockResult) error {
	if err := p.validate(1); err != nil {
		return err
	}
	c := newChecker(ctx, p.Graph)
	for i, b := range r.Blocks {
		err := c.claim(i+1, b.Targets)
		if err == nil {
			err = checkLinks(p, b, func(v uint32) bool { return c.farm[v] == i+1 })
		}
		if err == nil {
			err = checkSuspicion(p, b.Suspicion, slices.Concat(b.Sources, b.Targets))
		}
		if err != nil {
			return fmt.Errorf("block %d: %w", i, err)
		}
		if ctx.Err() != nil {
			break
		}
	}
	return ctx.Err()
}

func checkLinks(p SearchProblem, b Block, target func(uint32) bool) error {
	var links, arriving int64
	for i, u := range b.Sources {
		if int(u) >= p.Graph.Nodes() || target(u) || i > 0 && u <= b.Sources[i-1] {
			return fmt.Errorf("source %d is out of range, out of order or a target too", u)
		}
		for _, v := range p.Graph.Out().Row(u) {
			if target(v) && !navigation(p.Domains, u, v) {
				links++
			}
		}
	}
	for _, v := range b.Targets {
		for _, u := range p.Graph.In().Row(v) {
			if !navigation(p.Domains, u, v) {
				arriving++
			}
		}
	}
	density := float64(links) / float64(len(b.Sources)) / float64(len(b.Targets))
	share := float64(links) / float64(arriving)
	if links != b.Links || !(math.Abs(density-b.Density)+math.Abs(share-b.Share) <= checkTolerance) {
		return fmt.Errorf("it has %d links, a density of %g and a share of %g, not %d, %g and %g", links, density, share, b.Links, b.Density, b.Share)
	}
	return nil
}
