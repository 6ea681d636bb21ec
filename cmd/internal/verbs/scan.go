package verbs

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"math"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// scanVerb is a run of the verb scan.
type scanVerb struct {
	*job.Job
	reader    input.Reader
	labels    input.Labels
	table     output.Table
	scan      input.Scan
	previous  input.Previous
	blocklist blocklistOutput

	threshold      float64
	unlabelledOnly bool
	// reportPath, modelPath and signalsPath are where to write those, if at all.
	reportPath, modelPath, signalsPath string

	// earlier is nil without --previous.
	earlier *report.Previous
	given   givenLabels
	graph   *csr.Graph
	result  detect.Result
	report  *report.Report
	listing report.Listing
	// resumed counts the stages that were taken from checkpoints.
	resumed int
}

func newScan(j *job.Job) *cobra.Command { return (&scanVerb{Job: j}).command() }

func (v *scanVerb) command() *cobra.Command {
	j := v.Job
	v.threshold = 0.5
	cmd := &cobra.Command{
		Use:   "scan GRAPH",
		Short: "Score every node for spam, with a reason and a measure of trust",
		Long: `Scan runs every method, and gives each node a spam score and a reason.

Given at least 10 labels of either class, spam or good, it fits a model and tests
it on held-out labels. With labels of both classes the score is a probability.
Without labels the score says how unusual a node's link farm or dense block of
links is, and other nodes score below 0.5. A node that no evidence reaches has the
reason "unknown", and is never a suspect.

A suspect is not yet a node to block. Give the table to audit, which proves from a
few reviews how many of the top nodes are safe to block.`,
		Example: `  linkwinnow scan examples/links.tsv --labels examples/labels.csv
  linkwinnow scan examples/links.tsv --labels examples/labels.csv -o scores.tsv --report report.html
  linkwinnow scan examples/links.tsv --labels examples/labels.csv --blocklist hosts.txt --blocklist-format hosts
  linkwinnow scan examples/links.tsv --spam examples/blocklist.txt --features examples/features.csv --save-model spam.model`,
	}
	v.labels.Declare(cmd, &v.reader)
	v.labels.DeclareMarks(cmd)
	v.scan.Declare(cmd, &v.reader)
	cmd.Flags().Var(cli.Within(&v.threshold, 0, 1), "threshold", "call a node a suspect if it scores `X` or more; giving this flag also puts the suspects on the blocklist, unproven")
	v.blocklist.declare(cmd, j, &v.reader, &v.labels, "write the entries of the --spam lists and the nodes labelled spam to `FILE`")
	v.reader.Declare(cmd, j)
	v.table.Declare(cmd, j)
	v.previous.Declare(cmd, &v.reader)
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		flags.BoolVar(&v.unlabelledOnly, "unlabelled", false, "keep only the rows without a label; with --top, the highest of those")
		cli.OutputFlag(flags, &v.reportPath, "report", "", "write one self-contained HTML page to `FILE`")
		cli.OutputFlag(flags, &v.modelPath, "save-model", "", "write the model to `FILE`, for --model")
		cli.TableFlag(flags, &v.signalsPath, "signals", "", "write every node's signals, computed with its own label hidden, to the table `FILE`, to train your own model on")
	})
	declareScanCheckpoints(cmd, &v.scan)
	cmd.RunE = j.Run(v.run)
	return cmd
}

// evidenceBytes is about what a result holds for each node only to explain it.
const evidenceBytes = 30

// scanNeed is the memory that a scan adds to its graph.
func scanNeed(nodes, arcs int64, weighted bool) int64 { return detect.Memory(nodes, arcs, weighted, 0) }

func (v *scanVerb) run(ctx context.Context, args []string) error {
	path := args[0]
	if err := cmp.Or(v.blocklist.prepare(), prepareScanCheckpoints(v.Job, &v.scan, func() { v.resumed++ })); err != nil {
		return err
	}
	if v.Group != nil {
		return v.scanInGroup(ctx, path)
	}
	if err := v.scan.LoadModel(); err != nil {
		return err
	}
	var err error
	v.reader.Need = scanNeed
	v.graph, err = v.reader.Graph(ctx, path)
	if err != nil {
		return err
	}
	p, err := v.readProblem(ctx, v.graph.Names(), path)
	if err != nil {
		return err
	}
	v.result, err = v.scan.Run(ctx, v.graph, p)
	if err != nil {
		return err
	}
	if v.reportPath == "" && v.signalsPath == "" && v.Host == nil { // Only the report, the signals and a host need the evidence.
		v.result.DropEvidence()
		mem.Dropped(evidenceBytes * int64(v.graph.Nodes()))
	}
	return v.write(ctx, path)
}

