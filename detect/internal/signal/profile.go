package signal

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// The traits of a node's shape, whose means over a node's neighbours are signals.
const (
	inDegreeTrait = iota
	outDegreeTrait
	inWeightTrait
	outWeightTrait
	inReturnedTrait
	outReturnedTrait
	pageRankTrait
	reversePageRankTrait
	traitCount
)

// trait says how a signal is stored in a byte, and how the Reason for its mean reads.
type trait struct {
	name  string
	scale scale
	// The signal, as a row stores it, is the byte less zero, times step.
	zero, step float64
	high, low  string
}

var traits = [traitCount]trait{
	inDegreeTrait:        {"in_degree", countScale, 0, 1.0 / 14, "nodes with many in-links", "nodes with few in-links"},
	outDegreeTrait:       {"out_degree", countScale, 0, 1.0 / 14, "nodes with many out-links", "nodes with few out-links"},
	inWeightTrait:        {"in_weight", ratioScale, 128, 1.0 / 24, "nodes with heavy in-links", "nodes with light in-links"},
	outWeightTrait:       {"out_weight", ratioScale, 128, 1.0 / 24, "nodes with heavy out-links", "nodes with light out-links"},
	inReturnedTrait:      {"in_returned", linear, 0, 1.0 / 255, "nodes that return many links", "nodes that return few links"},
	outReturnedTrait:     {"out_returned", linear, 0, 1.0 / 255, "nodes whose links are returned", "nodes whose links are seldom returned"},
	pageRankTrait:        {"pagerank", walkScale, 42, 1.0 / 14, "nodes of high PageRank", "nodes of low PageRank"},
	reversePageRankTrait: {"reverse_pagerank", walkScale, 42, 1.0 / 14, "nodes whose links reach far", "nodes whose links reach little"},
}

func (t *trait) encode(stored float64) uint8 {
	return uint8(min(max(int(t.zero+stored/t.step+0.5), 0), math.MaxUint8))
}

func (t *trait) decode(code float64) float64 { return (code - t.zero) * t.step }

// profile is what a node's neighbours need to know of its shape. The assembly knows its layout.
type profile struct {
	traits [traitCount]uint8
	// meanDegrees holds, by side, the means of the two degree traits over its neighbours.
	meanDegrees [2][2]uint8
}

// profileNodes returns every local node's profile.
func profileNodes(ctx context.Context, inputs *Inputs) ([]profile, error) {
	g := inputs.shard().Graph
	profiles, meter := mem.Make[profile](g.Nodes()), option.StartMeter(inputs.Backend.Settings().Progress, "describing the nodes", 3)
	usualWeight, err := meanWeight(inputs.shard(), inputs.threads())
	if err != nil {
		return nil, err
	}
	err = inputs.eachNode(ctx, outSide, func(u uint32) {
		in, out := g.In().Row(u), g.Out().Row(u)
		mutual := float64(countCommon(in, out))
		stored := [traitCount]float64{
			inDegreeTrait:        logCount(len(in)),
			outDegreeTrait:       logCount(len(out)),
			inWeightTrait:        logWeight(g.In(), u, usualWeight),
			outWeightTrait:       logWeight(g.Out(), u, usualWeight),
			inReturnedTrait:      mutual / float64(max(len(in), 1)),
			outReturnedTrait:     mutual / float64(max(len(out), 1)),
			pageRankTrait:        inputs.Methods.logPageRank(backend.Forward, u),
			reversePageRankTrait: inputs.Methods.logPageRank(backend.Backward, u),
		}
		for t := range traits {
			profiles[u].traits[t] = traits[t].encode(stored[t])
		}
	})
	if err == nil {
		err = shard.Share(inputs.shard(), profiles, 1)
	}
	// More of the degrees fit the cache without the other traits.
	degrees := mem.Make[[2]uint8](len(profiles))
	par.Blocks(inputs.threads(), len(profiles), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			degrees[u] = [2]uint8{profiles[u].traits[inDegreeTrait], profiles[u].traits[outDegreeTrait]}
		}
	})
	for side := 0; side < 2 && err == nil; side++ {
		meter.Add(1)
		rows := inputs.rows(side)
		err = inputs.eachNode(ctx, side, func(u uint32) {
			var in, out int
			for part := range mem.Parts(degrees, rows.Row(u)) {
				for _, v := range part {
					in += int(degrees[v][0])
					out += int(degrees[v][1])
				}
			}
			count := max(rows.Degree(u), 1)
			profiles[u].meanDegrees[side] = [2]uint8{uint8((in + count/2) / count), uint8((out + count/2) / count)}
		})
	}
	if err != nil {
		return nil, err
	}
	meter.Add(1)
	return profiles, shard.Share(inputs.shard(), profiles, 1)
}

// countCommon returns the number of nodes that two ascending lists share.
func countCommon(a, b []uint32) (common int) {
	if len(a) > len(b) {
		a, b = b, a
	}
	// A hub's list is searched rather than read, if it is so many times as long as the other.
	const lopsided = 16
	if len(b) >= lopsided*len(a) {
		for _, u := range a {
			place, found := slices.BinarySearch(b, u)
			if found {
				common++
			}
			b = b[place:]
		}
		return common
	}
	for i, j := 0, 0; i < len(a) && j < len(b); {
		x, y := a[i], b[j]
		// Three tests without an else compile to no branch.
		if x == y {
			common++
		}
		if x <= y {
			i++
		}
		if x >= y {
			j++
		}
	}
	return common
}

// meanWeight returns the mean weight of the whole graph's arcs, or 0 if it is unweighted.
func meanWeight(s *shard.Shard, threads int) (float64, error) {
	weights := s.Out.Weights
	return group.Total(s.Group, par.Sum(threads, len(weights), func(lo, hi int) (sum float64) {
		for _, w := range weights[lo:hi] {
			sum += w / float64(s.Arcs)
		}
		return sum
	}))
}

// logWeight returns the logarithm of the mean weight of a node's arcs, in units of the
// usual one. It is 0 without arcs or weights.
func logWeight(rows csr.Adjacency, u uint32, usual float64) float64 {
	if usual == 0 || rows.Degree(u) == 0 {
		return 0
	}
	const widestRatio = 1e4
	return log(min(max(rows.Strength(u)/usual/float64(rows.Degree(u)), 1/widestRatio), widestRatio))
}
