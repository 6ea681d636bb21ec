package main

import (
	"context"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

func init() { register(groupDetect, farmsVerb) }

// eigenvectorFlags are those that only the eigenvector method uses.
var eigenvectorFlags = []string{"tol", "iterations", "idr-s", "no-preconditioner"}

type farmFlags struct {
	options               farm.Options
	damping               *float64
	perFarm, eigenvectors string
}

func farmsVerb(j *job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "farms GRAPH",
		Short: "Find link farms: groups of nodes that links enter and never leave",
		Long: `Farms finds every strong component that no link leaves. Such a group hoards
PageRank. It is evidence, not a verdict: a site without outward links is closed too.

The table lists the members, each with its farm, that farm's size and period, and
its stationary probability within the farm. --per-farm adds a table of the farms,
with the links into each and the PageRank that it holds.

The methods find the same farms. auto is the fastest; eigenvector is the method of
Sangers and van Gijzen, and may miss farms if it does not converge.

A build with MPI spreads a .csrz file over processes:

  mpirun --bind-to none -n K linkwinnow farms GRAPH.csrz -o FILE`,
		Example: `  linkwinnow farms examples/links.tsv -o members.tsv --per-farm farms.tsv
  linkwinnow farms examples/links.tsv --method eigenvector --eigenvectors second.mtx`,
	}
	f := farmFlags{options: farm.Options{Tolerance: option.DefaultFarmTolerance, MaxIterations: option.DefaultFarmIterations, Shadow: option.DefaultFarmShadow}}
	flags := cmd.Flags()
	choiceFlag(cmd, &f.options.Method, "method", "how to find them", farm.Auto, farm.Tarjan, farm.Eigenvector)
	flags.BoolVar(&f.options.SkipStationary, "no-stationary", false, "leave the stationary probabilities empty, which saves time on giant farms")
	f.damping = dampingFlag(cmd, "for the PageRank that farms hold: ")
	flags.Var(toleranceOf(&f.options.Tolerance), "tol", "eigenvector method: stop at the relative residual `E`")
	flags.Var(within(&f.options.MaxIterations, 1, unbounded), "iterations", "eigenvector method: stop after `K` iterations")
	flags.Var(within(&f.options.Shadow, 1, option.MaxShadow), "idr-s", "eigenvector method: the `S` of IDR(s)")
	flags.BoolVar(&f.options.Unpreconditioned, "no-preconditioner", false, "eigenvector method: run plain IDR(s), as the paper does")
	j.readsGraph(cmd)
	j.writesTable(cmd)
	inSection(cmd, sectionOutput, func(flags *pflag.FlagSet) {
		outputFlag(flags, &f.perFarm, "per-farm", "", "write one row a farm to `FILE`, with its links in and its PageRank")
		outputFlag(flags, &f.eigenvectors, "eigenvectors", "", "write the second eigenvectors to `FILE`, as a sparse Matrix Market matrix")
	})
	exclusive(cmd, "no-stationary", "eigenvectors")
	cmd.RunE = j.run(func(ctx context.Context, args []string) error { return j.farms(ctx, args[0], f) })
	return cmd
}

func (j *job) farms(ctx context.Context, path string, f farmFlags) error {
	if f.perFarm != "" && f.perFarm != stdout {
		if _, err := table.FormatOf(f.perFarm); err != nil {
			return usageError{err}
		}
	}
	if err := checkDamping(*f.damping); err != nil {
		return err
	}
	f.options.Threads, f.options.Progress = j.threads, j.progress
	if j.group != nil {
		return j.farmsInGroup(ctx, path, f)
	}
	if f.options.Method != farm.Eigenvector {
		j.warnUnused("--method eigenvector", eigenvectorFlags...)
	}
	g, err := j.loadGraph(ctx, path)
	if err != nil {
		return err
	}
	res, err := farm.Solve(ctx, farm.Problem{Graph: g}, f.options)
	if err != nil {
		return err
	}
	j.describeFarms(res, f.options)
	var held []float64
	if j.wantsHeld(f) {
		held, err = j.heldPageRank(ctx, g, res.Farms, f)
		if err != nil {
			return err
		}
		j.describeHeld(held)
	}
	return j.writeFarms(ctx, f, res, held, g.Names(), g.Nodes())
}

