package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

func init() { register(groupDetect, rankVerb) }

type rankFlags struct {
	method          rank.Method
	damping         *float64
	dangling        rank.Dangling
	options         rank.Options
	teleport, start string
	demotion        float64
	checkpoints     checkpoint.Options
}

// problem returns what the flags alone say of the problem.
func (f rankFlags) problem() rank.Problem {
	return rank.Problem{Method: f.method, Damping: f.damping, Dangling: f.dangling}
}

func rankVerb(j *job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "rank GRAPH",
		Short: "Score the nodes by PageRank, TrustRank, AntiTrustRank or spam mass",

		SuggestFor: []string{"pagerank", "trustrank", "antitrustrank", "spam-mass"},
		Long: `Rank follows a walker who takes a link with the probability --damping and
otherwise restarts. A node's score is the share of time spent there.

  pagerank       restarts anywhere
  trustrank      restarts at the nodes labelled good
  antitrustrank  restarts at the nodes labelled spam, and follows links backwards
  spam-mass      the part of each node's PageRank, from 0 to 1, that does not
                 come from restarts at the nodes labelled good

--tol bounds the sum of the errors of all scores, whatever the graph's size.

A build with MPI spreads a .csrz file over processes:

  mpirun --bind-to none -n K linkwinnow rank GRAPH.csrz -o FILE`,
		Example: `  linkwinnow rank examples/links.tsv -o pagerank.tsv
  linkwinnow rank examples/links.tsv --method trustrank --labels examples/labels.csv --top 5
  linkwinnow rank examples/links.tsv --demote-farms 0 --start pagerank.tsv --top 5
  linkwinnow rank examples/links.tsv --checkpoint progress -o pagerank.tsv`,
	}
	f := rankFlags{options: rank.Options{Tolerance: option.DefaultRankTolerance, Shadow: option.DefaultRankShadow}, demotion: 1}
	flags := cmd.Flags()
	choiceFlag(cmd, &f.method, "method", "the score", rank.PageRank, rank.TrustRank, rank.AntiTrustRank, rank.SpamMass)
	j.readsLabels(cmd)
	f.damping = dampingFlag(cmd, "")
	flags.StringVar(&f.teleport, "teleport", "", "weigh the restarts by the node,weight lines in `FILE`; other nodes get none")
	choiceFlag(cmd, &f.dangling, "dangling", "whether a node without links out restarts, or jumps to any node alike", rank.Restart, rank.Uniform)
	flags.Var(within(&f.demotion, 0, 1), "demote-farms", "multiply the restart weight of farm members by `X`")
	choiceFlag(cmd, &f.options.Solver, "solver", "the algorithm", rank.Auto, rank.Power, rank.IDR)
	flags.Var(toleranceOf(&f.options.Tolerance), "tol", "stop when the L1 error is proved to be at most `E`")
	flags.Var(within(&f.options.MaxIterations, 1, unbounded), "iterations",
		"stop after `K` iterations; with --solver power and no --tol, take exactly K (default enough for --tol)")
	flags.Var(within(&f.options.Shadow, 1, option.MaxShadow), "idr-s", "the `S` of IDR(s), for --solver idr")
	flags.StringVar(&f.start, "start", "", "start from the scores in `FILE`, a table of an earlier run")
	j.readsGraph(cmd)
	j.writesTable(cmd)
	checkpointFlags(cmd, &f.checkpoints)
	cmd.RunE = j.run(func(ctx context.Context, args []string) error { return j.rank(ctx, args[0], f) })
	return cmd
}

// toleranceOf returns the value of a --tol flag. Zero could never be met.
func toleranceOf(value *float64) bounded[float64] { return within(value, 1e-100, 1) }

// dampingFlag declares --damping. Call checkDamping on its value.
func dampingFlag(cmd *cobra.Command, prefix string) *float64 {
	damping := new(option.DefaultDamping)
	cmd.Flags().Var(within(damping, 0, 1), "damping", prefix+"follow a link with probability `P`, below 1")
	return damping
}

func checkDamping(damping float64) error {
	if damping == 1 {
		return usagef("--damping must be below 1, as a walk without restarts need not have one answer; try 0.99, or the verb farms")
	}
	return nil
}

