package input

import (
	"bytes"
	"context"
	"io"
	"io/fs"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// Labels reads the labels that --labels, --spam, --trusted and --marks name.
type Labels struct {
	formats.LabelFiles
	reader *Reader

	marksMustExist bool
	emptyMarks     string // the file of marks in which the last Load found no label
	loaded         bool
	stdin          []byte // kept for the next Load
}

// paths returns the files that the user named, without a file of marks that has proved empty.
func (l *Labels) paths() []string {
	paths := slices.DeleteFunc(slices.Concat(l.Tables, l.Spam, l.Trusted), func(path string) bool { return path == "" })
	if l.Marks != "" && l.Marks != l.emptyMarks && !slices.Contains(paths, l.Marks) {
		paths = append(paths, l.Marks)
	}
	return paths
}

// Given reports whether the user named any labels. After Load, marks alone count only if they label a node.
func (l *Labels) Given() bool { return len(l.paths()) > 0 }

// DeclareMarks adds --marks to a verb that only reads that file.
func (l *Labels) DeclareMarks(cmd *cobra.Command) {
	l.marksMustExist = true
	cmd.Flags().StringVar(&l.Marks, "marks", "", "read a reviewer's marks from `FILE`; they overrule all other labels")
}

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

// Load reads the labels. Their Value is nil if none are Given. It may be called again, and then
// reads the files as they are by then.
func (l *Labels) Load(ctx context.Context, g Named) (formats.Values, error) {
	j := l.reader.job
	isFirst := !l.loaded
	l.loaded, l.emptyMarks = true, ""
	if isFirst && len(l.Spam)+len(l.Trusted)+len(l.NeverBlock) == 0 {
		j.WarnUnused("--spam or --trusted", "list-column")
	}
	if !l.Given() && len(l.NeverBlock) == 0 {
		return formats.Values{}, nil
	}
	defer j.Loading.Start()()
	if l.marksMustExist && l.Marks != "" {
		if _, err := os.Stat(l.Marks); err != nil {
			return formats.Values{}, err
		}
	}
	if isFirst {
		if err := l.keepStdin(); err != nil {
			return formats.Values{}, err
		}
	}
	opts := l.reader.valueOptions()
	opts.Stdin = bytes.NewReader(l.stdin)
	l.Tables = slices.DeleteFunc(l.Tables, func(path string) bool { return path == "" })
	labels, err := formats.ReadLabels(ctx, l.LabelFiles, g.Names(), opts)
	if err != nil {
		return labels, err
	}
	l.reader.warn(labels.Warnings)
	if labels.Matched == 0 {
		l.emptyMarks = l.Marks
	}
	if !l.Given() {
		return formats.Values{Entries: labels.Entries}, nil
	}
	if !isFirst {
		return labels, nil
	}
	bad := par.Count(j.Threads, len(labels.Value), func(u uint32) bool { return labels.Value[u] > 0.5 })
	good := par.Count(j.Threads, len(labels.Value), func(u uint32) bool { return labels.Value[u] < 0.5 })
	j.Digest.Fact("Read", "%s: %s labelled spam, %s good", strings.Join(l.paths(), ", "), human.Count(bad), human.Count(good))
	return labels, nil
}

// RefusePipes is for a verb that calls Load again, which would find a pipe empty.
func (l *Labels) RefusePipes() error {
	for _, path := range slices.Concat(l.paths(), l.NeverBlock) {
		if info, err := os.Stat(path); err == nil && info.Mode()&fs.ModeNamedPipe != 0 {
			return cli.Usagef("%s is a pipe, but the labels are read again for each scan; save them to a file", path)
		}
	}
	return nil
}

// Forget drops a file from the tables of labels, since the verb takes it as marks.
func (l *Labels) Forget(marksPath string) {
	l.Tables = slices.DeleteFunc(l.Tables, func(path string) bool { return safefile.Same(path, marksPath) })
}

// ReadMarks returns what the file of --marks says, if the user named one.
func (l *Labels) ReadMarks(ctx context.Context, names *csr.Names) (marks map[uint32]formats.Mark, csv []byte, err error) {
	if l.Marks == "" {
		return nil, nil, nil
	}
	return formats.ReadMarks(ctx, l.Marks, names, l.reader.valueOptions())
}

// keepStdin reads standard input, if it is one of the files.
func (l *Labels) keepStdin() (err error) {
	paths := slices.Concat(l.Tables, l.Spam, l.Trusted, l.NeverBlock)
	for _, path := range paths {
		if err := l.reader.claimStdin(path); err != nil {
			return err
		}
	}
	if slices.Contains(paths, "-") {
		l.stdin, err = io.ReadAll(os.Stdin)
	}
	return err
}
