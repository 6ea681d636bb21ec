package main

import (
	"context"
	"fmt"
	"io"
	"math"
	"os"
	"runtime/debug"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

func init() { register(groupDetect, scanVerb) }

// The formats of a blocklist.
const plainList, disavowList word = "plain", "disavow"

type scanFlags struct {
	detect.Options
	threshold         float64
	report, blocklist string
	blocklistFormat   word
}

func scanVerb(j *job) *cobra.Command {
	f := scanFlags{threshold: 0.5, blocklistFormat: plainList}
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
	j.readsLabels(cmd)
	modelFlags(cmd, &f.Options)
	cmd.Flags().Var(within(&f.threshold, 0, 1), "threshold", "call a node a suspect, and put it on the blocklist, if it scores `X` or more")
	choiceFlag(cmd, &f.blocklistFormat, "blocklist-format", "one name a line, or Google's format", plainList, disavowList)
	j.readsGraph(cmd)
	j.writesTable(cmd)
	inSection(cmd, sectionOutput, func(flags *pflag.FlagSet) {
		outputFlag(flags, &f.report, "report", "", "write one self-contained HTML page to `FILE`")
		outputFlag(flags, &f.blocklist, "blocklist", "", "write the suspects to `FILE`; never a node labelled good")
	})
	cmd.RunE = j.run(func(ctx context.Context, args []string) error { return j.scan(ctx, args[0], f) })
	return cmd
}

// modelFlags declares the flags that change the scores.
func modelFlags(cmd *cobra.Command, opts *detect.Options) {
	flags := cmd.Flags()
	flags.Var(within(&opts.BaseRate, 1e-9, 0.999), "base-rate", "expect the share `P` of all nodes to be spam (default the share among the labels)")
	flags.Var(within(&opts.Folds, 1, detect.MinLabels), "folds", "hide the labels in `K` parts in turn; 1 hides one third (default 5, or 1 on a large graph with many labels)")
	flags.Uint64Var(&opts.Seed, "seed", 0, "seed the choice of the folds with `N`")
}

func (j *job) scan(ctx context.Context, path string, f scanFlags) error {
	if j.given("blocklist-format") && f.blocklist == "" {
		return usagef("--blocklist-format needs --blocklist FILE")
	}
	g, err := j.loadGraph(ctx, path)
	if err != nil {
		return err
	}
	if f.blocklistFormat == disavowList && g.Nodes() > 0 && g.Names().Numeric() {
		return usagef("a disavow file needs hosts or URLs, but the nodes of %s are numbers; name them with --vertices, or use --blocklist-format plain", path)
	}
	labels, err := j.loadLabels(ctx, g)
	if err != nil {
		return err
	}
	result, err := j.runScan(ctx, g, labels, f.Options)
	if err != nil {
		return err
	}
	found := report.Gather(g, result, f.threshold, j.threads)
	j.summarizeScan(found)
	j.digestScan(found)

	// The table may go to a pipe that closes early, so the files come before it.
	// A blocklist that cannot be made costs the user none of the others.
	if f.report != "" {
		if err := j.writeFile(f.report, func(w io.Writer) error { return found.WritePage(w, path, versionNumber()) }); err != nil {
			return err
		}
		j.digest.Fact("Wrote", "%s: open it in a browser", f.report)
	}
	j.lateErr = j.writeBlocklist(found, labels.Value, f)
	if err := j.saveTable(ctx, scanTable(found, labels.Value), result.Scores); err != nil {
		return err
	}
	j.suggestAfterScan(path, found, f)
	return nil
}

// runScan is detect.Scan with the warnings that scan and explain share.
func (j *job) runScan(ctx context.Context, g *csr.Graph, labels formats.Values, opts detect.Options) (detect.Result, error) {
	if os.Getenv("GOGC") == "" {
		// Each fold leaves large arrays behind. They hold no pointers, so
		// collecting them early is cheap, and it lowers the peak.
		debug.SetGCPercent(15)
	}
	opts.Threads, opts.Progress = j.threads, j.progress
	result, err := detect.Scan(ctx, detect.Problem{Graph: g, Labels: labels.Value, Confidence: labels.Confidence}, opts)
	if err != nil {
		return result, err
	}
	if result.Status != krylov.Converged {
		j.notConverged("a walk fell short of its tolerance (%v); the scores are approximate", result.Status)
	}
	if result.Validation == nil {
		j.warnUnused(fmt.Sprintf("%d good and %[1]d spam labels", detect.MinLabels), "base-rate", "folds")
	}
	return result, nil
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

func (j *job) writeBlocklist(found *report.Findings, labels []float64, f scanFlags) (err error) {
	if f.blocklist == "" {
		return nil
	}
	names := found.Graph.Names()
	var list blocklist.List
	if f.blocklistFormat == plainList {
		list = blocklist.Plain(names, found.Suspects)
	} else {
		list, err = blocklist.Disavow(names, found.Suspects, labels)
		if err != nil {
			return err
		}
	}
	if len(list.Unfit) > 0 {
		j.warn("the blocklist lacks %s whose name its format cannot hold, such as %q", human.Plural(len(list.Unfit), "suspect"), names.Name(list.Unfit[0]))
	}
	if len(list.Spared) > 0 {
		j.warn("the blocklist lacks %s whose line would cover a node labelled good, such as %q", human.Plural(len(list.Spared), "suspect"), names.Name(list.Spared[0]))
	}
	if f.blocklistFormat == disavowList && f.blocklist != "-" && !strings.HasSuffix(f.blocklist, ".txt") {
		j.warn("Google takes a disavow file only if its name ends in .txt")
	}
	if !found.Reliable() {
		j.warn("the blocklist rests on scores that are %s; check each line before you use it", strings.ToLower(found.Verdict()))
	}
	j.summary.count("blocked", list.Entries)
	j.digest.Fact("Wrote", "%s: %s to block", f.blocklist, human.Plural(list.Entries, "name"))
	return j.writeFile(f.blocklist, func(w io.Writer) error {
		_, err := w.Write(list.Text)
		return err
	})
}
