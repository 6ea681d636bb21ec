package detect

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// smoothing is the number of imagined neighbours, each with the mean label, that
// keep a share among few labelled ones from being extreme.
const smoothing = 1

// evidence is every node's signals under one set of labels.
type evidence struct {
	*scanner
	shown  []float64 // the labels that the signals may see
	report func(stage string, done, total int64)

	dense    [signalCount][]float64 // by node; nil for a signal that is absent or derived in at
	labelled nodeset.Set            // the nodes with a shown label; unlike shown, it fits the cache
	farmLean []float64              // by farm
}

// gather runs every method that the labels allow.
func (s *scanner) gather(ctx context.Context, shown []float64, report func(string, int64, int64)) (*evidence, error) {
	e := &evidence{scanner: s, shown: shown, report: report}
	// The cut needs the most memory, so it runs while the least is held.
	for _, step := range []func(context.Context) error{e.cut, e.walk, e.share} {
		if err := step(ctx); err != nil {
			return nil, err
		}
	}
	return e, nil
}

// at returns the signals of one node.
func (e *evidence) at(u uint32) (values signals) {
	for i, column := range &e.dense {
		if column == nil {
			continue
		}
		values[i] = column[u]
		if catalogue[i].scale == walkScale {
			values[i] *= float64(len(column))
		}
	}
	values[inDegree], values[outDegree] = float64(e.Graph.In().Degree(u)), float64(e.Graph.Out().Degree(u))
	if f := e.farmOf[u]; f >= 0 {
		values[inFarm], values[farmSize] = 1, float64(len(e.farms[f].Nodes))
		if e.farmLean != nil {
			values[farmSpamShare] = e.farmLean[f]
		}
	}
	return values
}

func (e *evidence) cut(ctx context.Context) error {
	if len(e.good)+len(e.bad) == 0 {
		return nil
	}
	opts := mrf.Options{Threads: e.Threads, Progress: e.report}
	lambda, err := mrf.NormalizedLambda(ctx, e.Graph, e.shown, 1, opts)
	if err != nil {
		return err
	}
	solved, err := mrf.Solve(ctx, mrf.Problem{Graph: e.Graph, Labels: e.shown, Confidence: e.Confidence, Lambda: lambda}, opts)
	e.dense[mrfLow], e.dense[mrfHigh] = solved.Low, solved.High
	return err
}

func (e *evidence) walk(ctx context.Context) error {
	targets, problems := []signal{pageRank}, []rank.Problem{{Graph: e.Graph}}
	add := func(wanted bool, target signal, g *csr.Graph, method rank.Method) {
		if wanted {
			targets = append(targets, target)
			problems = append(problems, rank.Problem{Graph: g, Method: method, Labels: e.shown, Confidence: e.Confidence})
		}
	}
	add(len(e.good) > 0, trustRank, e.Graph, rank.TrustRank)
	add(len(e.good) > 0, spamMass, e.Graph, rank.SpamMass)
	add(len(e.bad) > 0, antiTrustRank, e.Graph, rank.AntiTrustRank)
	add(e.learns(), reverseTrustRank, e.Graph.Reverse(), rank.TrustRank)
	add(e.learns(), forwardAntiTrustRank, e.Graph.Reverse(), rank.AntiTrustRank)

	walks, err := rank.SolveAll(ctx, problems, rank.Options{Threads: e.Threads, Progress: e.report})
	for i, walk := range walks {
		e.dense[targets[i]] = walk.Scores
		if walk.Status != krylov.Converged {
			e.status = walk.Status
		}
	}
	return err
}

// share finds how the labels lean around each node: among those that link to it,
// those that it links to, and, one hop further, among those that are cited
// alongside it and those that link where it links.
func (e *evidence) share(ctx context.Context) error {
	if !e.learns() {
		return nil
	}
	e.labelled = nodeset.New(len(e.shown))
	for _, u := range par.Select(e.Threads, len(e.shown), func(u uint32) bool { return !math.IsNaN(e.shown[u]) }) {
		e.labelled.Add(u)
	}
	e.farmLean = make([]float64, len(e.farms))
	par.Each(e.Threads, len(e.farms), func(_, f int) { e.farmLean[f] = e.lean(e.farms[f].Nodes) })

	in, out := e.Graph.In(), e.Graph.Out()
	meter := option.StartMeter(e.report, "counting labelled neighbours", 4)
	for _, pass := range []struct {
		target signal
		rows   csr.Adjacency
		value  func(neighbors []uint32) float64
	}{
		{inSpamShare, in, e.lean},
		{outSpamShare, out, e.lean},
		{cocitedSpamShare, in, func(nodes []uint32) float64 { return meanLean(e.dense[outSpamShare], nodes) }},
		{coupledSpamShare, out, func(nodes []uint32) float64 { return meanLean(e.dense[inSpamShare], nodes) }},
	} {
		values, bounds := mem.Make[float64](e.Graph.Nodes()), par.Rows(pass.rows.Offsets)
		err := par.Run(ctx, e.Threads, len(bounds)-1, func(_, task int) {
			for u := bounds[task]; u < bounds[task+1]; u++ {
				values[u] = pass.value(pass.rows.Row(u))
			}
		})
		if err != nil {
			return err
		}
		e.dense[pass.target] = values
		meter.Add(1)
	}
	return nil
}

// lean returns the smoothed share of spam among the labelled of the nodes, less
// the mean label. It is exactly 0 when none is labelled.
func (e *evidence) lean(nodes []uint32) float64 {
	var sum, weight float64
	for _, v := range nodes {
		if e.labelled.Has(v) {
			sum += e.confidence(v) * (e.shown[v] - e.prior)
			weight += e.confidence(v)
		}
	}
	return sum / (weight + smoothing)
}

// meanLean returns the smoothed mean of the leans of the nodes that have one.
func meanLean(leans []float64, nodes []uint32) float64 {
	var sum, count float64
	for _, v := range nodes {
		if leans[v] != 0 {
			sum, count = sum+leans[v], count+1
		}
	}
	return sum / (count + smoothing)
}
