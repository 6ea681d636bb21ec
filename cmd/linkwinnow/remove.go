package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/removal"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// removeVerb is a run of the verb remove.
type removeVerb struct {
	*job.Job
	reader input.Reader
	labels input.Labels
	table  output.Table

	problem                            removal.Problem
	options                            removal.Options
	probabilities, column, covariances string
	missing                            *float64
}

func newRemove(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "remove GRAPH --probabilities FILE",
		Short: "Decide which nodes to remove, with a proof of how good the decision is",
		Long: `Remove takes each node's probability of being malicious, such as the table that
scan writes, and finds the removals with the least expected loss. The loss has
three terms, which --alpha weighs:

  A1  benign nodes removed
  A2  links between benign nodes lost
  A3  links from malicious to benign nodes left in place

The table lists the removed nodes. The summary gives the loss, a lower bound that
no decision can beat, and whether the two meet. Labels serve only to fit the
threshold of --method threshold.`,
		Example: `  linkwinnow remove examples/links.tsv --probabilities examples/probabilities.csv
  linkwinnow remove examples/links.tsv --probabilities examples/probabilities.csv --alpha 0.1,0.2,0.7 --max-remove 20`,
	}
	v := &removeVerb{Job: j}
	v.declare(cmd)
	v.labels.Declare(cmd, &v.reader)
	v.reader.Declare(cmd, j)
	v.table.Declare(cmd, j)
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *removeVerb) run(ctx context.Context, args []string) error {
	if err := v.check(); err != nil {
		return err
	}
	v.reader.Need = input.WithVectors(removal.Memory, 2) // the probabilities and the costs
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	if err := v.load(ctx, g); err != nil {
		return err
	}
	v.options.Threads, v.options.Progress = v.Threads, v.Progress
	r, err := removal.Solve(ctx, v.problem, v.options)
	if err != nil {
		return err
	}
	v.report(r)
	rows := par.Select(v.Threads, g.Nodes(), func(u uint32) bool { return r.Removed[u] })
	p := v.problem.Probabilities
	columns := []table.Column{table.Names("node", g.Names()), table.Floats("probability", p)}
	return v.table.Write(ctx, table.Table{Len: g.Nodes(), Rows: rows, Columns: columns}, p)
}

func (v *removeVerb) declare(cmd *cobra.Command) {
	flags := cmd.Flags()
	v.problem.Alpha = [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}
	flags.StringVar(&v.probabilities, "probabilities", "", "read node,probability lines, or a table of scan, from `FILE`")
	flags.StringVar(&v.column, "column", "", "take the probabilities from the column `NAME` (default probability or score)")
	flags.Var(cli.Optional(&v.missing, 0, 1), "missing", "give the probability `P` to nodes that have none (default refuse them)")
	flags.StringVar(&v.covariances, "covariances", "", "read from,to,covariance lines from `FILE` (default independent nodes)")
	flags.Var((*alphaFlag)(&v.problem.Alpha), "alpha", "weigh the three terms by `A1,A2,A3`, which add up to 1")
	cli.Choice(cmd, &v.problem.Loss, "loss", "count every lost benign link, or as the paper only those to kept nodes", removal.LinksLoss, removal.PaperLoss)
	flags.Var(cli.Optional(&v.problem.MaxRemove, 0, cli.Unbounded), "max-remove", "remove at most `K` nodes")
	cli.Choice(cmd, &v.options.Method, "method", "how to decide", removal.Exact, removal.MINT, removal.LESS, removal.Threshold)
	cli.Choice(cmd, &v.options.Solver, "solver", "how mint solves its relaxation", removal.Auto, removal.SDP, removal.Lanczos)
	flags.Var(cli.Optional(&v.options.Threshold, 0, 1), "threshold", "with --method threshold, remove above `P` (default fitted to the labels, or else 0.5)")
	flags.Var(cli.Optional(&v.options.CutLimit, 0, cli.Unbounded), "cut-limit",
		"with --method less, let at most the weight `W` leave the set (default that expected from malicious to benign nodes)")
}

func (v *removeVerb) check() error {
	if v.probabilities == "" {
		return cli.Usagef("--probabilities FILE is missing; the table that scan writes will do")
	}
	for _, only := range []struct {
		flag   string
		method removal.Method
	}{
		{"cut-limit", removal.LESS}, {"threshold", removal.Threshold},
		{"labels", removal.Threshold}, {"spam", removal.Threshold}, {"trusted", removal.Threshold},
	} {
		if v.Given(only.flag) && v.options.Method != only.method {
			return cli.Usagef("--%s goes only with --method %v", only.flag, only.method)
		}
	}
	if v.options.Solver != removal.Auto && v.options.Method != removal.MINT {
		return cli.Usagef("--solver goes only with --method mint")
	}
	if v.options.Threshold != nil && v.labels.Given() {
		return cli.Usagef("give either --threshold or labels to fit it to")
	}
	return nil
}

