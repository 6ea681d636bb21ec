package signal

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/minhash"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// The signals of a node's support, which say how much its in-links look made rather than earned.
// Its linkers are the nodes that link to it, and its supporters are those and their linkers.
const (
	// distrust is the mean over its linkers of −log(t/p + leastTrust), where p is a linker's
	// PageRank and t its score in a walk from the top nodes.
	distrust = iota
	// twins is the mean over its linkers of each one's likeness to its twin, as twins.go defines those.
	twins
	// fewSupporters is (linkers + 1) / (supporters + 1).
	fewSupporters
	supportSignals
)

var supportFamily = Family{"support", []Signal{
	distrust:      declare("distrust", fromNodes, linear, 1, "linked from nodes far from the top ones", "linked from nodes near the top ones"),
	twins:         declare("twins", fromNodes, linear, 1, "linked from nodes with copied in-links", "linked from nodes with their own in-links"),
	fewSupporters: declare("few_supporters", fromNodes, ratioScale, 1, "few nodes stand behind its in-links", "many nodes stand behind its in-links"),
}, prepareSupport}

// supportTraits say how each signal is stored in a byte.
var supportTraits = [supportSignals]trait{
	distrust:      {zero: 112, step: 1.0 / 20},
	twins:         {zero: 0, step: 1.0 / 255},
	fewSupporters: {zero: 255, step: 1.0 / 18},
}

const (
	// topNodes is how many nodes of the highest PageRank the walk for distrust restarts at. They
	// are at most one in nodesPerTopNode, before ties.
	topNodes        = 100
	nodesPerTopNode = 50
	// tiedRanks is the relative difference within which two PageRanks are a tie. It lies above the solver's error.
	tiedRanks = 1e-3
	// leastTrust keeps the distrust finite where that walk does not lead.
	leastTrust = 1e-3
)

// IsOfSupport reports whether a signal is one that Layout.OmitSupport leaves out.
func IsOfSupport(name string) bool {
	return slices.ContainsFunc(supportFamily.Signals, func(s Signal) bool { return s.Name == name })
}

// support holds the signals of support for each own node, in a byte each. The rule draws on them too.
type support [][supportSignals]uint8

// MeasureSupport measures the signals of support, for the family and the rule. It needs only PageRank.
// It runs before the other walks, so that its sketches and their scores are never in memory together.
// It leaves the distrust to SpreadLabels, where the walk from the top nodes shares their passes over the arcs.
func (m *Methods) MeasureSupport(ctx context.Context, in *Inputs) error {
	m.support = mem.Make[[supportSignals]uint8](in.shard().Own)
	if err := m.support.measureBySketches(ctx, in); err != nil {
		return err
	}
	seeds, err := topSeeds(in, m.PageRank())
	m.fromTop = &keptWalk{Walk: backend.Walk{Name: "top_walk", Seeds: seeds, Keeps: backend.KeepsNone}}
	return err
}

func (s support) set(u uint32, signal int, stored float64) {
	s[u][signal] = supportTraits[signal].encode(stored)
}

// get returns a signal of an own node, as a row stores it.
func (s support) get(u uint32, signal int) float64 {
	return supportTraits[signal].decode(float64(s[u][signal]))
}

// measureBySketches measures the twins and the supporters, in three passes over the arcs.
func (s support) measureBySketches(ctx context.Context, in *Inputs) error {
	own, meter := in.shard(), option.StartMeter(in.Backend.Settings().Progress, "comparing in-links", 3)
	defer mem.Dropped(minhash.Bytes * int64(own.Len()))
	linkers, err := sketchLinkers(ctx, in)
	if err != nil {
		return err
	}
	meter.Add(1)
	likeness, err := linkers.likenessToTwins(ctx, in)
	if err != nil {
		return err
	}
	meter.Add(1)
	defer meter.Add(1)
	return in.eachNode(ctx, inSide, func(u uint32) {
		row, sum := own.In.Row(u), 0.0
		for part := range mem.Parts(likeness, row) {
			for _, v := range part {
				sum += float64(likeness[v])
			}
		}
		var supporters [1]minhash.Sketch
		minhash.Union(supporters[:], linkers.sketches, u, row)
		count := float64(len(row))
		s.set(u, twins, sum/fullLikeness/max(count, 1))
		s.set(u, fewSupporters, log((count+1)/(max(supporters[0].Size(), count)+1)))
	})
}

// topSeeds returns the own nodes among those of the highest PageRank. It takes all nodes of a
// tie, so that their numbers do not matter.
func topSeeds(in *Inputs, pageRank []float64) (walk.Seeds, error) {
	count := min(topNodes, 1+in.shard().Nodes/nodesPerTopNode)
	highest, err := shard.Pool(in.shard(), shard.Pick(pageRank, par.Top(in.threads(), count, pageRank, nil)))
	if err != nil || len(highest) == 0 {
		return walk.Seeds{}, err
	}
	slices.Sort(highest)
	least := highest[len(highest)-count] * (1 - tiedRanks)
	nodes := par.Select(in.threads(), len(pageRank), func(u uint32) bool { return pageRank[u] >= least })
	return walk.Seeds{Kind: walk.AtListed, Nodes: nodes, Weights: slices.Repeat([]float64{1}, len(nodes))}, nil
}

// measureDistrust takes the scores of the walk from the top nodes, and overwrites them.
func (s support) measureDistrust(ctx context.Context, in *Inputs, scores, pageRank []float64) error {
	own := in.shard()
	par.Blocks(in.threads(), own.Own, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			scores[u] = -log(max(scores[u], 0)/pageRank[u] + leastTrust)
		}
	})
	ofLinker, err := shard.Extend(own, scores)
	if err != nil {
		return err
	}
	return in.eachNode(ctx, inSide, func(u uint32) {
		var sum float64
		for part := range mem.Parts(ofLinker, own.In.Row(u)) {
			for _, v := range part {
				sum += ofLinker[v]
			}
		}
		s.set(u, distrust, sum/float64(max(own.In.Degree(u), 1)))
	})
}

func prepareSupport(_ context.Context, in *Inputs) (prepared, error) {
	// As with a node's shape, these signals alone are no evidence for a model.
	fill := func(n node, row []float64, _ *scratch) bool {
		for signal := range supportSignals {
			row[signal] = in.Methods.support.get(n.u, signal)
		}
		return false
	}
	return func(context.Context, *Shown) (filler, error) { return fill, nil }, nil
}