// writeFarms writes all outputs, for a graph of so many nodes.
func (j *job) writeFarms(ctx context.Context, f farmFlags, res farm.Result, held []float64, names table.Namer, nodes int) error {
	farms, by := farmTable(names, res.Farms, held)
	if j.wantsDigest() {
		j.preview(j.highest(farms, by, j.previewRows()))
	}
	if f.perFarm != "" {
		if err := j.writeFarmTable(ctx, f.perFarm, farms); err != nil {
			return err
		}
	}
	if f.eigenvectors != "" {
		if err := j.writeEigenvectors(ctx, f.eigenvectors, nodes, res); err != nil {
			return err
		}
	}
	members, sizes := memberTable(names, res.Farms, j.threads)
	return j.saveTable(ctx, members, sizes)
}

// describeFarms enters what was found in the summary, the digest and the status.
func (j *job) describeFarms(res farm.Result, opts farm.Options) {
	members, period, residual := 0, 0, 0.0
	for _, f := range res.Farms {
		members, period, residual = members+len(f.Nodes), max(period, f.Period), max(residual, f.Residual)
	}
	j.summary.count("farms", len(res.Farms))
	j.summary.count("farm_nodes", members)
	j.summary.count("max_period", period)
	j.summary.truth("irreducible", res.Irreducible)
	if !opts.SkipStationary {
		j.summary.number("stationary_residual", residual)
	}
	switch {
	case res.Irreducible:
		j.note("the whole graph is one closed component, which is not counted as a farm")
		j.digest.Fact("Found", "no farm: the whole graph is one closed component")
	case len(res.Farms) == 0:
		j.digest.Fact("Found", "no farm")
	default:
		j.digest.Fact("Found", "%s with %s; the longest period is %d", human.Plural(len(res.Farms), "farm"), human.Plural(members, "node"), period)
	}

	if opts.Method == farm.Eigenvector {
		j.summary.count("iterations", res.Iterations)
		j.summary.number("residual", res.Residual)
	}
	if res.Residual > opts.Tolerance {
		j.notConverged("the residual is %.2g after %s, above --tol %g; every farm listed is real, but some may be missing, so use --method auto",
			res.Residual, human.Plural(res.Iterations, "iteration"), opts.Tolerance)
	} else if res.Status != krylov.Converged {
		j.notConverged("a stationary vector has the residual %.2g; the farms themselves are exact, and --no-stationary lists them alone", residual)
	}
}

// wantsHeld reports whether anyone will read the PageRank that the farms hold,
// which costs more than all the rest.
func (j *job) wantsHeld(f farmFlags) bool {
	return f.perFarm != "" || j.wantsDigest() && j.output.path == ""
}

// heldPageRank returns the PageRank that each farm holds.
func (j *job) heldPageRank(ctx context.Context, g *csr.Graph, farms []farm.Farm, f farmFlags) ([]float64, error) {
	held := make([]float64, len(farms))
	if len(farms) == 0 {
		return held, nil
	}
	res, err := rank.Solve(ctx, rank.Problem{Graph: g, Damping: f.damping}, j.heldOptions())
	if err != nil {
		return nil, err
	}
	j.checkHeld(res)
	for i := range farms {
		held[i] = farms[i].Mass(res.Scores)
	}
	return held, nil
}

func (j *job) heldOptions() rank.Options {
	return rank.Options{Threads: j.threads, Progress: j.progress}
}

func (j *job) checkHeld(res rank.Result) {
	if res.Status != krylov.Converged {
		j.notConverged("the error bound of the farms' PageRank is %.2g; lower --damping", res.ErrorBound)
	}
}

func (j *job) describeHeld(held []float64) {
	total := 0.0
	for _, mass := range held {
		total += mass
	}
	j.summary.number("farm_pagerank", total)
	if len(held) > 0 {
		j.digest.Fact("Found", "they hold %s of all PageRank", human.Percent(total))
	}
}
