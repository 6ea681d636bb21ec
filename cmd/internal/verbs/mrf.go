package verbs

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// mrfVerb is a run of the verb mrf.
type mrfVerb struct {
	*job.Job
	reader input.Reader
	labels input.Labels
	table  output.Table

	degreePriors, lambda, lambdaNorm float64
	tolerance                        float64
	only                             mrf.Minimizer
	check                            bool
}

func newMRF(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "mrf GRAPH",
		Short: "Spread labels by the rule that good nodes rarely link to bad ones",
		Long: `Mrf solves a Markov random field. It gives each node a score from 0 (good) to 1
(bad), so as to minimise

  lambda * sum of (score - label)^2  +  sum of weight * max(to - from, 0)

The first sum is over the labelled nodes. The second is over the links, where from
and to are the scores of a link's ends.

Many solutions can be equally good, so the table has each node's least optimal
score, low, and its greatest, high. A wide interval means unknown, not spam. The
scores are exact unless you give --tol, which several processes under mpirun need.`,
		Example: `  linkwinnow mrf examples/links.tsv --labels examples/labels.csv --top 5 --check
  linkwinnow mrf examples/links.tsv --labels examples/labels.csv --top 5 --tol 0.01
  linkwinnow mrf examples/links.tsv --degree-priors 0.1 --lambda-norm 2 --minimizer high -o mrf.tsv`,
	}
	v := &mrfVerb{Job: j, lambdaNorm: 1}
	flags := cmd.Flags()
	v.labels.Declare(cmd, &v.reader)
	flags.Var(cli.Within(&v.degreePriors, 0, 0.5), "degree-priors",
		"without labels, label as bad the share `P` of the nodes with the highest out-degree minus in-degree, and as good that with the lowest")
	flags.Var(cli.Within(&v.lambda, 0, cli.Unbounded), "lambda", "weigh each label by `L`, in place of --lambda-norm")
	flags.Var(cli.Within(&v.lambdaNorm, 0, cli.Unbounded), "lambda-norm", "choose lambda so that all labels together weigh `L` times as much as all links")
	cli.Choice(cmd, &v.only, "minimizer", "which scores to compute and write", mrf.Both, mrf.Low, mrf.High)
	flags.Var(cli.Within(&v.tolerance, 0, 1), "tol", "let each score be up to `X` from the exact one, which is faster on large graphs")
	flags.BoolVar(&v.check, "check", false, "verify the optimum, or the tolerance, with separate code, at 16 more bytes per arc")
	cli.Exclusive(cmd, "lambda", "lambda-norm")
	v.reader.Declare(cmd, j)
	v.table.Declare(cmd, j)
	cmd.RunE = j.Run(v.run)
	return cmd
}

// mrfNeed returns the memory that the cut adds to its graph.
func mrfNeed(opts mrf.Options) input.Need {
	return func(nodes, arcs int64, weighted bool) int64 { return mrf.Memory(nodes, arcs, weighted, opts) }
}

func (v *mrfVerb) run(ctx context.Context, args []string) error {
	if v.labels.Given() == v.Given("degree-priors") {
		return cli.Usagef("give either labels (--labels, --trusted, --spam) or --degree-priors, such as 0.1")
	}
	if v.Group != nil {
		return v.mrfInGroup(ctx, args[0])
	}
	v.reader.Need = mrfNeed(v.options())
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	p, err := v.problem(ctx, g)
	if err != nil {
		return err
	}
	r, err := mrf.Solve(ctx, p, v.options())
	if err != nil {
		return err
	}
	v.describe(r, p.Lambda, g.Nodes())
	if !r.Optimal && r.Tolerance == 0 {
		v.NotConverged("the relative duality gap is %.1e, as the weights span too many digits; narrow their range", r.Gap)
	} else if v.check {
		if err := mrf.Check(ctx, p, r); err != nil {
			return fmt.Errorf("the result failed its check: %w", err)
		}
		claim := "the optimum"
		if r.Tolerance > 0 {
			claim = "that bound"
		}
		v.Digest.Fact("Checked", "separate code confirms %s", claim)
	}
	columns := v.columns(r)
	return v.table.Write(ctx, tableOf(g.Names(), columns), columns[0].values)
}

func (v *mrfVerb) options() mrf.Options {
	return mrf.Options{Only: v.only, Flow: v.check, Tolerance: v.tolerance, Threads: v.Threads, Progress: v.Progress}
}

func (v *mrfVerb) describe(r mrf.Result, lambda float64, nodes int) {
	if lambda == 0 && nodes > 0 {
		v.Warn("no label has any weight, so every score from 0 to 1 is equally good")
	}
	v.Summary.Number("lambda", lambda)
	v.Summary.Number("objective", r.Objective)
	v.Summary.Number("gap", r.Gap)
	v.Summary.Number("tolerance", r.Tolerance)
	v.Summary.Count("levels", r.Levels)
	v.Digest.Fact("Solved", "objective %.10g with lambda %.4g, a relative duality gap of %.1e, and %s",
		r.Objective, lambda, r.Gap, human.Plural(r.Levels, "distinct score"))
	if r.Tolerance > 0 {
		v.Digest.Fact("Error", "every score is within %g of the exact one", r.Tolerance)
	}
}

// columns returns the scores that were asked for.
func (v *mrfVerb) columns(r mrf.Result) (columns []nodeColumn) {
	if v.only != mrf.High {
		columns = append(columns, nodeColumn{"low", r.Low})
	}
	if v.only != mrf.Low {
		columns = append(columns, nodeColumn{"high", r.High})
	}
	return columns
}

func (v *mrfVerb) problem(ctx context.Context, g *csr.Graph) (mrf.Problem, error) {
	labels, err := v.labels.Load(ctx, g)
	if v.Given("degree-priors") {
		labels.Value, err = mrf.DegreePriors(ctx, g, v.degreePriors, mrf.Options{Threads: v.Threads})
	}
	p := mrf.Problem{Graph: g, Labels: labels.Value, Confidence: labels.Confidence, Lambda: v.lambda}
	if err == nil && !v.Given("lambda") {
		p.Lambda, err = mrf.NormalizedLambda(ctx, g, p.Labels, v.lambdaNorm, mrf.Options{Threads: v.Threads})
	}
	return p, err
}
