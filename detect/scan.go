package detect

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/leak"
	"github.com/linkwinnow/linkwinnow/detect/internal/scan"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Scan scores every node. The same problem and options give the same result, unless memory is
// short or the scan resumes from checkpoints. The walks' last digits may then differ.
func Scan(ctx context.Context, p Problem, opts Options) (Result, error) {
	if p.Graph == nil {
		return Result{}, option.ErrNoGraph
	}
	if err := p.validate(p.Graph.Names(), opts.Threads); err != nil {
		return Result{}, err
	}
	if err := p.seekDomains(ctx, csr.Options{Threads: opts.Threads}); err != nil {
		return Result{}, err
	}
	return run(ctx, shard.Whole(p.Graph), p, opts)
}

// ScanShard is Scan on one process's share of a graph. Programs reach it through cluster.Scan,
// which says what each process gives and gets.
func ScanShard(ctx context.Context, s *shard.Shard, p Problem, opts Options) (Result, error) {
	if err := p.validate(csr.SequentialNames(0, s.Nodes), opts.Threads); err != nil {
		return Result{}, err
	}
	r, err := run(ctx, s, p, opts)
	if err != nil || s.Alone() {
		return r, err
	}
	r.outcome, r.graph, r.features = nil, nil, nil
	return r.gather(s.WithoutArcs())
}

// Memory returns the least that a scan takes beside its graph, in bytes. With more room it
// chooses faster solvers.
func Memory(nodes, arcs int64, weighted bool, features int) int64 {
	return backend.Memory(nodes, arcs, weighted, features)
}

// run returns the result for the shard's own nodes.
func run(ctx context.Context, s *shard.Shard, p Problem, opts Options) (Result, error) {
	settings, err := opts.settings()
	if err != nil {
		return Result{}, err
	}
	orientation, err := scan.OrientationOf(s, p.Reversed)
	if err == nil && opts.Model != nil && s.Group.Leads() {
		err = opts.Model.fitted.Orientation.Admit(orientation)
	}
	if err != nil {
		return Result{}, err
	}
	scanOpts := scan.Options{BaseRate: opts.BaseRate, Folds: opts.Folds, Seed: opts.Seed, Checkpoints: opts.Checkpoints}
	if opts.Model != nil {
		scanOpts.Model, settings.InNodeOrder = opts.Model.fitted, opts.Model.fitted.SearchesInNodeOrder()
	}
	labels, spared := p.listLabels(opts.Threads)
	// The lists replace these slices, so the garbage collector may free them unless the caller holds them.
	p.Labels, p.Confidence, p.Entries = nil, nil, nil
	leaking, honest, err := leak.Find(ctx, p.Features, labels, opts.Threads)
	if err != nil {
		return Result{}, err
	}
	if opts.Model == nil { // a saved model needs all its features
		p.Features = honest
	}
	known := scan.Problem{Labels: labels, Domains: p.Domains, Suffixes: p.Suffixes, SoughtDomains: p.soughtDomains, Features: p.Features}
	o, err := scan.Run(ctx, backend.New(s, settings), known, scanOpts)
	if err != nil {
		return Result{}, err
	}
	m := o.Methods
	r := Result{
		Scores: o.Values, Reasons: mem.Make[Reason](len(o.Reasons)), Extrapolated: o.Extrapolated,
		Validation: o.Validation, Recovery: o.Recovery, Verdict: o.Verdict, VerdictIsSaved: o.VerdictIsSaved, Status: m.Status,
		PageRank: m.PageRank(), TrustRank: m.TrustRank(), AntiTrustRank: m.AntiTrustRank(), SpamMass: m.SpamMass(), MRFLow: m.Cut.Low, MRFHigh: m.Cut.High,
		Farms: m.Lists.Farms, Groups: m.Lists.Groups, Blocks: m.Lists.Blocks, FarmOf: m.FarmOf, GroupOf: m.GroupOf, BlockOf: m.BlockOf,
		Good: o.Labels.Good, Bad: o.Labels.Bad, Spared: spared,
		outcome: o, graph: s.Graph, cited: o.Cited, threads: opts.Threads,
	}
	par.Copy(opts.Threads, mem.Bytes(r.Reasons), mem.Bytes(o.Reasons))
	o.Reasons = nil
	for _, tested := range o.Tested {
		r.HeldOut = append(r.HeldOut, HeldOutScore(tested))
	}
	if s.Alone() {
		r.domains, r.features = newDomainLabels(o.Labels, p.Domains), honest
	}
	if o.Model != nil {
		r.Model, r.Probability = &Model{o.Model}, o.Model.Training.Probability
		r.LeakingFeatures = leaking
		if opts.Model == nil {
			o.Model.Orientation = orientation
		}
	}
	return r, nil
}

// gather returns to the leader the result for all nodes, given each process's for its own. It
// frees each array once that is sent, so nothing else may hold them.
func (r *Result) gather(s *shard.Shard) (_ Result, err error) {
	mem.Dropped(Memory(int64(s.Own), 0, false, 0))
	for _, values := range []*[]float64{&r.Scores, &r.PageRank, &r.TrustRank, &r.AntiTrustRank, &r.SpamMass, &r.MRFLow, &r.MRFHigh} {
		*values, _ = shard.Gather(s, *values)
		mem.Dropped(8 * int64(s.Own))
	}
	r.Reasons, _ = shard.Gather(s, r.Reasons)
	r.Extrapolated, _ = shard.Gather(s, r.Extrapolated)
	r.cited, _ = shard.Gather(s, r.cited)
	r.GroupOf, _ = shard.Gather(s, r.GroupOf)
	r.BlockOf, _ = shard.Gather(s, r.BlockOf)
	r.FarmOf, err = shard.Gather(s, r.FarmOf)
	if err != nil || !s.Group.Leads() {
		return Result{}, err
	}
	return *r, nil
}
