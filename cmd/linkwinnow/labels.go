package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// named is what reading a table of nodes needs of a graph.
type named interface{ Names() *csr.Names }

type labelFlags struct{ table, spam, trusted string }

// paths returns the files that the user named.
func (f labelFlags) paths() []string {
	return slices.DeleteFunc([]string{f.table, f.spam, f.trusted}, func(path string) bool { return path == "" })
}

// given reports whether the user named any labels.
func (f labelFlags) given() bool { return len(f.paths()) > 0 }

// readsLabels declares the flags of a verb that calls loadLabels.
func (j *job) readsLabels(cmd *cobra.Command) {
	cmd.Flags().StringVar(&j.labels.table, "labels", "", "read node,label[,confidence] lines from `FILE`; a label is spam or 1, good or 0")
	cmd.Flags().StringVar(&j.labels.spam, "spam", "", "label as spam the nodes in `FILE`, one a line")
	cmd.Flags().StringVar(&j.labels.trusted, "trusted", "", "label as good the nodes in `FILE`, one a line")
}

// loadLabels reads the labels. Their Value is nil if the user named none.
func (j *job) loadLabels(ctx context.Context, g named) (labels formats.Values, err error) {
	if !j.labels.given() {
		return labels, nil
	}
	if j.labels.table == "" {
		labels.Value = par.Filled(j.threads, g.Names().Len(), math.NaN())
	} else {
		labels, err = j.loadValues(ctx, g, j.labels.table, formats.Labels, "")
		if err != nil {
			return labels, err
		}
	}
	for label, path := range []string{0: j.labels.trusted, 1: j.labels.spam} {
		if err := j.labelList(ctx, g, &labels, path, float64(label)); err != nil {
			return labels, err
		}
	}
	bad := par.Count(j.threads, len(labels.Value), func(u uint32) bool { return labels.Value[u] > 0.5 })
	good := par.Count(j.threads, len(labels.Value), func(u uint32) bool { return labels.Value[u] < 0.5 })
	j.digest.Fact("Read", "%s: %s labelled spam, %s good", strings.Join(j.labels.paths(), ", "), human.Count(bad), human.Count(good))
	return labels, nil
}

// labelList gives one label to the nodes in a list, if there is one.
func (j *job) labelList(ctx context.Context, g named, labels *formats.Values, path string, label float64) error {
	if path == "" {
		return nil
	}
	listed, err := j.loadValues(ctx, g, path, formats.List, "")
	labels.Unmatched += listed.Unmatched
	for _, u := range par.Select(j.threads, len(listed.Value), func(u uint32) bool { return !math.IsNaN(listed.Value[u]) }) {
		switch old := labels.Value[u]; {
		case old == label:
			if labels.Confidence != nil {
				labels.Confidence[u] = max(labels.Confidence[u], 1)
			}
		case math.IsNaN(old):
			labels.Value[u] = label
			labels.Matched++
		default:
			return fmt.Errorf("%s gives node %q the label %v, but another file gives it %v; keep one of them", path, g.Names().Name(u), label, old)
		}
	}
	return err
}

// loadValues reads one number a node from a column of a table.
func (j *job) loadValues(ctx context.Context, g named, path string, kind formats.Kind, column string) (formats.Values, error) {
	defer j.loading.start()()
	if err := j.claimInputs(path); err != nil {
		return formats.Values{}, err
	}
	r := j.reading
	values, err := formats.ReadValues(ctx, path, g.Names(), formats.ValueOptions{
		Kind: kind, Column: column, Fold: r.Fold, Vertices: r.Vertices, Encoding: r.Encoding, Threads: j.threads,
	})
	for _, warning := range values.Warnings {
		j.warn("%s", warning)
	}
	return values, err
}
