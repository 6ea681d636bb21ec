package main

import (
	"context"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

func init() { register(groupMeasure, evalVerb) }

const percentilesUsage = "try only every fifth percentile as the threshold, not every score"

type evalFlags struct {
	metric.Options
	scores, column string
	invert         bool
	threshold      float64
	ks             []int
}

func evalVerb(j *job) *cobra.Command {
	var f evalFlags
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
	flags.StringVar(&f.scores, "scores", "", "read the scores from the table in `FILE`")
	flags.StringVar(&f.column, "column", "", "take the scores from the column `NAME` (default score, or the only column of numbers)")
	flags.BoolVar(&f.invert, "invert", false, "take low scores as suspect, as those of PageRank and TrustRank are")
	j.readsLabels(cmd)
	choiceFlag(cmd, &f.Modularity, "modularity", "which modularity to maximise", metric.Asymmetric, metric.Directed, metric.Undirected)
	flags.Float64Var(&f.threshold, "threshold", 0, "split at the score `X` (default the best one)")
	flags.BoolVar(&f.Percentiles, "percentiles", false, percentilesUsage)
	flags.IntSliceVar(&f.ks, "at", []int{10, 100, 1000}, "give the precision at each `K,K...`")
	exclusive(cmd, "threshold", "percentiles")
	j.readsGraph(cmd)

	cmd.RunE = j.run(func(ctx context.Context, args []string) error {
		switch {
		case f.scores == "":
			return usagef("give the scores to measure with --scores FILE")
		case math.IsNaN(f.threshold) || slices.Min(f.ks) < 1:
			return usagef("--threshold must be a number, and each K of --at 1 or more")
		}
		if !j.labels.given() {
			j.warnUnused("labels", "at")
		}
		g, err := j.loadGraph(ctx, args[0])
		if err != nil {
			return err
		}
		scores, err := j.loadValues(ctx, g, f.scores, formats.Scores, f.column)
		if err != nil {
			return err
		}
		labels, err := j.loadLabels(ctx, g)
		if err != nil {
			return err
		}
		if missing := int64(g.Nodes()) - scores.Matched; missing > 0 {
			j.warn("%s has no score for %s; they count as the least suspect", f.scores, human.Plural(missing, "node"))
		}
		par.Blocks(j.threads, g.Nodes(), func(lo, hi int) { floats.Scale(f.sign(), scores.Value[lo:hi]) })
		if err := j.evalSplit(ctx, g, scores.Value, f); err != nil || labels.Value == nil {
			return err
		}
		return j.evalRanking(ctx, scores.Value, labels.Value, f.ks)
	})
	return cmd
}

// sign turns the user's scores into ones that rise with suspicion, and back.
func (f evalFlags) sign() float64 {
	if f.invert {
		return -1
	}
	return 1
}

func (j *job) evalSplit(ctx context.Context, g *csr.Graph, scores []float64, f evalFlags) (err error) {
	f.Threads, f.Progress = j.threads, j.progress
	var p metric.Partition
	if j.given("threshold") {
		p, err = metric.SplitAt(ctx, g, scores, f.sign()*f.threshold, f.Options)
	} else {
		p, err = metric.BestSplit(ctx, g, scores, f.Options)
	}
	if err != nil {
		return err
	}
	threshold, side := f.sign()*p.Threshold, map[bool]string{false: "more", true: "less"}[f.invert]
	j.summary.number("modularity", p.Modularity(f.Modularity))
	j.summary.number("threshold", threshold)
	summarizePartition(&j.summary, p)

	j.digest.Fact("Split", "%s aberrant, with a score of %s or %s; %s normal",
		human.Count(p.Nodes[1]), human.Number(threshold), side, human.Count(p.Nodes[0]))
	j.digest.Fact("Modularity", "%s asymmetric (1 at best), %s directed and %s undirected (0.5 at best)", human.Number(p.Modularity(metric.Asymmetric)),
		human.Number(p.Modularity(metric.Directed)), human.Number(p.Modularity(metric.Undirected)))
	if !math.IsNaN(p.ShareFromNormal()) && p.Nodes[0] > 0 {
		j.digest.Fact("Links", "%s of the weight into aberrant nodes comes from normal ones. A normal node sends them %.2f times the mean degree, an aberrant node %.2f.",
			human.Percent(p.ShareFromNormal()), p.NormalToAberrant(), p.AberrantToAberrant())
	}
	return nil
}

func summarizePartition(s *summary, p metric.Partition) {
	s.count("aberrant", p.Nodes[1])
	for _, kind := range []metric.Modularity{metric.Asymmetric, metric.Directed, metric.Undirected} {
		s.number(kind.String()+"_modularity", p.Modularity(kind))
	}
	s.number("normal_to_aberrant", p.NormalToAberrant())
	s.number("aberrant_to_aberrant", p.AberrantToAberrant())
	s.number("share_from_normal", p.ShareFromNormal())
}

func (j *job) evalRanking(ctx context.Context, scores, labels []float64, ks []int) error {
	ranking, err := metric.Rank(ctx, scores, labels, metric.Options{Threads: j.threads})
	if err != nil {
		return err
	}
	if total := ranking.Total(); total.Bad == 0 || total.Good == 0 {
		j.warn("the labels are all of one class, so there is no AUC")
	} else if len(ranking) == 2 && ranking.AUC() == 1 && ranking[0].Score == 1 {
		j.warn("the scores repeat the labels; judge them on labels that they were not made from")
	}
	var precisions summary
	var phrases []string
	for _, k := range ks {
		precision := ranking.PrecisionAt(k)
		precisions.number(strconv.Itoa(k), precision)
		if !math.IsNaN(precision) {
			phrases = append(phrases, fmt.Sprintf("%s of the highest %s", human.Percent(precision), human.Count(k)))
		}
	}
	j.summary.number("auc", ranking.AUC())
	j.summary.number("average_precision", ranking.AveragePrecision())
	j.summary.object("precision_at", precisions)
	j.digest.Fact("Ranking", "AUC %s (0.5 is chance), average precision %s", human.Number(ranking.AUC()), human.Number(ranking.AveragePrecision()))
	if phrases != nil {
		j.digest.Fact("Ranking", "spam among the labelled nodes: %s", strings.Join(phrases, ", "))
	}
	return nil
}
