package detect

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// These are the tolerances unless Options.Exact is set.
const (
	walkTolerance = 1e-5
	cutTolerance  = 0.01
)

// The walks that restart at labelled nodes.
const (
	trustWalk            = iota // from good nodes, along the links
	reverseTrustWalk            // from good nodes, against the links
	antiTrustWalk               // from spam, against the links
	forwardAntiTrustWalk        // from spam, along the links
	walkCount
)

// evidence is what the methods find under one set of labels. A method that lacks its
// labels leaves nil.
type evidence struct {
	*scanner
	// shown holds the labels that the signals may see. Its nodes are listed in seeds, and
	// marked in seedSet, which unlike shown fits the cache.
	shown   []float64
	seeds   []uint32
	seedSet nodeset.Set
	// total is the weight of those labels, perNode that divided by the number of nodes,
	// and nodesPer its inverse, or 0.
	total, perNode, nodesPer tally
	// trustGain is the weight of all good labels over that of the shown ones.
	trustGain float64

	walks                     [walkCount][]float64
	spamMass, mrfLow, mrfHigh []float64
	// neighborhoods holds, by side, what each node's labelled neighbours say.
	neighborhoods [2][]neighborhood
	farmTallies   []tally
	names         nameEvidence
	categories    [][]categoryEvidence // by feature
}

// neighborhood sums up the labels on one side of a node. A density is the share of the
// neighbours that are labelled with a class, divided by that share among all nodes.
type neighborhood struct{ excess, spamDensity, goodDensity float32 }

// newEvidence starts on the evidence of all labels but some hidden ones.
func (s *scanner) newEvidence(hidden []uint32) *evidence {
	e := &evidence{scanner: s, shown: s.Labels, seedSet: nodeset.New(s.Graph.Nodes()), trustGain: 1}
	if hidden != nil {
		e.shown = par.Copy(s.Threads, mem.Make[float64](len(s.Labels)), s.Labels)
		for _, u := range hidden {
			e.shown[u] = math.NaN()
		}
	}
	e.seeds = par.Select(s.Threads, len(e.shown), func(u uint32) bool { return !math.IsNaN(e.shown[u]) })
	for _, u := range e.seeds {
		e.seedSet.Add(u)
	}
	e.total = s.tallyOf(e.seeds)
	n := float64(s.Graph.Nodes())
	e.perNode = tally{e.total.spam / n, e.total.good / n}
	if e.total.spam > 0 {
		e.nodesPer.spam = n / e.total.spam
	}
	if e.total.good > 0 {
		e.nodesPer.good = n / e.total.good
		e.trustGain = (s.tallyOf(s.good).good + s.tallyOf(s.bad).good) / e.total.good
	}
	return e
}

// walk runs the walks of several sets of labels, which share their passes over the arcs.
// The first call also finds the two PageRanks.
func (s *scanner) walk(ctx context.Context, batch []*evidence) error {
	var problems []rank.Problem
	var targets []*[]float64
	add := func(wanted bool, target *[]float64, p rank.Problem) {
		if wanted {
			p.Damping = s.Damping
			problems, targets = append(problems, p), append(targets, target)
		}
	}
	forward, reverse, all := s.Graph, s.Graph.Reverse(), s.usesModel()
	add(s.pageRank == nil, &s.pageRank, rank.Problem{Graph: forward})
	add(s.pageRank == nil && all, &s.reversePageRank, rank.Problem{Graph: reverse})
	for _, e := range batch {
		trust, spam := len(s.good) > 0 && e.total.good > 0, len(s.bad) > 0 && e.total.spam > 0
		seeded := rank.Problem{Labels: e.shown, Confidence: s.Confidence}
		for _, w := range []struct {
			wanted  bool
			target  *[]float64
			reverse bool
			method  rank.Method
		}{
			{trust, &e.walks[trustWalk], false, rank.TrustRank},
			{trust, &e.spamMass, false, rank.SpamMass},
			{spam, &e.walks[antiTrustWalk], false, rank.AntiTrustRank},
			{trust && all, &e.walks[reverseTrustWalk], true, rank.TrustRank},
			{spam && all, &e.walks[forwardAntiTrustWalk], true, rank.AntiTrustRank},
		} {
			seeded.Graph, seeded.Method = forward, w.method
			if w.reverse {
				seeded.Graph = reverse
			}
			add(w.wanted, w.target, seeded)
		}
	}
	opts := rank.Options{Threads: s.Threads, Progress: s.Progress}
	if !s.Exact {
		opts.Tolerance = walkTolerance
	}
	results, err := rank.SolveAll(ctx, problems, opts)
	for i, result := range results {
		*targets[i] = result.Scores
		if result.Status != krylov.Converged {
			s.status = result.Status
		}
	}
	return err
}

// relative returns a walk's value at a node as a multiple of the average node's. It is 0
// for a walk that was not run.
func relative(walk []float64, u uint32) float64 {
	if walk == nil || walk[u] < 0 {
		return 0
	}
	return walk[u] * float64(len(walk))
}

// complete runs the methods that follow the walks.
func (e *evidence) complete(ctx context.Context, report func(string, int64, int64)) error {
	if err := e.cut(ctx, report); err != nil || !e.usesModel() {
		return err
	}
	e.names, e.categories = e.tallyNames(), e.tallyCategories()
	e.farmTallies = make([]tally, len(e.farms))
	for _, u := range e.seeds {
		if f := e.farmOf[u]; f >= 0 {
			e.farmTallies[f].add(e.Labels[u], e.confidence(u))
		}
	}
	meter := option.StartMeter(report, "counting labelled neighbours", 2)
	for side := range e.neighborhoods {
		rows, found := e.rows(side), mem.Make[neighborhood](e.Graph.Nodes())
		err := e.eachNode(ctx, rows.Offsets, func(u uint32) {
			if t := e.tallyShown(rows.Row(u)); t.weight() > 0 {
				share := 1 / float64(rows.Degree(u)+1)
				found[u] = neighborhood{float32(t.excess(e.prior)), float32(t.spam * share * e.nodesPer.spam), float32(t.good * share * e.nodesPer.good)}
			}
		})
		if err != nil {
			return err
		}
		e.neighborhoods[side] = found
		meter.Add(1)
	}
	return nil
}

func (e *evidence) cut(ctx context.Context, report func(string, int64, int64)) error {
	if len(e.seeds) == 0 {
		return nil
	}
	opts := mrf.Options{Threads: e.Threads, Progress: report}
	if !e.Exact {
		opts.Tolerance = cutTolerance
	}
	lambda, err := mrf.NormalizedLambda(ctx, e.Graph, e.shown, e.LambdaNorm, opts)
	if err != nil {
		return err
	}
	solved, err := mrf.Solve(ctx, mrf.Problem{Graph: e.Graph, Labels: e.shown, Confidence: e.Confidence, Lambda: lambda}, opts)
	e.mrfLow, e.mrfHigh = solved.Low, solved.High
	return err
}

// tallyShown adds up the labels that are shown among some nodes.
func (e *evidence) tallyShown(nodes []uint32) (t tally) {
	for _, v := range nodes {
		if e.seedSet.Has(v) {
			t.add(e.Labels[v], e.confidence(v))
		}
	}
	return t
}