// load completes the problem and the options from the files that the flags name.
func (v *removeVerb) load(ctx context.Context, g *csr.Graph) error {
	values, err := v.reader.Values(ctx, g, v.probabilities, formats.Probabilities, v.column)
	if err != nil {
		return err
	}
	for _, u := range par.Select(v.Threads, g.Nodes(), func(u uint32) bool { return math.IsNaN(values.Value[u]) }) {
		if v.missing == nil {
			return fmt.Errorf("%s gives no probability to %s, such as %q; add them, or give them one with --missing P",
				v.probabilities, human.Plural(int64(g.Nodes())-values.Matched, "node"), g.Names().Name(u))
		}
		values.Value[u] = *v.missing
	}
	v.problem.Graph, v.problem.Probabilities = g, values.Value
	if v.covariances != "" {
		v.problem.Covariances, err = v.reader.Covariances(ctx, g, v.covariances)
		if err != nil {
			return err
		}
	}
	labels, err := v.labels.Load(ctx, g)
	if err != nil || labels.Value == nil {
		return err
	}
	threshold, err := removal.FitThreshold(ctx, values.Value, labels.Value, removal.Options{Threads: v.Threads})
	v.options.Threshold = &threshold
	v.Summary.Number("threshold", threshold)
	v.Digest.Fact("Fitted", "the threshold %s", human.Number(threshold))
	return err
}

func (v *removeVerb) report(r removal.Result) {
	expected := vec.Mass(v.Threads, v.problem.Probabilities)
	v.Summary.Count("removed", r.Count)
	v.Summary.Number("expected_malicious", expected)
	v.Summary.Number("loss", r.Loss)
	v.Summary.Numbers("terms", r.Terms[:])
	v.Summary.Number("lower_bound", r.LowerBound)
	v.Summary.Truth("optimal", r.Optimal)

	v.Digest.Fact("Found", "%s to remove; %s are expected to be malicious", human.Plural(r.Count, "node"), human.Number(expected))
	v.Digest.Fact("Loss", "%s, from %s benign nodes removed, %s benign links lost and %s harmful links left",
		human.Number(r.Loss), human.Number(r.Terms[0]), human.Number(r.Terms[1]), human.Number(r.Terms[2]))
	switch {
	case r.Optimal:
		v.Digest.Fact("Proof", "no decision has a smaller loss")
	case r.LowerBound > 0:
		v.Digest.Fact("Proof", "no decision has a loss under %s, which is %.2g%% less", human.Number(r.LowerBound), 100*(1-r.LowerBound/r.Loss))
	case v.options.Method != removal.Exact:
		v.Digest.Fact("Proof", "none; --method exact looks for one")
	}

	if float64(r.Count) > 2*expected+3*math.Sqrt(expected) {
		advice := "raise the first two weights of --alpha, or set --max-remove"
		switch {
		case v.options.Method == removal.Threshold:
			advice = "raise --threshold, or set --max-remove"
		case v.options.Method == removal.LESS:
			advice = "set --max-remove"
		case v.problem.Loss == removal.PaperLoss:
			advice = "--loss paper charges nothing for a link between two removed nodes; try --loss links"
		}
		v.Warn("this removes %s, far more than the %s expected to be malicious; %s", human.Plural(r.Count, "node"), human.Number(expected), advice)
	}
	if r.Status != krylov.Converged {
		v.NotConverged("the solver of %v ended with the status %q; the loss and the bound are still true", v.options.Method, r.Status)
	}
}

// alphaFlag is three weights, each a number or a fraction such as 1/3.
type alphaFlag [3]float64

func (*alphaFlag) Type() string { return "A1,A2,A3" }

func (a *alphaFlag) String() string {
	return strings.ReplaceAll(fmt.Sprintf("%v,%v,%v", a[0], a[1], a[2]), fmt.Sprint(1.0/3), "1/3")
}

func (a *alphaFlag) Set(text string) error {
	parts := strings.Split(text, ",")
	if len(parts) != len(a) {
		return errors.New("give three numbers, such as 0.1,0.2,0.7 or 1/3,1/3,1/3")
	}
	for i, part := range parts {
		top, bottom, _ := strings.Cut(strings.TrimSpace(part)+"/1", "/")
		x, err1 := strconv.ParseFloat(top, 64)
		y, err2 := strconv.ParseFloat(strings.TrimSuffix(bottom, "/1"), 64)
		a[i] = x / y
		if err1 != nil || err2 != nil || !(a[i] >= 0) {
			return fmt.Errorf("%q is not a number of 0 or more", part)
		}
	}
	if sum := a[0] + a[1] + a[2]; !(sum >= 0.999 && sum <= 1.001) {
		return fmt.Errorf("the weights add up to %.6g; make that 1", sum)
	}
	return nil
}
