// Package input declares the flags that say how to read graphs, labels and other
// files, and reads them for a job: with progress, warnings and times.
package input

import (
	"context"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// Reader reads a graph, and the tables that name its nodes, as the reading flags say.
type Reader struct {
	formats.Options
	// Report says how the graph was read.
	Report formats.Report
	// Need is what the verb adds to the graph. Graph refuses a .csrz file, before it
	// loads anything, if the two would not fit.
	Need Need

	job              *job.Job
	header, noHeader bool
	stdinTaken       bool
	warned           []string
}

// Named is what reading a table of nodes needs of a graph.
type Named interface{ Names() *csr.Names }

// Graph reads a graph, and enters it in the summary and the digest.
func (r *Reader) Graph(ctx context.Context, paths ...string) (*csr.Graph, error) {
	if g := r.hostsGraph(); g != nil {
		r.Report = g.Report
		r.describeGraph(g.Report.Name, g.Nodes(), g.Arcs())
		return g.Graph, nil
	}
	defer r.job.Loading.Start()()
	if err := r.claimStdin(paths...); err != nil {
		return nil, err
	}
	if err := r.checkMemory(paths); err != nil {
		return nil, err
	}
	g, report, err := formats.Read(ctx, paths, r.options())
	if err != nil {
		return nil, err
	}
	r.noteReport(report)
	r.describeGraph(strings.Join(paths, ", "), g.Nodes(), g.Arcs())
	return g, nil
}

func (r *Reader) describeGraph(name string, nodes int, arcs int64) {
	r.job.Summary.Count("nodes", nodes)
	r.job.Summary.Count64("arcs", arcs)
	r.job.Digest.Fact("Read", "%s: %s, %s", name, human.Plural(nodes, "node"), human.Plural(arcs, "arc"))
}

// claimStdin refuses a second use of standard input, which would find it empty.
func (r *Reader) claimStdin(paths ...string) error {
	if !slices.Contains(paths, "-") {
		return nil
	}
	if r.stdinTaken || r.Vertices == "-" {
		return cli.Usagef("standard input (-) can stand for only one file; give the others by their paths")
	}
	r.stdinTaken = true
	return nil
}

func (r *Reader) options() formats.Options {
	opts := r.Options
	opts.Threads, opts.Progress = r.job.Threads, r.job.Progress
	if r.header {
		opts.Header = formats.HasHeader
	} else if r.noHeader {
		opts.Header = formats.NoHeader
	}
	return opts
}

// noteReport tells the user how the graph was read.
func (r *Reader) noteReport(report formats.Report) {
	r.Report = report
	r.job.Note("%v", report)
	r.warn(report.Warnings)
}

// warn gives each warning once, though a file may be read again.
func (r *Reader) warn(warnings []string) {
	for _, warning := range warnings {
		if !slices.Contains(r.warned, warning) {
			r.warned = append(r.warned, warning)
			r.job.Warn("%s", warning)
		}
	}
}

// Collect is Graph that leaves the arcs in a Builder. It returns the nodes' features if SiteFeatures asks for them.
func (r *Reader) Collect(ctx context.Context, into *csr.Builder, paths []string) ([]formats.Site, error) {
	defer r.job.Loading.Start()()
	report, err := formats.Collect(ctx, paths, r.options(), into)
	if err == nil {
		r.noteReport(report)
	}
	return report.Sites, err
}

// Values reads one number a node from a column of a table.
func (r *Reader) Values(ctx context.Context, g Named, path string, kind formats.Kind, column string) (formats.Values, error) {
	defer r.job.Loading.Start()()
	if err := r.claimStdin(path); err != nil {
		return formats.Values{}, err
	}
	opts := r.valueOptions()
	opts.Kind, opts.Column = kind, column
	values, err := formats.ReadValues(ctx, path, g.Names(), opts)
	r.warn(values.Warnings)
	return values, err
}

// ScoreTable reads a table of scores without a graph. Programs write such tables in UTF-8, so
// --encoding, which is for the user's lists, does not apply.
func (r *Reader) ScoreTable(ctx context.Context, path, column string) (formats.ScoreTable, error) {
	defer r.job.Loading.Start()()
	if err := r.claimStdin(path); err != nil {
		return formats.ScoreTable{}, err
	}
	opts := r.valueOptions()
	opts.Column, opts.Progress, opts.Encoding = column, r.job.Progress, ""
	table, err := formats.ReadScoreTable(ctx, path, opts)
	r.warn(table.Warnings)
	return table, err
}

// OpenMarks opens the file that a reviewer fills in.
func (r *Reader) OpenMarks(ctx context.Context, path string, names *csr.Names) (*formats.MarkFile, error) {
	defer r.job.Loading.Start()()
	file, err := formats.OpenMarks(ctx, path, names, r.valueOptions())
	if err == nil {
		r.warn(file.Warnings())
	}
	return file, err
}

// Covariances reads "from,to,covariance" rows into a slice beside the graph's arcs.
func (r *Reader) Covariances(ctx context.Context, g *csr.Graph, path string) ([]float64, error) {
	defer r.job.Loading.Start()()
	if err := r.claimStdin(path); err != nil {
		return nil, err
	}
	table, err := formats.ReadCovariances(ctx, path, g, r.valueOptions())
	if err != nil {
		return nil, err
	}
	r.warn(table.Warnings)
	r.job.Digest.Fact("Read", "%s: %s", path, human.Plural(table.Matched, "covariance"))
	return table.Value, nil
}

func (r *Reader) valueOptions() formats.ValueOptions {
	opts := formats.ValueOptions{Fold: r.Fold, Vertices: r.Vertices, Encoding: r.Encoding, Threads: r.job.Threads}
	if host := r.job.Host; host != nil {
		opts.Contents = host.Contents
	}
	return opts
}
