package main

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/removal"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

func init() { register(groupDetect, removeVerb) }

// removeFlags are the settings of the remove verb.
type removeFlags struct {
	problem                            removal.Problem
	opts                               removal.Options
	probabilities, column, covariances string
	missing                            *float64
}

func removeVerb(j *job) *cobra.Command {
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
	var f removeFlags
	f.declare(cmd)
	j.readsLabels(cmd)
	j.readsGraph(cmd)
	j.writesTable(cmd)
	cmd.RunE = j.run(func(ctx context.Context, args []string) error {
		if err := f.check(j); err != nil {
			return err
		}
		g, err := j.loadGraph(ctx, args[0])
		if err != nil {
			return err
		}
		if err := f.load(ctx, j, g); err != nil {
			return err
		}
		f.opts.Threads, f.opts.Progress = j.threads, j.progress
		r, err := removal.Solve(ctx, f.problem, f.opts)
		if err != nil {
			return err
		}
		f.report(j, r)
		rows := par.Select(j.threads, g.Nodes(), func(u uint32) bool { return r.Removed[u] })
		p := f.problem.Probabilities
		columns := []table.Column{table.Names("node", g.Names()), table.Floats("probability", p)}
		return j.writeTable(ctx, table.Table{Len: g.Nodes(), Rows: rows, Columns: columns}, p)
	})
	return cmd
}

func (f *removeFlags) declare(cmd *cobra.Command) {
	flags := cmd.Flags()
	f.problem.Alpha = [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}
	flags.StringVar(&f.probabilities, "probabilities", "", "read node,probability lines, or a table of scan, from `FILE`")
	flags.StringVar(&f.column, "column", "", "take the probabilities from the column `NAME` (default probability or score)")
	flags.Var(optional(&f.missing, 0, 1), "missing", "give the probability `P` to nodes that have none (default refuse them)")
	flags.StringVar(&f.covariances, "covariances", "", "read from,to,covariance lines from `FILE` (default independent nodes)")
	flags.Var((*alphaFlag)(&f.problem.Alpha), "alpha", "weigh the three terms by `A1,A2,A3`, which add up to 1")
	choiceFlag(cmd, &f.problem.Loss, "loss", "count every lost benign link, or as the paper only those to kept nodes", removal.LinksLoss, removal.PaperLoss)
	flags.Var(optional(&f.problem.MaxRemove, 0, unbounded), "max-remove", "remove at most `K` nodes")
	choiceFlag(cmd, &f.opts.Method, "method", "how to decide", removal.Exact, removal.MINT, removal.LESS, removal.Threshold)
	choiceFlag(cmd, &f.opts.Solver, "solver", "how mint solves its relaxation", removal.Auto, removal.SDP, removal.Lanczos)
	flags.Var(optional(&f.opts.Threshold, 0, 1), "threshold", "with --method threshold, remove above `P` (default fitted to the labels, or else 0.5)")
	flags.Var(optional(&f.opts.CutLimit, 0, unbounded), "cut-limit",
		"with --method less, let at most the weight `W` leave the set (default that expected from malicious to benign nodes)")
}

func (f *removeFlags) check(j *job) error {
	if f.probabilities == "" {
		return usagef("--probabilities FILE is missing; the table that scan writes will do")
	}
	for _, only := range []struct {
		flag   string
		method removal.Method
	}{
		{"cut-limit", removal.LESS}, {"threshold", removal.Threshold},
		{"labels", removal.Threshold}, {"spam", removal.Threshold}, {"trusted", removal.Threshold},
	} {
		if j.given(only.flag) && f.opts.Method != only.method {
			return usagef("--%s goes only with --method %v", only.flag, only.method)
		}
	}
	if f.opts.Solver != removal.Auto && f.opts.Method != removal.MINT {
		return usagef("--solver goes only with --method mint")
	}
	if f.opts.Threshold != nil && j.labels.given() {
		return usagef("give either --threshold or labels to fit it to")
	}
	return nil
}

// load completes the problem and the options from the files that the flags name.
func (f *removeFlags) load(ctx context.Context, j *job, g *csr.Graph) error {
	values, err := j.loadValues(ctx, g, f.probabilities, formats.Probabilities, f.column)
	if err != nil {
		return err
	}
	for _, u := range par.Select(j.threads, g.Nodes(), func(u uint32) bool { return math.IsNaN(values.Value[u]) }) {
		if f.missing == nil {
			return fmt.Errorf("%s gives no probability to %s, such as %q; add them, or give them one with --missing P",
				f.probabilities, human.Plural(int64(g.Nodes())-values.Matched, "node"), g.Names().Name(u))
		}
		values.Value[u] = *f.missing
	}
	f.problem.Graph, f.problem.Probabilities = g, values.Value
	if f.covariances != "" {
		f.problem.Covariances, err = j.loadCovariances(ctx, g, f.covariances)
		if err != nil {
			return err
		}
	}
	labels, err := j.loadLabels(ctx, g)
	if err != nil || labels.Value == nil {
		return err
	}
	threshold, err := removal.FitThreshold(ctx, values.Value, labels.Value, removal.Options{Threads: j.threads})
	f.opts.Threshold = &threshold
	j.summary.number("threshold", threshold)
	j.digest.Fact("Fitted", "the threshold %s", human.Number(threshold))
	return err
}

func (f *removeFlags) report(j *job, r removal.Result) {
	expected := vec.Mass(j.threads, f.problem.Probabilities)
	j.summary.count("removed", r.Count)
	j.summary.number("expected_malicious", expected)
	j.summary.number("loss", r.Loss)
	j.summary.numbers("terms", r.Terms[:])
	j.summary.number("lower_bound", r.LowerBound)
	j.summary.truth("optimal", r.Optimal)

	j.digest.Fact("Found", "%s to remove; %s are expected to be malicious", human.Plural(r.Count, "node"), human.Number(expected))
	j.digest.Fact("Loss", "%s, from %s benign nodes removed, %s benign links lost and %s harmful links left",
		human.Number(r.Loss), human.Number(r.Terms[0]), human.Number(r.Terms[1]), human.Number(r.Terms[2]))
	switch {
	case r.Optimal:
		j.digest.Fact("Proof", "no decision has a smaller loss")
	case r.LowerBound > 0:
		j.digest.Fact("Proof", "no decision has a loss under %s, which is %.2g%% less", human.Number(r.LowerBound), 100*(1-r.LowerBound/r.Loss))
	case f.opts.Method != removal.Exact:
		j.digest.Fact("Proof", "none; --method exact looks for one")
	}

	if float64(r.Count) > 2*expected+3*math.Sqrt(expected) {
		advice := "raise the first two weights of --alpha, or set --max-remove"
		switch {
		case f.opts.Method == removal.Threshold:
			advice = "raise --threshold, or set --max-remove"
		case f.opts.Method == removal.LESS:
			advice = "set --max-remove"
		case f.problem.Loss == removal.PaperLoss:
			advice = "--loss paper charges nothing for a link between two removed nodes; try --loss links"
		}
		j.warn("this removes %s, far more than the %s expected to be malicious; %s", human.Plural(r.Count, "node"), human.Number(expected), advice)
	}
	if r.Status != krylov.Converged {
		j.notConverged("the solver of %v ended with the status %q; the loss and the bound are still true", f.opts.Method, r.Status)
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
