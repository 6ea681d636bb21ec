// Package output declares the flags that say where a verb's table or graph goes,
// and writes them there.
package output

import (
	"cmp"
	"context"
	"io"
	"os"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// DefaultPreviewRows is how many rows the digest shows without --top.
const DefaultPreviewRows = 10

// Table is where a verb sends its main table.
type Table struct {
	Path string // -o, or ""
	Top  int    // --top, or 0

	job *job.Job
}

// Declare adds -o, --top and --digest to a verb.
func (o *Table) Declare(cmd *cobra.Command, j *job.Job) {
	o.job = j
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.TableFlag(flags, &o.Path, "output", "o",
			"write the table to `FILE`: .tsv, .csv or .jsonl, each with .gz or .zst, or .parquet "+
				"(default a digest on a terminal, TSV in a pipe)")
		flags.Var(cli.Within(&o.Top, 0, cli.Unbounded), "top", "keep only the `K` highest rows")
		flags.Bool("digest", false, "print the digest, a short account for people, even into a pipe")
	})
}

// Write is Preview and Save.
func (o *Table) Write(ctx context.Context, t table.Table, by []float64) error {
	o.Preview(t, by)
	return o.Save(ctx, t, by)
}

// Save sends a verb's table where the flags say, and to the job's host. The values in by, one for
// each of the table's Len items, choose the highest rows; nil takes the first.
func (o *Table) Save(ctx context.Context, t table.Table, by []float64) error {
	defer o.job.Writing.Start()()
	if o.Top > 0 {
		t = o.Highest(t, by, o.Top)
	}
	if host := o.job.Host; host != nil {
		host.Outputs.Table = t
		if o.Path == "" {
			return nil
		}
	}
	return o.SaveParts(ctx, t.Count(), t.Parts())
}

// File returns the file that keeps the table, or "".
func (o *Table) File() string {
	if o.Path == cli.Stdout || o.Path == os.DevNull {
		return ""
	}
	return o.Path
}

// Wanted reports whether the table is written anywhere.
func (o *Table) Wanted() bool { return o.Path != "" || !o.job.StdoutTaken() && !o.job.WantsDigest() }

// SaveParts sends a table of so many rows where the flags say.
func (o *Table) SaveParts(ctx context.Context, rows int, parts table.Parts) (err error) {
	if !o.Wanted() {
		if rows > o.PreviewRows() {
			o.job.Digest.Fact("Table", "has %s; -o FILE writes them all", human.Plural(rows, "row"))
		}
		return nil
	}
	var format table.Format
	path := cmp.Or(o.Path, cli.Stdout)
	if path != cli.Stdout {
		format, err = table.FormatOf(path)
		if err != nil {
			return err
		}
		o.job.Digest.Fact("Wrote", "%s: %s", path, human.Plural(rows, "row"))
	}
	return o.job.WriteFile(path, func(w io.Writer) error {
		return table.WriteParts(ctx, w, format, rows, parts, tableOptions(o.job))
	})
}

// PreviewRows returns how many rows the digest shows.
func (o *Table) PreviewRows() int {
	if o.Top > 0 && (o.Path == "" || o.Top < DefaultPreviewRows) {
		return o.Top
	}
	return DefaultPreviewRows
}

// Highest returns the k rows with the highest values of by, or the first k if by is nil.
func (o *Table) Highest(t table.Table, by []float64, k int) table.Table {
	if by != nil {
		return t.Top(k, by, o.job.Threads)
	}
	rows := make([]uint32, min(k, t.Count()))
	for i := range rows {
		rows[i] = uint32(t.Item(i))
	}
	t.Rows = rows
	return t
}

// Preview adds a table's highest rows to the digest, with numbers rounded for the eye.
func (o *Table) Preview(t table.Table, by []float64) {
	if !o.job.WantsDigest() {
		return
	}
	t = o.Highest(t, by, o.PreviewRows())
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
	o.job.Digest.Table(header, rows)
}

// ExtraTable writes a table other than the main one, in the format that its path
// names. Declare its flag with cli.TableFlag.
func ExtraTable(ctx context.Context, j *job.Job, path string, t table.Table) error {
	format, err := table.FormatOf(path)
	if err != nil {
		return err
	}
	return j.WriteFile(path, func(w io.Writer) error { return table.Write(ctx, w, format, t, tableOptions(j)) })
}

func tableOptions(j *job.Job) table.Options {
	return table.Options{Threads: j.Threads, Progress: j.Progress}
}
