package verbs

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// eigenvectorFlags are those that only the eigenvector method uses.
var eigenvectorFlags = []string{"tol", "iterations", "idr-s", "no-preconditioner"}

// farmsVerb is a run of the verb farms.
type farmsVerb struct {
	*job.Job
	reader input.Reader
	table  output.Table

	options               farm.Options
	tolerance             float64
	shadow                int
	leaky, compare        bool
	damping               *float64
	perFarm, eigenvectors string
}

func newFarms(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "farms GRAPH",
		Short: "Find link farms: groups of nodes that links enter and never leave",
		Long: `Farms finds the closed farms: the strongly connected components that no link
leaves. Such a group hoards PageRank. That is evidence, not a verdict, as an
honest site without outward links is closed too.

All methods find the same farms, and auto is the fastest. The method eigenvector,
by Sangers and van Gijzen, may miss farms if it does not converge. On a large
graph it stops once the set of nodes that hold its steady state has settled,
unless you give --tol, --idr-s or --no-preconditioner.

One link out hides a farm from that search. --leaky finds the groups, closed or
not, that keep unusually much of the PageRank that enters them. Links within one
registered domain add nothing to a group's suspicion.

A build with MPI spreads a .csrz file over processes:

  mpirun --bind-to none -n K linkwinnow farms GRAPH.csrz -o FILE`,
		Example: `  linkwinnow farms examples/links.tsv -o members.tsv --per-farm farms.tsv
  linkwinnow farms examples/links.tsv --method eigenvector --eigenvectors second.mtx
  linkwinnow farms examples/links.tsv --leaky --per-farm groups.tsv`,
	}
	v := &farmsVerb{Job: j, options: farm.Options{MaxIterations: option.DefaultFarmIterations}, tolerance: option.DefaultFarmTolerance, shadow: option.DefaultFarmShadow}
	flags := cmd.Flags()
	flags.BoolVar(&v.leaky, "leaky", false, "also find farms that have links out, by the share of PageRank that they keep")
	cli.Choice(cmd, &v.options.Method, "method", "how to find them", farm.Auto, farm.Tarjan, farm.Eigenvector)
	flags.BoolVar(&v.compare, "compare", false, "run every method, and write a table that compares them")
	flags.BoolVar(&v.options.SkipStationary, "no-stationary", false, "leave the stationary probabilities empty, which saves time on giant farms")
	v.damping = dampingFlag(cmd, "for the PageRank that farms hold: ")
	flags.Var(cli.Tolerance(&v.tolerance), "tol", "eigenvector method: stop at the relative residual `E`")
	flags.Var(cli.Within(&v.options.MaxIterations, 1, cli.Unbounded), "iterations", "eigenvector method: stop after `K` iterations")
	flags.Var(cli.Within(&v.shadow, 1, option.MaxShadow), "idr-s", "eigenvector method: the `S` of IDR(s)")
	flags.BoolVar(&v.options.Unpreconditioned, "no-preconditioner", false, "eigenvector method: run plain IDR(s), as its authors do")
	v.reader.Declare(cmd, j)
	v.table.Declare(cmd, j)
	cli.InSection(cmd, cli.SectionOutput, func(flags *pflag.FlagSet) {
		cli.TableFlag(flags, &v.perFarm, "per-farm", "", "write a row for each farm to `FILE`, with its links in and its PageRank")
		cli.OutputFlag(flags, &v.eigenvectors, "eigenvectors", "", "write the second eigenvectors to `FILE`, as a sparse Matrix Market matrix")
	})
	cli.Exclusive(cmd, "no-stationary", "eigenvectors")
	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *farmsVerb) run(ctx context.Context, args []string) error {
	path := args[0]
	if err := checkDamping(*v.damping); err != nil {
		return err
	}
	v.options.Threads, v.options.Progress = v.Threads, v.Progress
	// A tolerance or an IDR setting turns off the library's early stop, so the flags' defaults are not passed on.
	if v.Given("tol") || v.Given("idr-s") {
		v.options.Tolerance, v.options.Shadow = v.tolerance, v.shadow
	}
	v.reader.Need = v.need()
	if v.compare {
		return v.compareMethods(ctx, path)
	}
	if v.leaky {
		return v.findLeaky(ctx, path)
	}
	if v.Group != nil {
		return v.farmsInGroup(ctx, path)
	}
	if v.options.Method != farm.Eigenvector {
		v.WarnUnused("--method eigenvector", eigenvectorFlags...)
	}
	g, err := v.reader.Graph(ctx, path)
	if err != nil {
		return err
	}
	res, err := farm.Solve(ctx, farm.Problem{Graph: g}, v.options)
	if err != nil {
		return err
	}
	v.describeFarms(res, v.options)
	var held []float64
	if v.wantsHeld() {
		held, err = v.heldPageRank(ctx, g, res.Farms)
		if err != nil {
			return err
		}
		v.describeHeld(held)
	}
	return v.writeFarms(ctx, res, held, g.Names(), g.Nodes())
}

// need returns the memory that the search adds to its graph, whatever farms it finds.
func (v *farmsVerb) need() input.Need {
	if v.leaky {
		return farm.GroupsMemory
	}
	opts := v.options
	if v.compare {
		opts.Method = farm.Eigenvector // which needs the most
	}
	return func(nodes, arcs int64, weighted bool) int64 { return farm.Memory(nodes, arcs, weighted, opts) }
}

