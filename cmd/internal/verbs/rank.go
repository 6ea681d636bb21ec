package verbs

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/table"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// rankScore is a value of --method: a rank.Method, or harmonicScore.
type rankScore uint8

const harmonicScore = rankScore(rank.SpamMass + 1)

func (s rankScore) String() string {
	if s == harmonicScore {
		return "harmonic"
	}
	return rank.Method(s).String()
}

// rankVerb is a run of the verb rank.
type rankVerb struct {
	*job.Job
	reader input.Reader
	labels input.Labels
	table  output.Table
	stream input.Streaming

	score           rankScore
	method          rank.Method // of a score that is a walk
	harmonic        rank.HarmonicOptions
	damping         *float64
	dangling        rank.Dangling
	options         rank.Options
	teleport, start string
	demote          string
	farmWeight      float64
	checkpoints     resume.Options
}

func newRank(j *job.Job) *cobra.Command {
	cmd := &cobra.Command{
		Use:   "rank GRAPH",
		Short: "Score the nodes by PageRank, TrustRank, spam mass or harmonic centrality",

		SuggestFor: []string{"pagerank", "trustrank", "antitrustrank", "spam-mass", "harmonic"},
		Long: `Rank models a random walk that follows a link with the probability --damping, and
otherwise restarts. A node's score is the share of time spent there.

  pagerank       restarts anywhere
  trustrank      restarts at the nodes labelled good
  antitrustrank  restarts at the nodes labelled spam, and follows links backwards
  spam-mass      the part of each node's PageRank, from 0 to 1, that does not
                 come from restarts at the nodes labelled good

With --demote, a node whose spam score is s keeps and passes on only the share 1 -
s of the rank that reaches it.

--method harmonic is not a walk. It estimates the sum of 1/distance from all other
nodes, to about 7%. To halve that error, give four times the --registers, which
take memory, or four times the --passes, which take time.

If a .csrz file does not fit in memory, or under --memory, rank streams the arcs
from the file. A build with MPI can spread the file over processes:

  mpirun --bind-to none -n K linkwinnow rank GRAPH.csrz -o FILE`,
		Example: `  linkwinnow rank examples/links.tsv -o pagerank.tsv
  linkwinnow rank examples/links.tsv --method trustrank --labels examples/labels.csv --top 5
  linkwinnow rank examples/links.tsv --demote-farms 0 --start pagerank.tsv --top 5
  linkwinnow rank examples/links.tsv --checkpoint progress -o pagerank.tsv
  linkwinnow rank examples/links.tsv --method harmonic --top 5`,
	}
	v := &rankVerb{Job: j, options: rank.Options{Tolerance: option.DefaultRankTolerance, Shadow: option.DefaultRankShadow}, farmWeight: 1}
	flags := cmd.Flags()
	cli.Choice(cmd, &v.score, "method", "the score", rankScore(rank.PageRank), rankScore(rank.TrustRank), rankScore(rank.AntiTrustRank), rankScore(rank.SpamMass), harmonicScore)
	v.labels.Declare(cmd, &v.reader)
	v.damping = dampingFlag(cmd, "")
	flags.StringVar(&v.teleport, "teleport", "", "weigh the restarts by the node,weight lines in `FILE`; other nodes get none")
	cli.Choice(cmd, &v.dangling, "dangling", "whether a node without links out restarts, or jumps to any node alike", rank.Restart, rank.Uniform)
	flags.StringVar(&v.demote, "demote", "", "demote each node by its score from 0 to 1 in `FILE`, such as a scan's table; other nodes have 0")
	flags.Var(cli.Within(&v.farmWeight, 0, 1), "demote-farms", "multiply the restart weight of farm members by `X`")
	cli.Choice(cmd, &v.options.Solver, "solver", "the algorithm", rank.Auto, rank.Power, rank.IDR)
	flags.Var(cli.Tolerance(&v.options.Tolerance), "tol", "stop when the L1 error is proved to be at most `E`")
	flags.Var(cli.Within(&v.options.MaxIterations, 1, cli.Unbounded), "iterations",
		"stop after `K` iterations; with --solver power and no --tol, take exactly K (default enough for --tol)")
	flags.Var(cli.Within(&v.options.Shadow, 1, option.MaxShadow), "idr-s", "the `S` of IDR(s), for --solver idr")
	flags.StringVar(&v.start, "start", "", "start from the scores in `FILE`, a table of an earlier run")
	v.declareHarmonic(flags)
	v.reader.Declare(cmd, j)
	v.table.Declare(cmd, j)
	v.stream.Declare(cmd, &v.reader)
	declareRankCheckpoints(cmd, &v.checkpoints)
	cmd.RunE = j.Run(v.run)
	return cmd
}

