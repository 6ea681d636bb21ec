package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// scanVerb is a run of the verb scan.
type scanVerb struct {
	*job.Job
	reader    input.Reader
	labels    input.Labels
	table     output.Table
	blocklist blocklistOutput

	options   detect.Options
	threshold float64
	report    string
}

func newScan(j *job.Job) *cobra.Command {
	v := &scanVerb{Job: j, threshold: 0.5}
	cmd := &cobra.Command{
		Use:   "scan GRAPH",
		Short: "Score every node for spam, with a reason and a measure of trust",
		Long: `Scan runs every method, and gives each node a score and a reason.

With at least 10 good and 10 spam labels it learns how much each signal is worth
on this graph, tests that on labels it has hidden from itself, and gives a
probability. With fewer, a fixed rule orders the nodes, and the score is not a
probability. A node that no evidence reaches is "unknown", and never a suspect.`,
		Example: `  linkwinnow scan examples/links.tsv --labels examples/labels.csv
  linkwinnow scan examples/links.tsv --labels examples/labels.csv -o scores.tsv --report report.html
  linkwinnow scan examples/links.tsv --labels examples/labels.csv --blocklist block.txt --threshold 0.9`,
	}
	v.labels.Declare(cmd, &v.reader)
	modelFlags(cmd, &v.options)
	cmd.Flags().Var(cli.Within(&v.threshold, 0, 1), "threshold", "call a node a suspect, and put it on the blocklist, if it scores `X` or more")
	v.blocklist.declare(cmd, j, &v.labels)
	v.reader.Declare(cmd, j)
	v.table.Declare(cmd, j)
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.OutputFlag(flags, &v.report, "report", "", "write one self-contained HTML page to `FILE`")
	})
	cmd.RunE = j.Run(v.run)
	return cmd
}

// modelFlags declares the flags that change the scores.
func modelFlags(cmd *cobra.Command, opts *detect.Options) {
	flags := cmd.Flags()
	flags.Var(cli.Within(&opts.BaseRate, 1e-9, 0.999), "base-rate", "expect the share `P` of all nodes to be spam (default the share among the labels)")
	flags.Var(cli.Within(&opts.Folds, 1, detect.MinLabels), "folds", "hide the labels in `K` parts in turn; 1 hides one third (default 5, or 1 on a large graph with many labels)")
	flags.Uint64Var(&opts.Seed, "seed", 0, "seed the choice of the folds with `N`")
}

func (v *scanVerb) run(ctx context.Context, args []string) error {
	path := args[0]
	if err := v.blocklist.prepare(); err != nil {
		return err
	}
	g, err := v.reader.Graph(ctx, path)
	if err != nil {
		return err
	}
	if err := v.blocklist.checkGraph(g, path); err != nil {
		return err
	}
	labels, err := v.labels.Load(ctx, g)
	if err != nil {
		return err
	}
	result, err := runScan(ctx, v.Job, g, labels, v.options)
	if err != nil {
		return err
	}
	found := report.Gather(g, result, v.threshold, v.Threads)
	v.summarizeScan(found)
	v.digestScan(found)

	// The table may go to a pipe that closes early, so the files come before it.
	// A blocklist that cannot be made costs the user none of the others.
	if v.report != "" {
		if err := v.WriteFile(v.report, func(w io.Writer) error { return found.WritePage(w, path, v.Version) }); err != nil {
			return err
		}
		v.Digest.Fact("Wrote", "%s: open it in a browser", v.report)
	}
	v.LateError = v.blocklist.write(found, labels)
	if err := v.table.Save(ctx, scanTable(found, labels.Value), result.Scores); err != nil {
		return err
	}
	v.suggestAfterScan(path, found)
	return nil
}

func scanTable(found *report.Findings, labels []float64) table.Table {
	// A method that lacked its labels leaves its column empty.
	optional := func(name string, values []float64) table.Column {
		if values == nil {
			return table.FloatFunc(name, func(int) float64 { return math.NaN() })
		}
		return table.Floats(name, values)
	}
	return table.Table{Len: found.Graph.Nodes(), Columns: []table.Column{
		table.Names("node", found.Graph.Names()),
		table.Floats("score", found.Scores),
		table.Floats("pagerank", found.PageRank),
		optional("trustrank", found.TrustRank),
		optional("antitrustrank", found.AntiTrustRank),
		optional("spam_mass", found.SpamMass),
		optional("mrf_low", found.MRFLow),
		optional("mrf_high", found.MRFHigh),
		table.IntFunc("farm", func(u int) (int64, bool) {
			return int64(report.FarmNumber(int(found.FarmOf[u]))), found.FarmOf[u] >= 0
		}),
		optional("label", labels),
		table.Text("reason", func(dst []byte, u int) []byte { return append(dst, found.Reasons[u].String()...) }),
	}}
}

// runScan is detect.Scan with the warnings that scan and explain share.
func runScan(ctx context.Context, j *job.Job, g *csr.Graph, labels formats.Values, opts detect.Options) (detect.Result, error) {
	if os.Getenv("GOGC") == "" {
		// Each fold leaves large arrays behind. They hold no pointers, so
		// collecting them early is cheap, and it lowers the peak.
		debug.SetGCPercent(15)
	}
	opts.Threads, opts.Progress = j.Threads, j.Progress
	result, err := detect.Scan(ctx, detect.Problem{Graph: g, Labels: labels.Value, Confidence: labels.Confidence}, opts)
	if err != nil {
		return result, err
	}
	if result.Status != krylov.Converged {
		j.NotConverged("a walk fell short of its tolerance (%v); the scores are approximate", result.Status)
	}
	if result.Validation == nil {
		j.WarnUnused(fmt.Sprintf("%d good and %[1]d spam labels", detect.MinLabels), "base-rate", "folds")
	}
	return result, nil
}