// readProblem reads the labels, the features and the previous scores of the named nodes.
func (v *scanVerb) readProblem(ctx context.Context, names *csr.Names, path string) (detect.Problem, error) {
	if err := v.blocklist.checkNames(names, path); err != nil {
		return detect.Problem{}, err
	}
	labels, err := v.labels.Load(ctx, namesOnly{names})
	if err != nil {
		return detect.Problem{}, err
	}
	v.given = keepLabels(labels, v.Threads)
	v.earlier, err = v.previous.Load(ctx, names)
	if err != nil {
		return detect.Problem{}, err
	}
	return v.scan.Problem(ctx, names, labels)
}

// write sends the result wherever the flags say.
func (v *scanVerb) write(ctx context.Context, path string) (err error) {
	v.report, err = report.New(v.graph, v.result, v.threshold)
	if err != nil {
		return err
	}
	if v.earlier != nil {
		v.report.Compare(*v.earlier)
	}
	v.listing = v.report.Listing()
	v.summarize()
	v.digest()

	// The table may go to a pipe that closes early, so the files come before it.
	// A blocklist, a model or signals that cannot be made cost the user none of the others.
	if v.reportPath != "" {
		if err := v.writeReport(ctx, v.Job, v.reportPath, path); err != nil {
			return err
		}
	}
	v.LateError = cmp.Or(v.writeBlocklist(), v.writeModel(), v.writeSignals(ctx))
	if err := v.table.Save(ctx, v.scores(), v.result.Scores); err != nil {
		return err
	}
	v.suggest(path)
	return nil
}

// writeReport writes the page as part of a job, which for a host is a later one than the scan.
func (v *scanVerb) writeReport(ctx context.Context, j *job.Job, path, source string) error {
	marks, marksFile, err := v.labels.ReadMarks(ctx, v.graph.Names())
	if err != nil {
		return err
	}
	j.Digest.Fact("Wrote", "%s: open it in a browser", path)
	return j.WriteFile(path, func(w io.Writer) error {
		return v.report.WriteHTML(w, report.Options{Source: source, Version: v.Version, Marks: marks, MarksFile: marksFile})
	})
}

func (v *scanVerb) writeModel() error {
	if v.modelPath == "" {
		return nil
	}
	if v.result.Model == nil {
		return fmt.Errorf("%s was not written, as a model needs %d labels of a class and as many other nodes; add labels", v.modelPath, detect.MinLabels)
	}
	v.Digest.Fact("Wrote", "%s: the model, for --model", v.modelPath)
	return v.WriteFile(v.modelPath, v.result.Model.Write)
}

func (v *scanVerb) scores() table.Table {
	// A method that lacked its labels leaves its column empty.
	optional := func(name string, values []float64) table.Column {
		if values == nil {
			return table.FloatFunc(name, func(int) float64 { return math.NaN() })
		}
		return table.Floats(name, values)
	}
	// A method's column has only the digits that its tolerance supports. The score has all of
	// its own, so that a reader of the table finds the same order, ties and suspects.
	method := func(name string, values []float64) table.Column {
		if values == nil || v.scan.Options.Exact {
			return optional(name, values)
		}
		return table.Rounded(name, values)
	}
	numbered := func(name string, indexes []int32) table.Column {
		return table.IntFunc(name, func(u int) (int64, bool) { return int64(indexes[u]) + 1, indexes[u] >= 0 })
	}
	r := &v.result
	t := table.Table{Len: v.graph.Nodes(), Columns: []table.Column{
		table.Names("node", v.graph.Names()),
		table.Floats("score", r.Scores),
		method("pagerank", r.PageRank),
		method("trustrank", r.TrustRank),
		method("antitrustrank", r.AntiTrustRank),
		method("spam_mass", r.SpamMass),
		method("mrf_low", r.MRFLow),
		method("mrf_high", r.MRFHigh),
		numbered("farm", r.FarmOf),
		table.FloatFunc("label", v.given.of),
		table.Text("reason", func(dst []byte, u int) []byte { return append(dst, r.Why(uint32(u))...) }),
		numbered("group", r.GroupOf),
		numbered("block", r.BlockOf),
		table.IntFunc("extrapolated", func(u int) (int64, bool) { return 1, r.Extrapolated != nil && r.Extrapolated[u] }),
		table.FloatFunc("model_score", func(u int) float64 { return r.ModelScore(uint32(u)) }),
	}}
	if v.earlier != nil {
		t.Columns = append(t.Columns,
			table.Floats("previous_score", v.earlier.Scores),
			table.Text("change", func(dst []byte, u int) []byte { return append(dst, v.report.Change(uint32(u)).String()...) }))
	}
	if v.unlabelledOnly && v.given.values != nil {
		t.Rows = par.Select(v.Threads, t.Len, func(u uint32) bool { return math.IsNaN(v.given.of(int(u))) })
	}
	return t
}
