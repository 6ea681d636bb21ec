package main

import (
	"context"
	"math"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

type readingFlags struct {
	formats.Options
	selfLoops int64 // that were dropped from the graph
}

// readsGraph declares the flags of a verb that calls loadGraph.
func (j *job) readsGraph(cmd *cobra.Command) {
	inSection(cmd, sectionReading, func(flags *pflag.FlagSet) {
		flags.BoolVar(&j.reading.Undirected, "undirected", false, "read each link as two arcs")
		flags.BoolVar(&j.reading.Unweighted, "unweighted", false, "give every arc the weight 1")
	})
}

// loadGraph reads a graph, and enters it in the summary and the digest.
func (j *job) loadGraph(ctx context.Context, paths ...string) (*csr.Graph, error) {
	defer j.loading.start()()
	g, report, err := formats.Read(ctx, paths, j.readOptions())
	if err != nil {
		return nil, err
	}
	j.noteReport(report)
	j.summary.count("nodes", g.Nodes())
	j.summary.count64("arcs", g.Arcs())
	j.digest.Fact("Read", "%s: %s, %s", strings.Join(paths, ", "), human.Plural(g.Nodes(), "node"), human.Plural(g.Arcs(), "arc"))
	return g, nil
}

func (j *job) readOptions() formats.Options {
	opts := j.reading.Options
	opts.Threads, opts.Progress = j.threads, j.progress
	return opts
}

// noteReport tells the user how the graph was read.
func (j *job) noteReport(report formats.Report) {
	j.reading.selfLoops = report.SelfLoops
	j.note("%v", report)
	for _, warning := range report.Warnings {
		j.warn("%s", warning)
	}
}

type labelFlags struct{ path string }

// given reports whether the user named any labels.
func (f labelFlags) given() bool { return f.path != "" }

// readsLabels declares the flags of a verb that calls loadLabels.
func (j *job) readsLabels(cmd *cobra.Command) {
	cmd.Flags().StringVar(&j.labels.path, "labels", "", "read node,label[,confidence] lines from `FILE`; 1 or spam is bad, 0 or good is good")
}

// loadLabels reads the labels. Their Value is nil if the user named none.
func (j *job) loadLabels(ctx context.Context, g *csr.Graph) (formats.Values, error) {
	if !j.labels.given() {
		return formats.Values{}, nil
	}
	labels, err := j.loadValues(ctx, g, j.labels.path, formats.Labels, "")
	if err != nil {
		return labels, err
	}
	var bad, good int
	for _, label := range labels.Value {
		if label > 0.5 {
			bad++
		} else if !math.IsNaN(label) {
			good++
		}
	}
	j.digest.Fact("Read", "%s: %s labelled spam, %s good", j.labels.path, human.Count(bad), human.Count(good))
	return labels, nil
}

// loadValues reads one number a node from a column of a table.
func (j *job) loadValues(ctx context.Context, g *csr.Graph, path string, kind formats.Kind, column string) (formats.Values, error) {
	defer j.loading.start()()
	values, err := formats.ReadValues(ctx, path, g.Names(), formats.ValueOptions{Kind: kind, Column: column, Fold: j.reading.Fold, Threads: j.threads})
	for _, warning := range values.Warnings {
		j.warn("%s", warning)
	}
	return values, err
}
