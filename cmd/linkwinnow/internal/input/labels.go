package input

import (
	"context"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/cli"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Labels reads the labels that --labels, --spam and --trusted name.
type Labels struct {
	formats.LabelFiles
	reader *Reader
}

// paths returns the files that the user named.
func (l *Labels) paths() []string {
	return slices.DeleteFunc(slices.Concat(l.Tables, l.Spam, l.Trusted), func(path string) bool { return path == "" })
}

// Given reports whether the user named any labels.
func (l *Labels) Given() bool { return len(l.paths()) > 0 }

// Declare adds the label flags to a verb that reads its graph with r.
func (l *Labels) Declare(cmd *cobra.Command, r *Reader) {
	l.reader = r
	flags := cmd.Flags()
	flags.Var((*cli.Paths)(&l.Tables), "labels", "read node,label[,confidence] lines from `FILE`; a label is spam or 1, good or 0; may be repeated")
	flags.Var((*cli.Paths)(&l.Spam), "spam", "label as spam the nodes in `FILE`, a list of names or a blocklist; may be repeated")
	flags.Var((*cli.Paths)(&l.Trusted), "trusted", "label as good the nodes in `FILE`, a list of names or an allowlist; may be repeated")
	cli.InSection(cmd, cli.SectionReading, func(flags *pflag.FlagSet) {
		flags.StringVar(&l.ListColumn, "list-column", "", "in a --spam or --trusted list of several columns, take the names from `COLUMN`: a name, a number from 1, or all")
	})
}

// Load reads the labels. Their Value is nil if the user named none.
func (l *Labels) Load(ctx context.Context, g Named) (formats.Values, error) {
	j := l.reader.job
	if len(l.Spam)+len(l.Trusted)+len(l.NeverBlock) == 0 {
		j.WarnUnused("--spam or --trusted", "list-column")
	}
	if !l.Given() && len(l.NeverBlock) == 0 {
		return formats.Values{}, nil
	}
	defer j.Loading.Start()()
	for _, path := range slices.Concat(l.paths(), l.NeverBlock) {
		if err := l.reader.claimStdin(path); err != nil {
			return formats.Values{}, err
		}
	}
	l.Tables = slices.DeleteFunc(l.Tables, func(path string) bool { return path == "" })
	labels, err := formats.ReadLabels(ctx, l.LabelFiles, g.Names(), l.reader.valueOptions())
	if err != nil {
		return labels, err
	}
	l.reader.warn(labels.Warnings)
	if !l.Given() {
		return formats.Values{Entries: labels.Entries}, nil
	}
	bad := par.Count(j.Threads, len(labels.Value), func(u uint32) bool { return labels.Value[u] > 0.5 })
	good := par.Count(j.Threads, len(labels.Value), func(u uint32) bool { return labels.Value[u] < 0.5 })
	j.Digest.Fact("Read", "%s: %s labelled spam, %s good", strings.Join(l.paths(), ", "), human.Count(bad), human.Count(good))
	return labels, nil
}
