package output

import (
	"bytes"
	"context"
	"io"
	"path/filepath"
	"sort"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// Graph is where a verb that makes a graph sends it.
type Graph struct {
	Path string // -o

	job     *job.Job
	compact bool
	format  graphFormat
}

// Declare adds -o, with the given usage, and --compact to a verb.
func (o *Graph) Declare(cmd *cobra.Command, j *job.Job, usage string) {
	o.job = j
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.OutputFlag(flags, &o.Path, "output", "o", usage)
		flags.BoolVar(&o.compact, "compact", false, "take several times longer to write a smaller .csrz")
	})
}

// AnyGraphFile is the usage of an -o that takes every format.
const AnyGraphFile = "write the graph to `FILE`: .csrz, .parquet, or .tsv, .csv, .jsonl, .el (no header) or .mtx, " +
	"each with .gz or .zst (default TSV on standard output)"

// graphFormat is .csrz, Matrix Market, or else a table of arcs.
type graphFormat struct {
	csrz, matrix bool
	table.Format
}

// ChooseFormat tells the format from the file's name. Call it before any long work.
func (o *Graph) ChooseFormat() (err error) {
	o.format, err = o.formatOfPath()
	return err
}

// ChooseCSRZ is ChooseFormat for a verb that writes no other format.
func (o *Graph) ChooseCSRZ() { o.format = graphFormat{csrz: true} }

// KeepsNames reports whether the format holds the names of the nodes.
func (o *Graph) KeepsNames() bool { return !o.format.matrix }

// KeepsIsolated reports whether the format holds nodes without arcs.
func (o *Graph) KeepsIsolated() bool { return o.format.csrz || o.format.matrix }

func (o *Graph) formatOfPath() (graphFormat, error) {
	if o.Path == "" {
		if o.job.StdoutTaken() {
			return graphFormat{}, cli.Usagef("the graph needs standard output; name a file for it with -o")
		}
		o.Path = cli.Stdout
		o.job.TakeStdout()
	}
	name, compression := table.SplitCompression(o.Path)
	ext := strings.ToLower(filepath.Ext(name))
	if ext == ".csrz" && compression == table.Plain {
		return graphFormat{csrz: true}, nil
	}
	o.job.WarnUnused("an output that ends in .csrz", "compact")
	if ext == ".mtx" || ext == ".el" {
		return graphFormat{matrix: ext == ".mtx", Format: table.Format{Compression: compression, NoHeader: true}}, nil
	}
	format, err := table.FormatOf(o.Path)
	if err != nil {
		return graphFormat{}, cli.Usagef("cannot tell a graph format from the name %s; end it in .csrz, .tsv, .csv, .jsonl, .parquet, .el or .mtx", o.Path)
	}
	return graphFormat{Format: format}, nil
}

// csrzSource streams a graph as a .csrz file and returns its size.
type csrzSource func(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error)

// Stream writes a graph that need not fit in memory, if the format is .csrz.
func (o *Graph) Stream(ctx context.Context, source csrzSource) error {
	opts := csr.WriteOptions{Threads: o.job.Threads, Progress: o.job.Progress, Compact: o.compact}
	if !o.format.csrz {
		g, err := materialize(ctx, source, opts)
		if err != nil {
			return err
		}
		return o.Write(ctx, g)
	}
	var (
		file  countingWriter
		nodes int
		arcs  int64
	)
	err := o.job.WriteFile(o.Path, func(w io.Writer) (err error) {
		file.w = w
		nodes, arcs, err = source(ctx, &file, opts)
		return err
	})
	o.noteWritten(nodes, arcs)
	NoteFileSize(o.job, file.bytes, arcs)
	return err
}

func materialize(ctx context.Context, source csrzSource, opts csr.WriteOptions) (*csr.Graph, error) {
	var file bytes.Buffer
	if _, _, err := source(ctx, &file, opts); err != nil {
		return nil, err
	}
	f, err := csr.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
	if err != nil {
		return nil, err
	}
	return f.Graph(ctx, csr.Options{Threads: opts.Threads, Progress: opts.Progress})
}

// Write writes a graph that is in memory.
func (o *Graph) Write(ctx context.Context, g *csr.Graph) error {
	if o.format.csrz {
		return o.Stream(ctx, func(ctx context.Context, w io.Writer, opts csr.WriteOptions) (int, int64, error) {
			return g.Nodes(), g.Arcs(), g.Write(ctx, w, opts)
		})
	}
	o.noteWritten(g.Nodes(), g.Arcs())
	return o.job.WriteFile(o.Path, func(w io.Writer) error {
		if !o.format.matrix {
			return table.Write(ctx, w, o.format.Format, arcTable(g, o.job.Threads), tableOptions(o.job))
		}
		return o.format.Compression.Stream(w, func(w io.Writer) error {
			return formats.WriteMatrixMarket(ctx, w, g, o.job.CSROptions())
		})
	})
}

func (o *Graph) noteWritten(nodes int, arcs int64) {
	o.job.Summary.Count("nodes", nodes)
	o.job.Summary.Count64("arcs", arcs)
	o.job.Digest.Fact("Wrote", "%s: %s, %s", o.Path, human.Plural(nodes, "node"), human.Plural(arcs, "arc"))
}

type countingWriter struct {
	w     io.Writer
	bytes int64
}

func (c *countingWriter) Write(p []byte) (int, error) {
	n, err := c.w.Write(p)
	c.bytes += int64(n)
	return n, err
}

// arcTable has one row for each arc.
func arcTable(g *csr.Graph, threads int) table.Table {
	out, names, source := g.Out(), g.Names(), sourceFinder(g.Out(), threads)
	t := table.Table{Len: int(g.Arcs()), Columns: []table.Column{
		table.Text("from", func(dst []byte, arc int) []byte { return names.Append(dst, source(arc)) }),
		table.Text("to", func(dst []byte, arc int) []byte { return names.Append(dst, out.Neighbors[arc]) }),
	}}
	if g.Weighted() {
		t.Columns = append(t.Columns, table.Floats("weight", out.Weights))
	}
	return t
}

// sourceFinder returns a function that gives the source of an arc. It keeps the source
// of every 16th arc, and searches between two of those.
func sourceFinder(out csr.Adjacency, threads int) func(arc int) uint32 {
	const stride = 16
	search := func(arc, lo, hi int) int {
		return lo + sort.Search(hi-lo, func(i int) bool { return out.Offsets[lo+i+1] > int64(arc) })
	}
	known := make([]uint32, out.Arcs()/stride+2)
	par.Blocks(threads, len(known), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			known[i] = uint32(search(i*stride, 0, out.Nodes()))
		}
	})
	return func(arc int) uint32 { return uint32(search(arc, int(known[arc/stride]), int(known[arc/stride+1]))) }
}

// NoteFileSize enters the size of a .csrz file in the summary and the digest.
func NoteFileSize(j *job.Job, size, arcs int64) {
	j.Summary.Count64("bytes", size)
	if arcs == 0 {
		j.Digest.Fact("Size", "%s", human.Plural(size, "byte"))
		return
	}
	j.Digest.Fact("Size", "%s, or %s bits an arc", human.Plural(size, "byte"), human.Number(8*float64(size)/float64(arcs)))
}
