package detect

import (
	"cmp"
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// bytesPerNode is what a scan holds beside the graph and the working memory of its methods.
const bytesPerNode = 112

// scanner holds what all the passes of one scan share. It works on a shard, which is the
// whole graph unless several processes scan together. A node has its local number, unless
// it is said to be one of the whole graph.
type scanner struct {
	Options
	shard *shard.Shard
	labelling
	status krylov.Status
	// saved is nil without checkpoints.
	saved *checkpoint.Folder

	// The rest needs no labels, and is computed once.
	pageRank, reversePageRank []float64
	structures
	profiles []profile
	naming   naming
	features features
}

// Scan scores every node. The same problem and options give the same result. If memory is
// short, the walks take a slower way, and their last digits differ.
func Scan(ctx context.Context, p Problem, opts Options) (Result, error) {
	source := shard.SourceOf[farm.Farm](ctx)
	r, err := scan(ctx, p, opts, source)
	if err != nil || source == nil || source.Outline.Alone() {
		return r, err
	}
	r.evidence, r.heldOut = nil, heldOut{}
	return gatherResult(source.Outline, &r)
}

// scan returns the result for the own nodes. The source is nil if the problem has the graph.
func scan(ctx context.Context, p Problem, opts Options, source *shard.Source[farm.Farm]) (Result, error) {
	s, err := newScanner(p, opts, source)
	if err != nil {
		return Result{}, err
	}
	if err := s.load(ctx, p, source); err != nil {
		return Result{}, err
	}
	folds, err := s.dealFolds()
	if err != nil {
		return Result{}, err
	}
	e, examples, err := s.gatherAll(ctx, folds)
	if err != nil {
		return Result{}, err
	}
	r := Result{
		Status:   s.status,
		PageRank: s.pageRank, TrustRank: e.walks[trustWalk], AntiTrustRank: e.walks[antiTrustWalk],
		SpamMass: e.spamMass, MRFLow: e.mrfLow, MRFHigh: e.mrfHigh,
		Farms: s.lists.Farms, Groups: s.lists.Groups, Blocks: s.lists.Blocks,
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

// newScanner checks the problem and the options, and takes the labels. It needs no arcs.
func newScanner(p Problem, opts Options, source *shard.Source[farm.Farm]) (*scanner, error) {
	s := &scanner{Options: opts, status: krylov.Converged}
	var names *csr.Names
	switch {
	case source != nil:
		s.shard, names = source.Outline, csr.SequentialNames(0, source.Outline.Nodes)
	case p.Graph != nil:
		s.shard, names = shard.Whole(p.Graph), p.Graph.Names()
	default:
		return nil, option.ErrNoGraph
	}
	if err := cmp.Or(p.validate(names), opts.validate()); err != nil {
		return nil, err
	}
	if err := mem.Check("the scan", int64(bytesPerNode+featureBytes*len(p.Features))*int64(s.shard.Own)); err != nil {
		return nil, err
	}
	if err := s.takeLabels(p); err != nil {
		return nil, err
	}
	if s.Model != nil && s.shard.Group.Leads() {
		if err := s.Model.suits(s, p); err != nil {
			return nil, err
		}
	}
	if err := s.shareModel(); err != nil {
		return nil, err
	}
	if s.Model != nil {
		s.Damping, s.LambdaNorm = &s.Model.damping, s.Model.lambdaNorm
	}
	s.Damping, s.LambdaNorm = cmp.Or(s.Damping, new(option.DefaultDamping)), cmp.Or(s.LambdaNorm, 1)
	return s, s.refuseSpread()
}

// load gets the arcs, if the problem did not have them, and takes what the problem says of
// the nodes.
func (s *scanner) load(ctx context.Context, p Problem, source *shard.Source[farm.Farm]) (err error) {
	if source != nil {
		// The search for farms arranges the arcs in its own way, so it goes first.
		if !s.shard.Alone() {
			s.lists.Farms, err = source.Farms(ctx)
		}
		if err != nil {
			return err
		}
		s.shard, err = source.Load(ctx)
		if err != nil {
			return err
		}
	}
	s.localizeLabels()
	if err := s.openCheckpoints(p.Domains); err != nil {
		return err
	}
	if err := s.takeNames(p); err != nil || !s.usesModel() {
		return err
	}
	return s.encodeFeatures(ctx, p)
}

// usesModel reports whether a model makes the scores, and not the rule.
func (s *scanner) usesModel() bool {
	return s.Model != nil || max(len(s.good), len(s.bad)) >= MinLabels && s.unlabelled() >= MinLabels ||
		min(len(s.good), len(s.bad)) >= MinLabels
}

// eachNode calls do for every own node, in parallel tasks of about as many of its arcs on one side.
func (s *scanner) eachNode(ctx context.Context, side int, do func(u uint32)) error {
	bounds := par.Rows(s.rows(side).Offsets[:s.shard.Own+1])
	return par.Run(ctx, s.Threads, len(bounds)-1, func(_, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			do(u)
		}
	})
}
