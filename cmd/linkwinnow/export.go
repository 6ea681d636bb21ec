package main

import (
	"bytes"
	"context"
	"io"
	"strconv"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

func init() { register(groupGraphs, exportVerb) }

func exportVerb(j *job) *cobra.Command {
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
	var out graphOutput
	var nodeList string
	out.declare(cmd, anyGraphFile)
	inSection(cmd, sectionOutput, func(flags *pflag.FlagSet) {
		outputFlag(flags, &nodeList, "node-list", "", "write the names of all nodes as a table to `FILE`")
	})
	j.readsGraph(cmd)
	cmd.RunE = j.run(func(ctx context.Context, args []string) error {
		format, err := out.format(j)
		if err != nil {
			return err
		}
		listFormat, err := table.FormatOf(nodeList)
		if err != nil {
			return usageError{err}
		}
		g, err := j.loadGraph(ctx, args[0])
		if err != nil {
			return err
		}
		if err := j.writeGraph(ctx, out, format, g); err != nil {
			return err
		}
		if nodeList == "" {
			j.warnOfLostNodes(g, format)
			return nil
		}
		j.digest.Fact("Wrote", "%s: %s", nodeList, human.Plural(g.Nodes(), "name"))
		names := table.Table{Len: g.Nodes(), Columns: []table.Column{table.Names("name", g.Names())}}
		return j.writeFile(nodeList, func(w io.Writer) error {
			return table.Write(ctx, w, listFormat, names, table.Options{Threads: j.threads, Progress: j.progress})
		})
	})
	return cmd
}

func (j *job) warnOfLostNodes(g *csr.Graph, format graphFormat) {
	if format.csrz {
		return
	}
	if format.matrix {
		if !numberedFromOne(g.Names()) {
			j.warn("Matrix Market numbers the nodes from 1; --node-list FILE keeps their names")
		}
	} else if isolated := countNodes(g, j.threads, isIsolated); isolated > 0 {
		j.warn("an edge list leaves out the %s without arcs; --node-list FILE lists all nodes", human.Plural(isolated, "node"))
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
