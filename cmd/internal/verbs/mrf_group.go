package verbs

import (
	"context"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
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
		p := cluster.MRFProblem{Problem: mrf.Problem{Lambda: v.lambda}, DegreePriors: v.degreePriors}
		if !v.Given("lambda") {
			p.LambdaNorm = v.lambdaNorm
		}
		if v.labels.Given() {
			read := func(names input.Named) error {
				labels, err := v.labels.Load(ctx, names)
				p.Labels, p.Confidence = labels.Value, labels.Confidence
				return err
			}
			if err := readInGroup(ctx, v.Job, g, read, &p.Labels, &p.Confidence); err != nil {
				return err
			}
		}
		part, err := v.reader.Part(ctx, g, path, false)
		if err != nil {
			return err
		}
		r, err := cluster.MRF(ctx, part, p, v.options())
		if err != nil {
			return err
		}
		v.describe(r.Result, r.Lambda, g.Nodes())
		return writeColumnsInGroup(ctx, v.Job, &v.table, g, v.columns(r.Result))
	})
}
