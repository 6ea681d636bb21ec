package verbs

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/summary"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const percentilesUsage = "try only every fifth percentile as the threshold, not every score"

// evalVerb is a run of the verb eval.
type evalVerb struct {
	*job.Job
	reader input.Reader
	labels input.Labels

	options        metric.Options
	scores, column string
	invert         bool
	threshold      float64
	ks             []int
}

func newEval(j *job.Job) *cobra.Command {
	v := &evalVerb{Job: j}
	cmd := &cobra.Command{
		Use:   "eval GRAPH --scores FILE",
		Short: "Measure scores by modularity, and against labels",
		Long: `Eval measures any column of scores. It finds the threshold that best splits the
graph into normal and aberrant nodes, with few links from the first to the second,
and gives that split's modularity. With labels it also gives the AUC, the average
precision and the precision among the highest K labelled nodes.

Judge scores on other labels than those they were made from.`,
		Example: `  linkwinnow scan examples/links.tsv --labels examples/labels.csv -o scores.tsv
  linkwinnow eval examples/links.tsv --scores scores.tsv --labels examples/answers.csv
  linkwinnow eval examples/links.tsv --scores scores.tsv --column trustrank --invert`,
	}
	flags := cmd.Flags()
	flags.StringVar(&v.scores, "scores", "", "read the scores from the table in `FILE`")
	flags.StringVar(&v.column, "column", "", "take the scores from the column `NAME` (default score, or the only column of numbers)")
	flags.BoolVar(&v.invert, "invert", false, "take low scores as suspect, as those of PageRank and TrustRank are")
	v.labels.Declare(cmd, &v.reader)
	cli.Choice(cmd, &v.options.Modularity, "modularity", "which modularity to maximise", metric.Asymmetric, metric.Directed, metric.Undirected)
	flags.Float64Var(&v.threshold, "threshold", 0, "split at the score `X` (default the best one)")
	flags.BoolVar(&v.options.Percentiles, "percentiles", false, percentilesUsage)
	flags.IntSliceVar(&v.ks, "at", []int{10, 100, 1000}, "give the precision at each `K,K...`")
	cli.Exclusive(cmd, "threshold", "percentiles")
	v.reader.Declare(cmd, j)

	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *evalVerb) run(ctx context.Context, args []string) error {
	switch {
	case v.scores == "":
		return cli.Usagef("give the scores to measure with --scores FILE")
	case math.IsNaN(v.threshold) || slices.Min(v.ks) < 1:
		return cli.Usagef("--threshold must be a number, and each K of --at 1 or more")
	}
	if !v.labels.Given() {
		v.WarnUnused("labels", "at")
	}
	v.reader.Need = input.WithVectors(metric.Memory, 2) // the scores and the labels
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	scores, err := v.reader.Values(ctx, g, v.scores, formats.Scores, v.column)
	if err != nil {
		return err
	}
	labels, err := v.labels.Load(ctx, g)
	if err != nil {
		return err
	}
	if missing := int64(g.Nodes()) - scores.Matched; missing > 0 {
		v.Warn("%s has no score for %s; they count as the least suspect", v.scores, human.Plural(missing, "node"))
	}
	par.Blocks(v.Threads, g.Nodes(), func(lo, hi int) { floats.Scale(v.sign(), scores.Value[lo:hi]) })
	if err := v.split(ctx, g, scores.Value); err != nil || labels.Value == nil {
		return err
	}
	return v.ranking(ctx, scores.Value, labels.Value)
}

// sign turns the user's scores into ones that rise with suspicion, and back.
func (v *evalVerb) sign() float64 {
	if v.invert {
		return -1
	}
	return 1
}

func (v *evalVerb) split(ctx context.Context, g *csr.Graph, scores []float64) (err error) {
	v.options.Threads, v.options.Progress = v.Threads, v.Progress
	var p metric.Partition
	if v.Given("threshold") {
		p, err = metric.SplitAt(ctx, g, scores, v.sign()*v.threshold, v.options)
	} else {
		p, err = metric.BestSplit(ctx, g, scores, v.options)
	}
	if err != nil {
		return err
	}
	threshold, side := v.sign()*p.Threshold, map[bool]string{false: "more", true: "less"}[v.invert]
	v.Summary.Number("modularity", p.Modularity(v.options.Modularity))
	v.Summary.Number("threshold", threshold)
	summarizePartition(&v.Summary, p)

	v.Digest.Fact("Split", "%s aberrant, with a score of %s or %s; %s normal",
		human.Count(p.Nodes[1]), human.Number(threshold), side, human.Count(p.Nodes[0]))
	v.Digest.Fact("Modularity", "%s asymmetric (1 at best), %s directed and %s undirected (0.5 at best)", human.Number(p.Modularity(metric.Asymmetric)),
		human.Number(p.Modularity(metric.Directed)), human.Number(p.Modularity(metric.Undirected)))
	if !math.IsNaN(p.ShareFromNormal()) && p.Nodes[0] > 0 {
		v.Digest.Fact("Links", "%s of the weight into aberrant nodes comes from normal ones. A normal node sends them %.2f times the mean degree, an aberrant node %.2f.",
			human.Percent(p.ShareFromNormal()), p.NormalToAberrant(), p.AberrantToAberrant())
	}
	return nil
}

func summarizePartition(s *summary.Object, p metric.Partition) {
	s.Count("aberrant", p.Nodes[1])
	for _, kind := range []metric.Modularity{metric.Asymmetric, metric.Directed, metric.Undirected} {
		s.Number(kind.String()+"_modularity", p.Modularity(kind))
	}
	s.Number("normal_to_aberrant", p.NormalToAberrant())
	s.Number("aberrant_to_aberrant", p.AberrantToAberrant())
	s.Number("share_from_normal", p.ShareFromNormal())
}

func (v *evalVerb) ranking(ctx context.Context, scores, labels []float64) error {
	ranking, err := metric.Rank(ctx, scores, labels, metric.Options{Threads: v.Threads})
	if err != nil {
		return err
	}
	if total := ranking.Total(); total.Bad == 0 || total.Good == 0 {
		v.Warn("the labels are all of one class, so there is no AUC")
	} else if len(ranking) == 2 && ranking.AUC() == 1 && ranking[0].Score == 1 {
		v.Warn("the scores repeat the labels; judge them on labels that they were not made from")
	}
	var precisions summary.Object
	var phrases []string
	for _, k := range v.ks {
		precision := ranking.PrecisionAt(k)
		precisions.Number(strconv.Itoa(k), precision)
		if !math.IsNaN(precision) {
			phrases = append(phrases, fmt.Sprintf("%s of the highest %s", human.Percent(precision), human.Count(k)))
		}
	}
	v.Summary.Number("auc", ranking.AUC())
	v.Summary.Number("average_precision", ranking.AveragePrecision())
	v.Summary.Object("precision_at", precisions)
	v.Digest.Fact("Ranking", "AUC %s (0.5 is chance), average precision %s", human.Number(ranking.AUC()), human.Number(ranking.AveragePrecision()))
	if phrases != nil {
		v.Digest.Fact("Ranking", "spam among the labelled nodes: %s", strings.Join(phrases, ", "))
	}
	return nil
}
