package main

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mpi"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

const (
	stdout      = "-" // in place of an output file
	outputKey   = "output"
	previewRows = 10
)

type outputFlags struct {
	path   string
	top    int
	digest bool

	claimed bool // some output flag names standard output
}

// writesTable declares the flags of a verb that calls writeTable.
func (j *job) writesTable(cmd *cobra.Command) {
	inSection(cmd, sectionOutput, func(flags *pflag.FlagSet) {
		outputFlag(flags, &j.output.path, "output", "o",
			"write the table to `FILE`: .tsv, .csv or .jsonl, each with .gz or .zst, or .parquet "+
				"(default a digest on a terminal, TSV in a pipe)")
		flags.Var(within(&j.output.top, 0, unbounded), "top", "keep only the `K` highest rows")
		flags.BoolVar(&j.output.digest, "digest", false, "print the digest, a short account for people, even into a pipe")
	})
}

// outputFlag declares a flag that names a file to write. The job checks all such
// flags before any work starts.
func outputFlag(flags *pflag.FlagSet, path *string, name, shorthand, usage string) {
	flags.StringVarP(path, name, shorthand, "", usage)
	annotate(flags.Lookup(name), outputKey, name)
}

// wantsDigest reports whether standard output gets the digest. A verb may skip
// the work of a digest that nobody will see.
func (j *job) wantsDigest() bool {
	switch {
	case j.output.claimed:
		return false
	case j.output.digest || j.cmd.Flags().Lookup("output") == nil:
		return true
	case j.given("output"):
		return !j.quiet
	case j.cmd.Flags().Lookup("digest") == nil:
		return true // there is no table to take its place
	}
	return isTerminal(os.Stdout) && !mpi.HidesTerminal()
}

func (j *job) printDigest() error {
	if !j.wantsDigest() {
		return nil
	}
	return j.digest.Print(os.Stdout, styleOf(os.Stdout))
}

// writeTable is saveTable that also adds the first rows to the digest.
func (j *job) writeTable(ctx context.Context, t table.Table, by []float64) error {
	if j.wantsDigest() {
		j.preview(j.highest(t, by, j.previewRows()))
	}
	return j.saveTable(ctx, t, by)
}

// saveTable sends a verb's table where the flags say. The values in by, one for
// each of the table's Len items, choose the highest rows; nil takes the first.
func (j *job) saveTable(ctx context.Context, t table.Table, by []float64) error {
	defer j.writing.start()()
	if j.output.top > 0 {
		t = j.highest(t, by, j.output.top)
	}
	return j.saveParts(ctx, t.Count(), t.Parts())
}

// wantsTable reports whether the table is written anywhere.
func (j *job) wantsTable() bool { return j.output.path != "" || !j.output.claimed && !j.wantsDigest() }

// saveParts sends a table of so many rows where the flags say.
func (j *job) saveParts(ctx context.Context, rows int, parts table.Parts) (err error) {
	if !j.wantsTable() {
		if rows > j.previewRows() {
			j.digest.Fact("Table", "has %s; -o FILE writes them all", human.Plural(rows, "row"))
		}
		return nil
	}
	var format table.Format
	path := cmp.Or(j.output.path, stdout)
	if path != stdout {
		format, err = table.FormatOf(path)
		if err != nil {
			return err
		}
		j.digest.Fact("Wrote", "%s: %s", path, human.Plural(rows, "row"))
	}
	return j.writeFile(path, func(w io.Writer) error {
		return table.WriteParts(ctx, w, format, rows, parts, table.Options{Threads: j.threads, Progress: j.progress})
	})
}

// previewRows returns how many rows the digest shows.
func (j *job) previewRows() int {
	if j.output.top > 0 && (j.output.path == "" || j.output.top < previewRows) {
		return j.output.top
	}
	return previewRows
}

func (j *job) highest(t table.Table, by []float64, k int) table.Table {
	if by != nil {
		return t.Top(k, by, j.threads)
	}
	rows := make([]uint32, min(k, t.Count()))
	for i := range rows {
		rows[i] = uint32(t.Item(i))
	}
	t.Rows = rows
	return t
}

// writeFile writes any other output: whole or not at all, or to standard output.
func (j *job) writeFile(path string, write func(io.Writer) error) error {
	defer j.writing.start()()
	if path == stdout {
		j.yieldTerminal()
		if isTerminal(os.Stdout) {
			return write(human.Screen{To: os.Stdout})
		}
		return write(os.Stdout)
	}
	return safefile.Write(path, write)
}

// yieldTerminal stops the bar before standard output is written, since that may
// end on the same screen.
func (j *job) yieldTerminal() {
	if isTerminal(os.Stderr) {
		j.display.stop()
	}
}

// preview adds a table's rows to the digest, with numbers rounded for the eye.
func (j *job) preview(t table.Table) {
	header := make([]string, len(t.Columns))
	rows := make([][]string, t.Count())
	for c, column := range t.Columns {
		header[c] = column.Name
		for r := range rows {
			cell := string(column.Append(nil, t.Item(r)))
			if x, ok := column.Float(t.Item(r)); ok {
				cell = human.Number(x)
			}
			rows[r] = append(rows[r], cell)
		}
	}
	j.digest.Table(header, rows)
}