func (j *job) checkRankFlags(f rankFlags) error {
	switch {
	case f.method != rank.PageRank && !j.labels.given():
		return usagef("--method %v needs labels; give --labels, --trusted or --spam", f.method)
	case f.method == rank.SpamMass && f.start != "":
		return usagef("spam mass is a ratio of two walks and cannot start from earlier scores; leave out --start")
	case f.method == rank.AntiTrustRank && f.demotion != 1:
		return usagef("--demote-farms would make farms look less like spam to antitrustrank; leave it out")
	case f.method == rank.PageRank && j.labels.given():
		j.warn("PageRank makes no use of labels; --method trustrank, antitrustrank and spam-mass do")
	}
	if f.options.Solver == rank.Power || f.options.Solver == rank.Auto && j.group == nil {
		j.warnUnused("--solver idr", "idr-s")
	}
	return checkDamping(*f.damping)
}

func (j *job) rank(ctx context.Context, path string, f rankFlags) error {
	if err := j.checkRankFlags(f); err != nil {
		return err
	}
	if err := j.prepareCheckpoints(f.checkpoints); err != nil {
		return err
	}
	f.options.Threads, f.options.Progress = j.threads, j.progress
	f.options.FixedSteps = f.options.Solver == rank.Power && j.given("iterations") && !j.given("tol")
	if j.group != nil {
		return j.rankInGroup(ctx, path, f)
	}
	g, err := j.loadGraph(ctx, path)
	if err != nil {
		return err
	}
	p, err := j.rankProblem(ctx, g, f)
	if err != nil {
		return err
	}
	var res rank.Result
	if f.checkpoints.Dir == "" {
		res, err = rank.Solve(ctx, p, f.options)
	} else {
		res, err = j.rankPart(ctx, cluster.Whole(g, j.csrOptions()), p, f)
	}
	if err != nil {
		return err
	}
	j.describeRank(res, f)
	return j.writeTable(ctx, scoreTable(g.Names(), res.Scores), res.Scores)
}

// describeRank enters how the solve went in the summary, the digest and the status.
func (j *job) describeRank(res rank.Result, f rankFlags) {
	j.summary.count("iterations", res.Iterations)
	j.summary.number("error_bound", res.ErrorBound)
	j.digest.Fact("Solved", "%v in %s, with an L1 error of at most %.2g", f.method, human.Plural(res.Iterations, "iteration"), res.ErrorBound)
	if res.Status != krylov.Converged && !f.options.FixedSteps {
		j.notConverged("the error bound is %.2g after %s, above --tol %g; %s",
			res.ErrorBound, human.Plural(res.Iterations, "iteration"), f.options.Tolerance, remedy(res.Status))
	}
}

func scoreTable(names *csr.Names, scores []float64) table.Table {
	return table.Table{Len: len(scores), Columns: []table.Column{table.Names("node", names), table.Floats("score", scores)}}
}

// remedy says what to do about a solve that did not converge.
func remedy(status krylov.Status) string {
	if status == krylov.IterationLimit {
		return "allow more with --iterations"
	}
	return "more would not help, so raise --tol"
}

// readRankProblem reads the files that the flags name. It leaves out the graph.
func (j *job) readRankProblem(ctx context.Context, g named, f rankFlags) (rank.Problem, error) {
	labels, err := j.loadLabels(ctx, g)
	p := f.problem()
	p.Labels, p.Confidence = labels.Value, labels.Confidence
	scores := func(path string) []float64 {
		var values formats.Values
		if err == nil && path != "" {
			values, err = j.loadValues(ctx, g, path, formats.Scores, "")
		}
		return values.Value
	}
	p.Teleport, p.Start = scores(f.teleport), scores(f.start)
	return p, err
}

// rankProblem reads the problem, and demotes the farms.
func (j *job) rankProblem(ctx context.Context, g *csr.Graph, f rankFlags) (rank.Problem, error) {
	p, err := j.readRankProblem(ctx, g, f)
	p.Graph = g
	if err != nil || f.demotion == 1 {
		return p, err
	}
	found, err := farm.Solve(ctx, farm.Problem{Graph: g}, farm.Options{SkipStationary: true, Threads: j.threads, Progress: j.progress})
	if err != nil {
		return p, err
	}
	if p.Teleport == nil {
		p.Teleport = par.Filled(j.threads, g.Nodes(), 1.0)
	}
	found.Demote(p.Teleport, f.demotion)
	j.describeDemotion(found, f.demotion)
	return p, nil
}

func (j *job) describeDemotion(found farm.Result, demotion float64) {
	j.summary.count("farms", len(found.Farms))
	j.digest.Fact("Demoted", "the members of %s, to %g of their restart weight", human.Plural(len(found.Farms), "farm"), demotion)
}
