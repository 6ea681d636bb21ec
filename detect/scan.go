package detect

import (
	"cmp"
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// bytesPerNode is what a scan holds beside the working memory of the walks and the cut.
const bytesPerNode = 160

// scanner holds what all the passes of one scan share.
type scanner struct {
	Problem
	Options
	good, bad, spared []uint32
	prior             float64 // the mean label
	status            krylov.Status

	// The rest needs no labels, and is computed once.
	pageRank, reversePageRank []float64
	structures
	profiles []profile
	naming   naming
	features features
}

// structures are the sets of nodes that link as spam does, and each node's index in
// each list, or -1.
type structures struct {
	farms                    []farm.Farm
	groups                   []farm.Group
	blocks                   []farm.Block
	farmOf, groupOf, blockOf []int32
}

// Scan scores every node. The same problem and options give the same result.
func Scan(ctx context.Context, p Problem, opts Options) (Result, error) {
	s, err := newScanner(p, opts)
	if err != nil {
		return Result{}, err
	}
	folds := s.dealFolds()
	e, examples, err := s.gatherAll(ctx, folds)
	if err != nil {
		return Result{}, err
	}
	r := Result{
		Status:   s.status,
		PageRank: s.pageRank, TrustRank: e.walks[trustWalk], AntiTrustRank: e.walks[antiTrustWalk],
		SpamMass: e.spamMass, MRFLow: e.mrfLow, MRFHigh: e.mrfHigh,
		Farms: s.farms, Groups: s.groups, Blocks: s.blocks,
		FarmOf: s.farmOf, GroupOf: s.groupOf, BlockOf: s.blockOf,
		Good: s.good, Bad: s.bad, Spared: s.spared,
		evidence: e,
	}
	switch {
	case s.Model != nil:
		r.Model = s.Model.atBaseRate(s.BaseRate)
	case folds != nil:
		if err := s.learn(ctx, &r, examples, len(folds)); err != nil {
			return Result{}, err
		}
	}
	r.Probability = r.Model != nil && r.Model.training.Probability
	if err := r.scoreAll(ctx); err != nil {
		return Result{}, err
	}
	return r, nil
}

func newScanner(p Problem, opts Options) (*scanner, error) {
	if err := cmp.Or(p.validate(), opts.validate()); err != nil {
		return nil, err
	}
	if err := mem.Check("the scan", int64(bytesPerNode+featureBytes*len(p.Features))*int64(p.Graph.Nodes())); err != nil {
		return nil, err
	}
	s := &scanner{Problem: p, Options: opts, status: krylov.Converged}
	s.takeLabels()
	if s.Model != nil {
		if err := s.Model.suits(s); err != nil {
			return nil, err
		}
		s.Damping, s.LambdaNorm = &s.Model.damping, s.Model.lambdaNorm
	}
	s.Damping, s.LambdaNorm = cmp.Or(s.Damping, new(option.DefaultDamping)), cmp.Or(s.LambdaNorm, 1)
	return s, nil
}

// takeLabels copies the labels, so that the caller may reuse its slices, and erases
// those that take no side, which no fold would hide.
func (s *scanner) takeLabels() {
	given := s.Problem
	if given.Labels == nil {
		return
	}
	s.spared = par.Select(s.Threads, len(given.Labels), func(u uint32) bool { return given.Labels[u] < 0.5 && given.class(u) == 0 })
	s.Labels, s.Confidence = mem.Make[float64](len(given.Labels)), slices.Clone(given.Confidence)
	par.Blocks(s.Threads, len(s.Labels), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			s.Labels[u] = given.Labels[u]
			if given.class(uint32(u)) == 0 {
				s.Labels[u] = math.NaN()
			}
		}
	})
	s.good, s.bad = holdout.Classes(s.Labels, s.Confidence)
	if all := s.tallyOf(slices.Concat(s.good, s.bad)); all.weight() > 0 {
		s.prior = all.spam / all.weight()
	}
}

// usesModel reports whether a model makes the scores, and not the rule.
func (s *scanner) usesModel() bool {
	return s.Model != nil || max(len(s.good), len(s.bad)) >= MinLabels && len(s.good)+len(s.bad)+MinLabels <= s.Graph.Nodes() ||
		min(len(s.good), len(s.bad)) >= MinLabels
}

// describe computes all that needs no labels, once PageRank is known.
func (s *scanner) describe(ctx context.Context) error {
	if err := s.findStructures(ctx); err != nil || !s.usesModel() {
		return err
	}
	s.naming = newNaming(s.Problem)
	var err error
	s.profiles, err = s.profileNodes(ctx)
	if err != nil {
		return err
	}
	s.features, err = s.encodeFeatures(ctx)
	return err
}

func (s *scanner) findStructures(ctx context.Context) error {
	n := s.Graph.Nodes()
	closed, err := farm.Solve(ctx, farm.Problem{Graph: s.Graph}, farm.Options{SkipStationary: true, Threads: s.Threads, Progress: s.Progress})
	if err != nil {
		return err
	}
	p := farm.SearchProblem{Graph: s.Graph, PageRank: s.pageRank, Damping: s.Damping, Domains: s.Domains}
	opts := farm.SearchOptions{Threads: s.Threads, Progress: s.Progress}
	leaky, err := farm.FindGroups(ctx, p, opts)
	if err != nil {
		return err
	}
	dense, err := farm.FindBlocks(ctx, p, opts)
	if err != nil {
		return err
	}
	s.structures = structures{
		farms: closed.Farms, farmOf: closed.Membership(n),
		groups: leaky.Groups, groupOf: leaky.Membership(n),
		blocks: dense.Blocks, blockOf: dense.Membership(n),
	}
	return nil
}

// suspicion returns how unusual a node's leaky farm and its dense block are, or 0.
func (s *structures) suspicion(u uint32) (group, block float64) {
	if i := s.groupOf[u]; i >= 0 {
		group = s.groups[i].Suspicion
	}
	if i := s.blockOf[u]; i >= 0 {
		block = s.blocks[i].Suspicion
	}
	return group, block
}

// eachNode calls do for every node, in parallel tasks of about as many of the rows' arcs.
func (s *scanner) eachNode(ctx context.Context, offsets []int64, do func(u uint32)) error {
	bounds := par.Rows(offsets)
	return par.Run(ctx, s.Threads, len(bounds)-1, func(_, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			do(u)
		}
	})
}
