package main

import (
	"context"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
)

func init() { register(groupGraphs, generateVerb) }

func generateVerb(j *job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "generate KIND",
		Short: "Make a synthetic graph for benchmarks and trials",
		Long: `Generate makes a graph of one of the kinds below. The same flags give the same
graph. For all but web, a .csrz file can be larger than what fits in memory.
Each kind has flags of its own, which its --help gives.`,
		Example: `  linkwinnow generate kronecker --scale 10 -o kron-10.csrz
  linkwinnow generate crawl examples/links.tsv --copies 30 -o crawl.csrz
  linkwinnow generate web --hosts 5000 -o web.tsv --labels web-labels.csv
  linkwinnow generate cycle --nodes 5`,
		FParseErrWhitelist: cobra.FParseErrWhitelist{UnknownFlags: true},
		Args:               cobra.ArbitraryArgs,
	}
	var names []string
	for _, kind := range []*cobra.Command{
		webKind(j),
		crawlKind(j),
		kroneckerKind(j),
		shapeKind(j, "path", "Each node links to the next", generate.Path),
		shapeKind(j, "cycle", "A path whose last node links to its first", generate.Cycle),
		shapeKind(j, "star", "Every other node links to node 0", generate.Star),
	} {
		j.commonFlags(kind)
		cmd.AddCommand(kind)
		names = append(names, kind.Name())
	}
	cmd.RunE = func(*cobra.Command, []string) error {
		return usagef("KIND must be one of %s", strings.Join(names, ", "))
	}
	return cmd
}

// generates makes cmd write the graph of a recipe, which may keep temporary files in dir.
func (j *job) generates(cmd *cobra.Command, recipe func(ctx context.Context, args []string, dir string) (generate.Graph, error)) *cobra.Command {
	var out graphOutput
	out.declare(cmd, anyGraphFile)
	cmd.RunE = j.run(func(ctx context.Context, args []string) error {
		format, err := out.format(j)
		if err != nil {
			return err
		}
		g, err := recipe(ctx, args, filepath.Dir(out.path))
		if err != nil {
			return err
		}
		return j.streamGraph(ctx, out, format, g.Write)
	})
	return cmd
}

func crawlKind(j *job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "crawl BASE",
		Short: "Interlinked copies of a graph, with its degrees and locality",
		Long: `Crawl makes a large graph from copies of a small one of n nodes. Node u of copy a
is called a*n+u. For a share of the arcs (u, v) a shift r is drawn, and u in every
copy a links to v in copy a+r, counted round. A node's PageRank is then exactly its
original's divided by the number of copies.`,
		Example: "  linkwinnow generate crawl examples/links.tsv --copies 30 -o crawl.csrz",
	}
	crawl := generate.Crawl{Copies: 30, Rewired: 0.05}
	cmd.Flags().Var(within(&crawl.Copies, 1, csr.MaxNodes), "copies", "make `N` copies")
	cmd.Flags().Var(within(&crawl.Rewired, 0, 1), "rewire", "send this `SHARE` of the arcs to another copy")
	seedFlag(cmd, &crawl.Seed)
	j.readsGraph(cmd)
	return j.generates(cmd, func(ctx context.Context, args []string, _ string) (_ generate.Graph, err error) {
		crawl.Base, err = j.loadGraph(ctx, args[0])
		return crawl, err
	})
}

func kroneckerKind(j *job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "kronecker",
		Short: "The Graph500 graph: skewed degrees and no locality",
		Long: `Kronecker makes the Graph500 graph, directed and with shuffled ids. Repeats and
self-loops among the arcs drawn are dropped.`,
		Example: "  linkwinnow generate kronecker --scale 10 -o kron-10.csrz",
	}
	kronecker := generate.Kronecker{Scale: 16, EdgeFactor: 16}
	cmd.Flags().Var(within(&kronecker.Scale, 0, generate.MaxScale), "scale", "make 2 to the power `N` nodes")
	cmd.Flags().Var(within(&kronecker.EdgeFactor, 0, 1<<16), "edge-factor", "draw `N` arcs a node")
	seedFlag(cmd, &kronecker.Seed)
	return j.generates(cmd, func(_ context.Context, _ []string, dir string) (generate.Graph, error) {
		kronecker.Memory, kronecker.TempDir = max(j.capMemory(math.MaxInt64)-4<<kronecker.Scale, 1), dir
		return kronecker, nil
	})
}

func shapeKind(j *job, name, short string, shape func(nodes int) generate.Graph) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Example: "  linkwinnow generate " + name + " --nodes 1000 -o " + name + ".csrz"}
	nodes := 1000
	cmd.Flags().Var(within(&nodes, 0, csr.MaxNodes), "nodes", "make `N` nodes")
	return j.generates(cmd, func(context.Context, []string, string) (generate.Graph, error) { return shape(nodes), nil })
}

func seedFlag(cmd *cobra.Command, seed *uint64) {
	cmd.Flags().Uint64Var(seed, "seed", 1, "seed the random choices with `N`")
}
