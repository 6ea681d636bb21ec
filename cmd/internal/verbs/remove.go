package verbs

import (
	"context"
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/removal"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// evenOdds is the probability from which a node is at least as likely malicious as not.
const evenOdds = 0.5

// removeVerb is a run of the verb remove.
type removeVerb struct {
	*job.Job
	reader input.Reader
	labels input.Labels
	table  output.Table

	problem                            removal.Problem
	options                            removal.Options
	probabilities, column, covariances string
	missing, minProbability            *float64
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

By default a node that is more likely benign than not is never removed.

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
	if v.minProbability != nil {
		v.problem.MinProbability = *v.minProbability
	} else if v.options.Method == removal.Exact { // the others are the paper's, and stay as it has them
		v.problem.MinProbability = evenOdds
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
	if v.WantsDigest() {
		none, err := removal.Evaluate(ctx, v.problem, make([]bool, g.Nodes()), v.options)
		if err != nil {
			return err
		}
		v.digestDecision(r)
		v.digestGain(r, none)
	}
	rows := par.Select(v.Threads, g.Nodes(), func(u uint32) bool { return r.Removed[u] })
	p := v.problem.Probabilities
	columns := []table.Column{table.Names("node", g.Names()), table.Floats("probability", p)}
	if err := v.table.Write(ctx, table.Table{Len: g.Nodes(), Rows: rows, Columns: columns}, p); err != nil {
		return err
	}
	v.suggest(args[0], r)
	return nil
}

func (v *removeVerb) declare(cmd *cobra.Command) {
	flags := cmd.Flags()
	v.problem.Alpha = [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}
	flags.StringVar(&v.probabilities, "probabilities", "", "read node,probability lines, or a table of scan, from `FILE`")
	flags.StringVar(&v.column, "column", "", "take the probabilities from the column `NAME` (default probability or score)")
	flags.Var(cli.Optional(&v.missing, 0, 1), "missing", "give the probability `P` to nodes that have none (default refuse them)")
	flags.StringVar(&v.covariances, "covariances", "", "read from,to,covariance lines from `FILE` (default independent nodes)")
	flags.Var((*alphaFlag)(&v.problem.Alpha), "alpha", "weigh the three terms by `A1,A2,A3`, which add up to 1")
	cli.Choice(cmd, &v.problem.Loss, "loss", "whether A2 counts every lost benign link or, as in the MINT paper, only those to kept nodes", removal.LinksLoss, removal.PaperLoss)
	flags.Var(cli.Optional(&v.problem.MaxRemove, 0, cli.Unbounded), "max-remove", "remove at most `K` nodes")
	flags.Var(cli.Optional(&v.minProbability, 0, 1), "min-probability", "remove no node whose probability is under `P` (default 0.5 with --method exact, and otherwise 0)")
	cli.Choice(cmd, &v.options.Method, "method", "how to decide", removal.Exact, removal.MINT, removal.LESS, removal.Threshold)
	cli.Choice(cmd, &v.options.Solver, "solver", "how mint solves its relaxation", removal.Auto, removal.SDP, removal.Lanczos)
	flags.Var(cli.Optional(&v.options.Threshold, 0, 1), "threshold", "with --method threshold, remove above `P` (default fitted to the labels, or else 0.5)")
	flags.Var(cli.Optional(&v.options.CutLimit, 0, cli.Unbounded), "cut-limit",
		"with --method less, let links of at most the weight `W` leave the removed set (default the expected weight from malicious to benign nodes)")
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
	// True probabilities add up to 1 too if exactly one node is malicious, so this cannot be an error.
	if input.LooksLikeRanking(v.Threads, values.Value) {
		v.Warn("the values in %s add up to 1, as those of a ranking do; --probabilities takes each node's probability of being malicious, such as a scan's score", v.probabilities)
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
