//go:debug randseednop=0

package main

import (
	"context"
	"errors"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/tune"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

func init() { register(groupMeasure, tuneVerb) }

// maxTrials is where the estimator, whose time is quadratic, becomes the cost.
const maxTrials = 10_000

func tuneVerb(j *job) *cobra.Command {
	study := tune.Study{Method: tune.MRF, Objective: tune.Modularity, Minimizer: tune.Either, Trials: 200}
	cmd := &cobra.Command{
		Use:   "tune GRAPH",
		Short: "Search a method's hyperparameters",
		Long: `Tune searches the hyperparameters of one method with the tree-structured Parzen
estimator: lambda for the MRF, the damping for a walk, and, without labels, the
share of degree priors. The table has one row a trial.

The objective is the asymmetric modularity at the best threshold, or the mean AUC
on each fifth of the labels when it is hidden, which is the default with labels.`,
		Example: `  linkwinnow tune examples/links.tsv --method mrf --trials 30
  linkwinnow tune examples/links.tsv --method trustrank --labels examples/labels.csv --trials 20`,
	}
	flags := cmd.Flags()
	choiceFlag(cmd, &study.Method, "method", "the method to tune", tune.MRF, tune.TrustRank, tune.AntiTrustRank, tune.PageRank)
	choiceFlag(cmd, &study.Objective, "objective", "what to maximise, by default auc if there are labels", tune.Modularity, tune.AUC)
	flags.Lookup("objective").DefValue = ""
	j.readsLabels(cmd)
	flags.Var(within(&study.Trials, 1, maxTrials), "trials", "try `N` settings")
	flags.Uint64Var(&study.Seed, "seed", 1, "seed the search with `N`")
	choiceFlag(cmd, &study.Minimizer, "minimizer", "which of the MRF's scores to judge", tune.Low, tune.High, tune.Either)
	flags.BoolVar(&study.Percentiles, "percentiles", false, percentilesUsage)
	j.readsGraph(cmd)
	j.writesTable(cmd)

	cmd.RunE = j.run(func(ctx context.Context, args []string) error {
		if j.labels.given() && !j.given("objective") {
			study.Objective = tune.AUC
		}
		if study.Objective == tune.AUC && !j.labels.given() {
			return usagef("--objective auc needs --labels")
		}
		if study.Objective == tune.AUC {
			j.warnUnused("--objective modularity", "percentiles")
		}
		if study.Method != tune.MRF {
			j.warnUnused("--method mrf", "minimizer")
		}
		g, err := j.loadGraph(ctx, args[0])
		if err != nil {
			return err
		}
		labels, err := j.loadLabels(ctx, g)
		if err != nil {
			return err
		}
		study.Graph, study.Labels, study.Confidence = g, labels.Value, labels.Confidence
		study.Threads, study.Progress = j.threads, j.progress
		trials, err := tune.Run(ctx, study)
		if err != nil {
			return err
		}
		return j.reportTrials(ctx, study, trials)
	})
	return cmd
}

// hyperparameters are named as columns and as the flags of mrf and rank.
var hyperparameters = []struct {
	column, flag string
	of           func(tune.Trial) float64
}{
	{"degree_priors", "--degree-priors", func(t tune.Trial) float64 { return t.DegreePriors }},
	{"lambda_norm", "--lambda-norm", func(t tune.Trial) float64 { return t.LambdaNorm }},
	{"damping", "--damping", func(t tune.Trial) float64 { return t.Damping }},
}

func (j *job) reportTrials(ctx context.Context, study tune.Study, trials []tune.Trial) error {
	values := make([]float64, len(trials))
	for i, trial := range trials {
		values[i] = trial.Value
	}
	winner := tune.Best(trials)
	if math.IsNaN(values[winner]) {
		return errors.New("no trial converged; raise --trials or change --seed")
	}
	objective, setting := study.Objective.String(), ""
	columns := []table.Column{
		table.IntFunc("trial", func(i int) (int64, bool) { return int64(i + 1), true }),
		table.Floats(objective, values),
	}
	var best summary
	best.count("trial", winner+1)
	best.number(objective, values[winner])
	for _, h := range hyperparameters {
		if x := h.of(trials[winner]); !math.IsNaN(x) {
			columns = append(columns, table.FloatFunc(h.column, func(i int) float64 { return h.of(trials[i]) }))
			best.number(h.column, x)
			setting += " " + h.flag + " " + strconv.FormatFloat(x, 'g', -1, 64)
		}
	}
	if study.Method == tune.MRF {
		columns = append(columns, table.Text("minimizer", func(dst []byte, i int) []byte { return append(dst, trials[i].Minimizer...) }))
		best.text("minimizer", trials[winner].Minimizer.String())
		setting += ", in the column " + trials[winner].Minimizer.String()
	}
	j.digest.Fact("Best", "%s %.4f for %s, in trial %d of %s", objective, values[winner], study.Method, winner+1, human.Count(len(trials)))
	j.digest.Fact("Best", "with%s", setting)
	if study.Method != tune.MRF && !math.IsNaN(trials[winner].DegreePriors) {
		j.digest.Fact("Caution", "Only mrf has --degree-priors; rank needs these priors as --labels.")
	}
	if study.Objective == tune.Modularity {
		summarizePartition(&best, trials[winner].Partition)
	} else {
		j.digest.Fact("Caution", "The best of many trials on the same folds is optimistic; confirm it on fresh labels.")
	}
	j.summary.object("best", best)
	return j.writeTable(ctx, table.Table{Len: len(trials), Columns: columns}, values)
}
