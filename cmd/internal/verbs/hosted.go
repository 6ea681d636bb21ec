package verbs

import (
	"context"
	"errors"
	"os"
	"runtime/debug"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// This file runs verbs for a host, the program that links the C library. Options are the
// words of a command line. Any number of goroutines may use one graph or result at once.

// Result is what a verb gave its host.
type Result struct {
	job.Outputs
	// Graph is the graph that the verb read or was given.
	Graph *job.Graph

	// scan is nil unless the verb was scan.
	scan *scanVerb
}

// ReadGraph reads a graph from a file, or else from links in memory. The result has no table.
func ReadGraph(ctx context.Context, host job.Host, path string, links *formats.Links, options []string) (*Result, error) {
	j, cmd := newHostedJob(&host), &cobra.Command{Use: "read"}
	var reader input.Reader
	reader.Declare(cmd, j)
	cmd.RunE = j.Run(func(ctx context.Context, _ []string) (err error) {
		host.Graph, err = reader.ForHost(ctx, path, links)
		return err
	})
	return runHosted(ctx, j, cmd, []string{path}, options)
}

// Run runs scan, rank, farms, mrf or remove on the host's graph.
func Run(ctx context.Context, host job.Host, verb string, options []string) (*Result, error) {
	j := newHostedJob(&host)
	var scan *scanVerb
	var cmd *cobra.Command
	switch verb {
	case "scan":
		scan = &scanVerb{Job: j}
		cmd = scan.command()
		if os.Getenv("GOGC") == "" { // A scan makes the collector run often, which would slow what follows.
			defer debug.SetGCPercent(defaultGCPercent)
		}
	case "rank":
		cmd = newRank(j)
	case "farms":
		cmd = newFarms(j)
	case "mrf":
		cmd = newMRF(j)
	case "remove":
		cmd = newRemove(j)
	default:
		return nil, cli.Usagef("the library has no verb %q", verb)
	}
	r, err := runHosted(ctx, j, cmd, []string{host.Graph.Report.Name}, options)
	if err != nil {
		return nil, err
	}
	r.scan = scan
	return r, nil
}

// defaultGCPercent is the Go runtime's own setting.
const defaultGCPercent = 100

func newHostedJob(host *job.Host) *job.Job { return &job.Job{Version: ModuleVersion(), Host: host} }

// runHosted parses the options, and runs a command that was built for the job.
func runHosted(ctx context.Context, j *job.Job, cmd *cobra.Command, args, options []string) (*Result, error) {
	j.Declare(cmd)
	if err := cli.Parse(cmd, options); err != nil {
		if unknown, ok := errors.AsType[*pflag.NotExistError](err); ok && input.IsReadingFlag(unknown.GetSpecifiedName()) {
			return nil, cli.Usagef("--%s says how to read the graph; give it when you make the graph", unknown.GetSpecifiedName())
		}
		return nil, err
	}
	cmd.SetContext(ctx)
	if err := cmd.RunE(cmd, args); err != nil {
		return nil, err
	}
	return &Result{Outputs: j.Host.Outputs, Graph: j.Host.Graph}, nil
}

// afterScan runs more work on the result of a scan, as a job of its own with the scan's threads.
func (r *Result) afterScan(ctx context.Context, host job.Host, name string, work func(context.Context, *job.Job) error) (*Result, error) {
	if r.scan == nil {
		return nil, cli.Usagef("%s needs the result of a scan", name)
	}
	host.Graph = r.Graph
	j, cmd := newHostedJob(&host), &cobra.Command{Use: name}
	j.Threads = r.scan.Threads
	cmd.RunE = j.Run(func(ctx context.Context, _ []string) error { return work(ctx, j) })
	return runHosted(ctx, j, cmd, nil, nil)
}

// Explain is the verb explain on a finished scan. The table has a row for each signal's part in the score.
func (r *Result) Explain(ctx context.Context, host job.Host, node string) (*Result, error) {
	return r.afterScan(ctx, host, "explain", func(ctx context.Context, j *job.Job) error {
		v := &explainVerb{Job: j, reader: r.scan.reader, graph: r.scan.graph, result: r.scan.result, report: r.scan.report}
		nodes, err := v.findNodes(v.graph, []string{node})
		if err != nil {
			return err
		}
		explanations, err := v.explain(ctx, nodes)
		if err != nil {
			return err
		}
		terms := explanations[0].Terms
		j.Host.Outputs.Table = table.Table{Len: len(terms), Columns: []table.Column{
			table.Text("signal", func(dst []byte, i int) []byte { return append(dst, terms[i].Signal...) }),
			table.FloatFunc("value", func(i int) float64 { return terms[i].Value }),
			table.FloatFunc("adds", func(i int) float64 { return terms[i].Adds }),
			table.Text("meaning", func(dst []byte, i int) []byte { return append(dst, terms[i].Meaning...) }),
		}}
		return nil
	})
}

// Report writes the page of scan --report for a finished scan.
func (r *Result) Report(ctx context.Context, host job.Host, path string) error {
	_, err := r.afterScan(ctx, host, "report", func(ctx context.Context, j *job.Job) error {
		if path == "" || path == cli.Stdout {
			return cli.Usagef("the report needs the name of a file")
		}
		return r.scan.writeReport(ctx, j, path, r.Graph.Report.Name)
	})
	return err
}

// Signals gives the table of scan --signals for a finished scan.
func (r *Result) Signals(ctx context.Context, host job.Host) (*Result, error) {
	return r.afterScan(ctx, host, "signals", func(ctx context.Context, j *job.Job) error {
		parts, err := signalParts(ctx, j, r.scan.result, r.scan.graph.Names())
		if err != nil {
			return err
		}
		j.Host.Outputs.Table, err = table.Join(parts)
		return err
	})
}
