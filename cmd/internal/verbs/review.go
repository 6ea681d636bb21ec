package verbs

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"runtime/debug"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/detect/report"
	"github.com/linkwinnow/linkwinnow/detect/review"
)

// reviewVerb is a run of the verb review.
type reviewVerb struct {
	*job.Job
	reader    input.Reader
	labels    input.Labels
	scan      input.Scan
	previous  input.Previous
	blocklist blocklistOutput

	options   review.Options
	threshold float64
	marksPath string

	graph    *csr.Graph
	problem  detect.Problem   // without labels
	earlier  *report.Previous // nil without --previous
	marks    *formats.MarkFile
	snapshot snapshot
}

func newReview(j *job.Job) *cobra.Command {
	v := &reviewVerb{Job: j, threshold: 0.5}
	cmd := &cobra.Command{
		Use:   "review GRAPH --marks FILE",
		Short: "Look up and mark the nodes of a scan in a browser",
		Long: `Review scans the graph, prints an address, and serves the report's page there
until you press Ctrl-C. On the page you can look up any node, mark nodes and whole
farms, answer an audit that ends in a proven blocklist, and scan again.

Each mark is in FILE before the page shows it as saved. The marks overrule all
other labels. Only this machine can reach the page, and only by that address.`,
		Example: `  linkwinnow review examples/links.tsv --labels examples/labels.csv --marks marks.csv --blocklist block.txt`,
	}
	flags := cmd.Flags()
	cli.UpdatedFlag(flags, &v.marksPath, "marks", "save your marks in `FILE`, and learn from those already there")
	flags.Var(cli.Within(&v.threshold, 0, 1), "threshold", "call a node a suspect if it scores `X` or more")
	declareAudit(flags, &v.options.Audit)
	v.labels.Declare(cmd, &v.reader)
	v.scan.Declare(cmd, &v.reader)
	v.blocklist.declare(cmd, j, &v.reader, &v.labels, "when an audit ends, write its blocklist to `FILE`; the page also offers it")
	v.reader.Declare(cmd, j)
	v.previous.Declare(cmd, &v.reader)
	declareScanCheckpoints(cmd, &v.scan)
	cli.InSection(cmd, cli.SectionRunning, func(flags *pflag.FlagSet) {
		flags.Var(cli.Within(&v.options.Port, 0, 65535), "port", "listen on the port `N` of 127.0.0.1 (default any that is free)")
	})
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *reviewVerb) run(ctx context.Context, args []string) error {
	if err := cmp.Or(requireMarks(v.marksPath), v.blocklist.prepare(), v.labels.RefusePipes()); err != nil {
		return err
	}
	if err := prepareScanCheckpoints(v.Job, &v.scan, func() {}); err != nil {
		return err
	}
	v.options.Page = report.Options{Source: args[0], Version: v.Version}
	v.options.Threads, v.options.Audit.Threads = v.Threads, v.Threads
	server, err := review.Listen(v.options)
	if err != nil {
		return fmt.Errorf("%w; choose another --port", err)
	}
	defer server.Close()
	if err := v.read(ctx, args[0]); err != nil {
		return err
	}
	first, err := v.scanGraph(ctx, true)
	if err == nil {
		err = server.Show(first)
	}
	if err != nil {
		return err
	}
	v.StopProgress()
	v.TakeStdout()
	v.Note("open this address in a browser, and press Ctrl-C here when you are done")
	err = v.WriteFile(cli.Stdout, func(w io.Writer) error {
		_, err := fmt.Fprintln(w, server.URL())
		return err
	})
	if err != nil {
		return err
	}
	return server.Serve(ctx, review.Problem{
		Names: v.graph.Names(), Marks: v.marks, Progress: v.DescribeProgress, Audited: v.audited,
		ScanAgain: func(ctx context.Context) (review.Scan, error) { return v.scanGraph(ctx, false) },
	})
}

// read reads all that stays the same from one scan to the next.
func (v *reviewVerb) read(ctx context.Context, path string) (err error) {
	if err := v.scan.LoadModel(); err != nil {
		return err
	}
	v.reader.Need = scanNeed
	v.graph, err = v.reader.Graph(ctx, path)
	if err != nil {
		return err
	}
	names := v.graph.Names()
	if err := v.blocklist.checkNames(names, path); err != nil {
		return err
	}
	v.marks, err = v.reader.OpenMarks(ctx, v.marksPath, names)
	if err != nil {
		return err
	}
	v.labels.Forget(v.marksPath)
	v.snapshot, err = newSnapshot(v.marksPath, v.scan.Options.Checkpoints.Dir)
	if err != nil {
		return err
	}
	v.earlier, err = v.previous.Load(ctx, names)
	if err != nil {
		return err
	}
	v.problem, err = v.scan.Problem(ctx, names, formats.Values{})
	return err
}

// scanGraph scans with the present marks or, if it may resume, with those of a snapshot that an earlier run left.
func (v *reviewVerb) scanGraph(ctx context.Context, resume bool) (scan review.Scan, err error) {
	debug.FreeOSMemory() // that of the scan before
	if !resume || !v.snapshot.exists() {
		if err := v.snapshot.renew(ctx, v.marks); err != nil {
			return scan, err
		}
	}
	v.labels.Marks = v.snapshot.source()
	used, err := v.reader.OpenMarks(ctx, v.labels.Marks, v.graph.Names())
	if err != nil {
		return scan, err
	}
	scan.Marks, err = used.Marks(ctx)
	if err != nil {
		return scan, err
	}
	v.snapshot.content, err = used.Content(ctx)
	if err != nil {
		return scan, err
	}
	labels, err := v.labels.Load(ctx, v.graph)
	if err != nil {
		return scan, err
	}
	v.scan.Options.Checkpoints.Dir = v.snapshot.checkpointFolder(len(scan.Marks) > 0)
	result, err := v.scan.Run(ctx, v.graph, input.WithLabels(v.problem, labels))
	if err != nil {
		return scan, err
	}
	scan.Report, err = report.New(v.graph, result, v.threshold)
	if err == nil && v.earlier != nil {
		scan.Report.Compare(*v.earlier)
	}
	// A look-up should not wait for the collector, nor for the index of the names.
	v.graph.Names().Lookup("")
	debug.FreeOSMemory()
	return scan, err
}

// audited keeps a snapshot while an audit waits, and makes the blocklist when it has ended.
func (v *reviewVerb) audited(ctx context.Context, result audit.Result) ([]byte, error) {
	if result.Status == audit.Waiting {
		return nil, v.snapshot.keep()
	}
	v.labels.Marks = v.marksPath
	labels, err := v.labels.Load(ctx, v.graph)
	if err != nil {
		return nil, err
	}
	list, err := v.blocklist.make(v.graph.Names(), provenAndLabelled(result, labels), labels, nil)
	if err == nil && v.blocklist.path != "" {
		err = v.blocklist.save(list)
	}
	if err != nil {
		return nil, err
	}
	return list.Text, v.snapshot.release()
}