// dampingFlag declares --damping. Call checkDamping on its value.
func dampingFlag(cmd *cobra.Command, prefix string) *float64 {
	damping := new(option.DefaultDamping)
	cmd.Flags().Var(cli.Within(damping, 0, 1), "damping", prefix+"follow a link with probability `P`, below 1")
	return damping
}

func checkDamping(damping float64) error {
	if damping == 1 {
		return cli.Usagef("--damping must be below 1, as a walk without restarts need not have one answer; try 0.99, or the verb farms")
	}
	return nil
}

func (v *rankVerb) check() error {
	switch {
	case v.method != rank.PageRank && !v.labels.Given():
		return cli.Usagef("--method %v needs labels; give --labels, --trusted or --spam", v.method)
	case v.method == rank.SpamMass && v.start != "":
		return cli.Usagef("spam mass is a ratio of two walks and cannot start from earlier scores; leave out --start")
	case v.method == rank.AntiTrustRank && v.farmWeight != 1:
		return cli.Usagef("--demote-farms would make farms look less like spam to antitrustrank; leave it out")
	case v.demote != "" && (v.method == rank.AntiTrustRank || v.method == rank.SpamMass):
		return cli.Usagef("--demote would make spam look less like spam to --method %v; leave it out, or use pagerank or trustrank", v.method)
	case v.method == rank.PageRank && v.labels.Given():
		v.Warn("PageRank makes no use of labels; --method trustrank, antitrustrank and spam-mass do, and --demote takes the table of a scan with them")
	}
	if v.options.Solver == rank.Power || v.options.Solver == rank.Auto && v.Group == nil && v.demote == "" {
		v.WarnUnused("--solver idr", "idr-s")
	}
	v.WarnUnused("--method harmonic", "registers", "passes", "seed")
	return checkDamping(*v.damping)
}

func (v *rankVerb) run(ctx context.Context, args []string) error {
	path := args[0]
	if v.score == harmonicScore {
		return v.rankHarmonic(ctx, path)
	}
	v.method = rank.Method(v.score)
	if err := v.check(); err != nil {
		return err
	}
	if err := v.prepareCheckpoints(); err != nil {
		return err
	}
	v.options.Progress = v.Progress
	v.options.FixedSteps = v.options.Solver == rank.Power && v.Given("iterations") && !v.Given("tol")
	v.reader.Need = v.need()
	if v.farmWeight != 1 {
		v.stream.Obstacle = "--demote-farms"
	}
	file, err := v.stream.Open(ctx, path, v.streamedNeed())
	v.options.Threads = v.Threads // Open may have lowered them to fit in memory.
	switch {
	case err != nil:
		return err
	case file != nil:
		defer file.Close()
		return v.rankStreamed(ctx, file)
	case v.Group != nil:
		return v.reader.InGroup(path, func(g *cluster.Graph) error { return v.rankInGroup(ctx, g, path) })
	}
	g, err := v.reader.Graph(ctx, path)
	if err != nil {
		return err
	}
	p, err := v.rankProblem(ctx, g)
	if err != nil {
		return err
	}
	var res rank.Result
	if v.checkpoints.Dir == "" {
		res, err = rank.Solve(ctx, p, v.options)
	} else {
		res, err = cluster.Rank(ctx, cluster.Whole(g), p, v.withCheckpoints())
	}
	if err != nil {
		return err
	}
	v.describeRank(res)
	return v.table.Write(ctx, scoreTable(g.Names(), res.Scores), res.Scores)
}

// withCheckpoints returns the options, with checkpoints if the flags ask for them.
func (v *rankVerb) withCheckpoints() cluster.RankOptions {
	if v.checkpoints.Dir != "" {
		v.Summary.Count("resumed_from", 0)
		v.checkpoints.Resumed = func(path string, iterations int) {
			v.Note("resuming from %s, after %s", path, human.Plural(iterations, "iteration"))
			v.Summary.Count("resumed_from", iterations)
		}
	}
	return cluster.RankOptions{Options: v.options, Checkpoints: v.checkpoints}
}

