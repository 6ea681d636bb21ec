package input

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Labels reads the labels that --labels, --spam and --trusted name.
type Labels struct {
	reader               *Reader
	table, spam, trusted string
}

// paths returns the files that the user named.
func (l *Labels) paths() []string {
	return slices.DeleteFunc([]string{l.table, l.spam, l.trusted}, func(path string) bool { return path == "" })
}

// Given reports whether the user named any labels.
func (l *Labels) Given() bool { return len(l.paths()) > 0 }

// Declare adds the label flags to a verb that reads its graph with r.
func (l *Labels) Declare(cmd *cobra.Command, r *Reader) {
	l.reader = r
	cmd.Flags().StringVar(&l.table, "labels", "", "read node,label[,confidence] lines from `FILE`; a label is spam or 1, good or 0")
	cmd.Flags().StringVar(&l.spam, "spam", "", "label as spam the nodes in `FILE`, one a line")
	cmd.Flags().StringVar(&l.trusted, "trusted", "", "label as good the nodes in `FILE`, one a line")
}

// Load reads the labels. Their Value is nil if the user named none.
func (l *Labels) Load(ctx context.Context, g Named) (labels formats.Values, err error) {
	if !l.Given() {
		return labels, nil
	}
	if l.table == "" {
		labels.Value = par.Filled(l.reader.job.Threads, g.Names().Len(), math.NaN())
	} else {
		labels, err = l.reader.Values(ctx, g, l.table, formats.Labels, "")
		if err != nil {
			return labels, err
		}
	}
	for label, path := range []string{0: l.trusted, 1: l.spam} {
		if err := l.addList(ctx, g, &labels, path, float64(label)); err != nil {
			return labels, err
		}
	}
	bad := par.Count(l.reader.job.Threads, len(labels.Value), func(u uint32) bool { return labels.Value[u] > 0.5 })
	good := par.Count(l.reader.job.Threads, len(labels.Value), func(u uint32) bool { return labels.Value[u] < 0.5 })
	l.reader.job.Digest.Fact("Read", "%s: %s labelled spam, %s good", strings.Join(l.paths(), ", "), human.Count(bad), human.Count(good))
	return labels, nil
}

// addList gives one label to the nodes in a list, if there is one.
func (l *Labels) addList(ctx context.Context, g Named, labels *formats.Values, path string, label float64) error {
	if path == "" {
		return nil
	}
	listed, err := l.reader.Values(ctx, g, path, formats.List, "")
	labels.Unmatched += listed.Unmatched
	for _, u := range par.Select(l.reader.job.Threads, len(listed.Value), func(u uint32) bool { return !math.IsNaN(listed.Value[u]) }) {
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