// refuseBeside returns an error if a flag that works on one process only is given
// on several, or together with one of the others.
func (v *farmsVerb) refuseBeside(flag string, others []string) error {
	if v.Group != nil {
		return cli.Usagef("--%s does not work on several processes; run it on one", flag)
	}
	for _, other := range others {
		if v.Given(other) {
			return cli.Usagef("--%s and --%s cannot be given together", flag, other)
		}
	}
	return nil
}

// writeFarms writes all outputs, for a graph of so many nodes.
func (v *farmsVerb) writeFarms(ctx context.Context, res farm.Result, held []float64, names table.Namer, nodes int) error {
	farms, by := farmTable(names, res.Farms, held)
	v.table.Preview(farms, by)
	if v.perFarm != "" {
		v.Digest.Fact("Wrote", "%s: %s", v.perFarm, human.Plural(farms.Count(), "farm"))
		if err := output.ExtraTable(ctx, v.Job, v.perFarm, farms); err != nil {
			return err
		}
	}
	if v.eigenvectors != "" {
		if err := v.writeEigenvectors(ctx, v.eigenvectors, nodes, res); err != nil {
			return err
		}
	}
	members, sizes := memberTable(names, res.Farms, v.Threads)
	return v.table.Save(ctx, members, sizes)
}

// describeFarms enters what was found in the summary, the digest and the status.
func (v *farmsVerb) describeFarms(res farm.Result, opts farm.Options) {
	members, period, residual := 0, 0, 0.0
	for _, f := range res.Farms {
		members += len(f.Nodes)
		period = max(period, f.Period)
		residual = max(residual, f.Residual)
	}
	v.Summary.Count("farms", len(res.Farms))
	v.Summary.Count("farm_nodes", members)
	v.Summary.Count("max_period", period)
	v.Summary.Truth("irreducible", res.Irreducible)
	if !opts.SkipStationary {
		v.Summary.Number("stationary_residual", residual)
	}
	switch {
	case res.Irreducible:
		v.Note("the whole graph is one closed component, which is not counted as a farm")
		v.Digest.Fact("Found", "no farm: the whole graph is one closed component")
	case len(res.Farms) == 0:
		v.Digest.Fact("Found", "no farm")
	default:
		v.Digest.Fact("Found", "%s with %s; the longest period is %d", human.Plural(len(res.Farms), "farm"), human.Plural(members, "node"), period)
	}

	if opts.Method == farm.Eigenvector {
		v.Summary.Count("iterations", res.Iterations)
		v.Summary.Number("residual", res.Residual)
		v.Summary.Count("support", res.Support)
		v.Summary.Truth("settled", res.Settled)
	}
	v.describeSettling(res)
	if res.Residual > v.tolerance && !res.Settled {
		v.NotConverged("the residual is %.2g after %s, above --tol %g; every farm listed is real, but some may be missing, so use --method auto",
			res.Residual, human.Plural(res.Iterations, "iteration"), v.tolerance)
	} else if res.Status != krylov.Converged {
		v.NotConverged("a stationary vector has the residual %.2g; the farms themselves are exact, and --no-stationary lists them alone", residual)
	}
}

// describeSettling tells the user if the eigenvector method stopped because its support had settled.
func (v *farmsVerb) describeSettling(res farm.Result) {
	if res.Settled {
		v.Digest.Fact("Found", "the steady state settled on %s after %s, at the residual %.2g",
			human.Plural(res.Support, "node"), human.Plural(res.Iterations, "iteration"), res.Residual)
	}
}

// wantsHeld reports whether anyone will read the PageRank that the farms hold,
// which costs more than all the rest.
func (v *farmsVerb) wantsHeld() bool {
	return v.perFarm != "" || v.WantsDigest() && v.table.Path == "" && v.Host == nil
}

// heldPageRank returns the PageRank that each farm holds.
func (v *farmsVerb) heldPageRank(ctx context.Context, g *csr.Graph, farms []farm.Farm) ([]float64, error) {
	held := make([]float64, len(farms))
	if len(farms) == 0 {
		return held, nil
	}
	res, err := rank.Solve(ctx, rank.Problem{Graph: g, Damping: v.damping}, v.heldOptions())
	if err != nil {
		return nil, err
	}
	v.checkHeld(res)
	for i := range farms {
		held[i] = farms[i].Mass(res.Scores)
	}
	return held, nil
}

func (v *farmsVerb) heldOptions() rank.Options {
	return rank.Options{Threads: v.Threads, Progress: v.Progress}
}

func (v *farmsVerb) checkHeld(res rank.Result) {
	if res.Status != krylov.Converged {
		v.NotConverged("the error bound of the farms' PageRank is %.2g; lower --damping", res.ErrorBound)
	}
}

func (v *farmsVerb) describeHeld(held []float64) {
	total := 0.0
	for _, mass := range held {
		total += mass
	}
	v.Summary.Number("farm_pagerank", total)
	if len(held) > 0 {
		v.Digest.Fact("Found", "they hold %s of all PageRank", human.Percent(total))
	}
}
