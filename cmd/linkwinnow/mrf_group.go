package main

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// mrfInGroup is mrf on several processes.
func (v *mrfVerb) mrfInGroup(ctx context.Context, path string) error {
	switch {
	case v.tolerance == 0:
		return cli.Usagef("the exact mrf does not work on several processes; give --tol, such as 0.01")
	case v.check:
		return cli.Usagef("--check does not work on several processes, as it needs the flow on all arcs; the summary's gap still bounds the objective")
	}
	return v.reader.InGroup(path, func(g *cluster.Graph) error {
		p, err := v.shareProblem(ctx, g)
		if err != nil {
			return err
		}
		opts := cluster.MRFOptions{Options: v.options(), Load: v.reader.LoadOptions(), DegreePriors: v.degreePriors}
		if !v.Given("lambda") {
			opts.LambdaNorm = v.lambdaNorm
		}
		stopLoading := v.Loading.Start()
		opts.Loaded = func(arcs, selfLoops int64) {
			stopLoading()
			v.reader.DescribeParts(path, g.Nodes(), arcs, selfLoops)
		}
		r, err := cluster.MRF(ctx, g, p, opts)
		if err != nil {
			return err
		}
		v.describe(r.Result, r.Lambda, g.Nodes())
		return writeColumnsInGroup(ctx, v.Job, &v.table, g, v.columns(r.Result))
	})
}

// shareProblem has the leader read the labels. To match them it needs the names of all
// nodes, so this comes before any arc is loaded.
func (v *mrfVerb) shareProblem(ctx context.Context, g *cluster.Graph) (p mrf.Problem, err error) {
	defer v.Loading.Start()()
	p.Lambda = v.lambda
	if !v.labels.Given() {
		return p, nil
	}
	defer mem.Dropped(8 * int64(g.Nodes()))
	if v.Group.Leads() {
		names, err := g.Names(ctx, 0, uint32(g.Nodes()), v.CSROptions())
		if err != nil {
			return p, err
		}
		labels, err := v.labels.Load(ctx, namesOnly{names})
		if err != nil {
			return p, err
		}
		p.Labels, p.Confidence = labels.Value, labels.Confidence
	}
	p.Labels, err = g.Scatter(p.Labels)
	if err == nil {
		p.Confidence, err = g.Scatter(p.Confidence)
	}
	return p, err
}