// describeRank enters how the solve went in the summary, the digest and the status.
func (v *rankVerb) describeRank(res rank.Result) {
	v.Summary.Count("iterations", res.Iterations)
	v.Summary.Number("error_bound", res.ErrorBound)
	v.Digest.Fact("Solved", "%v in %s, with an L1 error of at most %.2g", v.method, human.Plural(res.Iterations, "iteration"), res.ErrorBound)
	if res.ShortOfMemory {
		v.Note("there was no room for the fastest solver, so the walk took a slower one; the last digits differ from those of a run with more memory")
	}
	if res.Status != krylov.Converged && !v.options.FixedSteps {
		v.NotConverged("the error bound is %.2g after %s, above --tol %g; %s",
			res.ErrorBound, human.Plural(res.Iterations, "iteration"), v.options.Tolerance, remedy(res.Status))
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

// problem returns what the flags alone say of the problem.
func (v *rankVerb) problem() rank.Problem {
	return rank.Problem{Method: v.method, Damping: v.damping, Dangling: v.dangling}
}

// readRankProblem reads the files that the flags name. It leaves out the graph.
func (v *rankVerb) readRankProblem(ctx context.Context, g input.Named) (rank.Problem, error) {
	labels, err := v.labels.Load(ctx, g)
	p := v.problem()
	p.Labels, p.Confidence = labels.Value, labels.Confidence
	v.tellOfIgnoredLabels(p.Labels)
	scores := func(path string, kind formats.Kind) []float64 {
		var values formats.Values
		if err == nil && path != "" {
			values, err = v.reader.Values(ctx, g, path, kind, "")
		}
		return values.Value
	}
	p.Teleport, p.Start = scores(v.teleport, formats.Scores), scores(v.start, formats.Scores)
	p.Demotion = scores(v.demote, formats.Probabilities)
	if p.Demotion != nil {
		demoted := par.Count(v.Threads, len(p.Demotion), func(u uint32) bool { return p.Demotion[u] > 0 })
		if demoted == len(p.Demotion) && input.LooksLikeRanking(v.Threads, p.Demotion) {
			return p, fmt.Errorf("the scores in %s add up to 1, as those of a ranking do; --demote takes the table of a scan", v.demote)
		}
		v.Digest.Fact("Demoted", "%s, by the scores in %s", human.Plural(demoted, "node"), v.demote)
	}
	return p, err
}

// tellOfIgnoredLabels names the class of labels at which the walk does not restart. A list of that
// class gets a warning, and a table, which usually has both classes, only a note.
func (v *rankVerb) tellOfIgnoredLabels(labels []float64) {
	ignored, class, flag, advice := 1.0, "spam", "spam", "; to take spam out of a ranking, give a scan's table to rank --demote"
	if v.method == rank.AntiTrustRank {
		ignored, class, flag, advice = 0, "good", "trusted", ""
	}
	count := par.Count(v.Threads, len(labels), func(u uint32) bool { return labels[u] == ignored })
	if count == 0 || v.method == rank.PageRank {
		return
	}
	tell := v.Note
	if v.Given(flag) {
		tell = v.Warn
	}
	tell("--method %v treats the %s labelled %s as unlabelled%s", v.method, human.Plural(count, "node"), class, advice)
}

// rankProblem reads the problem, and demotes the farms.
func (v *rankVerb) rankProblem(ctx context.Context, g *csr.Graph) (rank.Problem, error) {
	p, err := v.readRankProblem(ctx, g)
	p.Graph = g
	if err != nil || v.farmWeight == 1 {
		return p, err
	}
	found, err := farm.Solve(ctx, farm.Problem{Graph: g}, farm.Options{SkipStationary: true, Threads: v.Threads, Progress: v.Progress})
	if err != nil {
		return p, err
	}
	if p.Teleport == nil {
		p.Teleport = par.Filled(v.Threads, g.Nodes(), 1.0)
	}
	found.Demote(p.Teleport, v.farmWeight)
	v.describeDemotion(found, v.farmWeight)
	return p, nil
}

func (v *rankVerb) describeDemotion(found farm.Result, demotion float64) {
	v.Summary.Count("farms", len(found.Farms))
	v.Digest.Fact("Demoted", "the members of %s, to %g of their restart weight", human.Plural(len(found.Farms), "farm"), demotion)
}
