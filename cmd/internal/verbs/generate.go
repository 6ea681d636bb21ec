package verbs

import (
	"context"
	"math"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
)

func newGenerate(j *job.Job) *cobra.Command {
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
		j.Declare(kind)
		cmd.AddCommand(kind)
		names = append(names, kind.Name())
	}
	cmd.RunE = func(*cobra.Command, []string) error {
		return cli.Usagef("KIND must be one of %s", strings.Join(names, ", "))
	}
	return cmd
}

// generateVerb is a run of one kind of the verb generate.
type generateVerb struct {
	*job.Job
	graph output.Graph
	// recipe returns the graph to write. It may keep temporary files in dir.
	recipe recipe
}

type recipe func(ctx context.Context, args []string, dir string) (generate.Generator, error)

// generates makes cmd write the graph of a recipe.
func generates(j *job.Job, cmd *cobra.Command, r recipe) *cobra.Command {
	v := &generateVerb{Job: j, recipe: r}
	v.graph.Declare(cmd, j, output.AnyGraphFile)
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *generateVerb) run(ctx context.Context, args []string) error {
	if err := v.graph.ChooseFormat(); err != nil {
		return err
	}
	g, err := v.recipe(ctx, args, filepath.Dir(v.graph.Path))
	if err != nil {
		return err
	}
	return v.graph.Stream(ctx, g.Write)
}

func crawlKind(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "crawl BASE",
		Short: "Interlinked copies of a graph, with its degrees and locality",
		Long: `Crawl makes a large graph from copies of a small one of n nodes. Node u of copy a
is called a*n+u. For a share of the arcs (u, v) it draws a shift r, and links u in
each copy a to v in copy a+r, modulo the number of copies. A node's PageRank is
then exactly its original's divided by the number of copies.`,
		Example: "  linkwinnow generate crawl examples/links.tsv --copies 30 -o crawl.csrz",
	}
	crawl := generate.Crawl{Copies: 30, Rewired: 0.05}
	cmd.Flags().Var(cli.Within(&crawl.Copies, 1, csr.MaxNodes), "copies", "make `N` copies")
	cmd.Flags().Var(cli.Within(&crawl.Rewired, 0, 1), "rewire", "send this `SHARE` of the arcs to another copy")
	seedFlag(cmd, &crawl.Seed)
	var reader input.Reader
	reader.Declare(cmd, j)
	return generates(j, cmd, func(ctx context.Context, args []string, _ string) (_ generate.Generator, err error) {
		crawl.Base, err = reader.Graph(ctx, args[0])
		return crawl, err
	})
}

func kroneckerKind(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "kronecker",
		Short: "The Graph500 graph: skewed degrees and no locality",
		Long: `Kronecker makes the Graph500 graph, directed and with shuffled ids. Repeats and
self-loops among the arcs drawn are dropped.`,
		Example: "  linkwinnow generate kronecker --scale 10 -o kron-10.csrz",
	}
	kronecker := generate.Kronecker{Scale: 16, EdgeFactor: 16}
	cmd.Flags().Var(cli.Within(&kronecker.Scale, 0, generate.MaxScale), "scale", "make 2 to the power `N` nodes")
	cmd.Flags().Var(cli.Within(&kronecker.EdgeFactor, 0, 1<<16), "edge-factor", "draw `N` arcs per node")
	seedFlag(cmd, &kronecker.Seed)
	return generates(j, cmd, func(_ context.Context, _ []string, dir string) (generate.Generator, error) {
		kronecker.Memory, kronecker.TempDir = max(j.CapMemory(math.MaxInt64)-4<<kronecker.Scale, 1), dir
		return kronecker, nil
	})
}

func shapeKind(j *job.Job, name, short string, shape func(nodes int) generate.Generator) *cobra.Command {
	cmd := &cobra.Command{Use: name, Short: short, Example: "  linkwinnow generate " + name + " --nodes 1000 -o " + name + ".csrz"}
	nodes := 1000
	cmd.Flags().Var(cli.Within(&nodes, 0, csr.MaxNodes), "nodes", "make `N` nodes")
	return generates(j, cmd, func(context.Context, []string, string) (generate.Generator, error) { return shape(nodes), nil })
}

func seedFlag(cmd *cobra.Command, seed *uint64) {
	cmd.Flags().Uint64Var(seed, "seed", 1, "seed the random choices with `N`")
}
