package verbs

import (
	"bytes"
	"context"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// exportVerb is a run of the verb export.
type exportVerb struct {
	*job.Job
	reader input.Reader
	graph  output.Graph

	nodeList string
}

func newExport(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "export GRAPH",
		Short: "Write a graph as an edge list or as Matrix Market",
		Long: `Export writes a graph's distinct arcs, ordered by node, with the columns from, to
and, if some arc weighs other than 1, weight.

An edge list has no place for a node without arcs, and Matrix Market has none for
names. --node-list writes every node's name, in order; --vertices reads it back.`,
		Example: `  linkwinnow export examples/links.tsv -o links.csv.gz
  linkwinnow export examples/links.tsv -o links.mtx --node-list names.tsv`,
	}
	v := &exportVerb{Job: j}
	v.graph.Declare(cmd, j, output.AnyGraphFile)
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.TableFlag(flags, &v.nodeList, "node-list", "", "write the names of all nodes as a table to `FILE`")
	})
	v.reader.Declare(cmd, j)
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *exportVerb) run(ctx context.Context, args []string) error {
	if err := v.graph.ChooseFormat(); err != nil {
		return err
	}
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	if err := v.graph.Write(ctx, g); err != nil {
		return err
	}
	if v.nodeList == "" {
		v.warnOfLostNodes(g)
		return nil
	}
	v.Digest.Fact("Wrote", "%s: %s", v.nodeList, human.Plural(g.Nodes(), "name"))
	names := table.Table{Len: g.Nodes(), Columns: []table.Column{table.Names("name", g.Names())}}
	return output.ExtraTable(ctx, v.Job, v.nodeList, names)
}

func (v *exportVerb) warnOfLostNodes(g *csr.Graph) {
	if !v.graph.KeepsNames() && !numberedFromOne(g.Names()) {
		v.Warn("Matrix Market numbers the nodes from 1; --node-list FILE keeps their names")
	}
	if v.graph.KeepsIsolated() {
		return
	}
	if isolated := par.Count(v.Threads, g.Nodes(), func(u uint32) bool { return g.Out().Degree(u)+g.In().Degree(u) == 0 }); isolated > 0 {
		v.Warn("an edge list leaves out the %s without arcs; --node-list FILE lists all nodes", human.Plural(isolated, "node"))
	}
}

func numberedFromOne(names *csr.Names) bool {
	var name, number []byte
	for u := range uint32(names.Len()) {
		name, number = names.Append(name[:0], u), strconv.AppendUint(number[:0], uint64(u)+1, 10)
		if !bytes.Equal(name, number) {
			return false
		}
	}
	return true
}
