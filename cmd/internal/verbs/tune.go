package verbs

import (
	"context"
	"errors"
	"math"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/cmd/internal/output"
	"github.com/linkwinnow/linkwinnow/cmd/internal/summary"
	"github.com/linkwinnow/linkwinnow/cmd/internal/tune"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// maxTrials limits the trials, because the estimator's time is quadratic in their number.
const maxTrials = 10_000

// tuneVerb is a run of the verb tune.
type tuneVerb struct {
	*job.Job
	reader input.Reader
	labels input.Labels
	table  output.Table

	study tune.Study
}

func newTune(j *job.Job) *cobra.Command {
	v := &tuneVerb{Job: j, study: tune.Study{Method: tune.MRF, Objective: tune.Modularity, Minimizer: tune.Either, Trials: 200}}
	cmd := &cobra.Command{
		Use:   "tune GRAPH",
		Short: "Search a method's hyperparameters",
		Long: `Tune searches the hyperparameters of one method with the tree-structured Parzen
estimator: lambda for the MRF, the damping for a walk and, without labels, the
share for --degree-priors. The table has a row for each trial.

With labels it maximises the AUC in five-fold cross-validation by default.
Otherwise it maximises the asymmetric modularity, as eval measures it.`,
		Example: `  linkwinnow tune examples/links.tsv --method mrf --trials 30
  linkwinnow tune examples/links.tsv --method trustrank --labels examples/labels.csv --trials 20`,
	}
	flags := cmd.Flags()
	cli.Choice(cmd, &v.study.Method, "method", "the method to tune", tune.MRF, tune.TrustRank, tune.AntiTrustRank, tune.PageRank)
	cli.Choice(cmd, &v.study.Objective, "objective", "what to maximise, by default auc if there are labels", tune.Modularity, tune.AUC)
	flags.Lookup("objective").DefValue = ""
	v.labels.Declare(cmd, &v.reader)
	flags.Var(cli.Within(&v.study.Trials, 1, maxTrials), "trials", "try `N` settings")
	flags.Uint64Var(&v.study.Seed, "seed", 1, "seed the search with `N`")
	cli.Choice(cmd, &v.study.Minimizer, "minimizer", "which of the MRF's scores to judge", tune.Low, tune.High, tune.Either)
	flags.BoolVar(&v.study.Percentiles, "percentiles", false, percentilesUsage)
	v.reader.Declare(cmd, j)
	v.table.Declare(cmd, j)

	cmd.RunE = j.Run(v.run)
	return cmd
}

func (v *tuneVerb) run(ctx context.Context, args []string) error {
	if v.labels.Given() && !v.Given("objective") {
		v.study.Objective = tune.AUC
	}
	if v.study.Objective == tune.AUC && !v.labels.Given() {
		return cli.Usagef("--objective auc needs --labels")
	}
	if v.study.Objective == tune.AUC {
		v.WarnUnused("--objective modularity", "percentiles")
	}
	v.reader.Need = mrfNeed(mrf.Options{})
	if v.study.Method != tune.MRF {
		v.reader.Need = metric.Memory // which is more than a walk needs
		v.WarnUnused("--method mrf", "minimizer")
	}
	g, err := v.reader.Graph(ctx, args[0])
	if err != nil {
		return err
	}
	labels, err := v.labels.Load(ctx, g)
	if err != nil {
		return err
	}
	v.study.Graph, v.study.Labels, v.study.Confidence = g, labels.Value, labels.Confidence
	v.study.Threads, v.study.Progress = v.Threads, v.Progress
	trials, err := tune.Run(ctx, v.study)
	if err != nil {
		return err
	}
	return v.reportTrials(ctx, trials)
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

func (v *tuneVerb) reportTrials(ctx context.Context, trials []tune.Trial) error {
	values := make([]float64, len(trials))
	for i, trial := range trials {
		values[i] = trial.Value
	}
	winner := tune.Best(trials)
	if math.IsNaN(values[winner]) {
		return errors.New("no trial converged; raise --trials or change --seed")
	}
	objective, setting := v.study.Objective.String(), ""
	columns := []table.Column{
		table.IntFunc("trial", func(i int) (int64, bool) { return int64(i + 1), true }),
		table.Floats(objective, values),
	}
	var best summary.Object
	best.Count("trial", winner+1)
	best.Number(objective, values[winner])
	for _, h := range hyperparameters {
		if x := h.of(trials[winner]); !math.IsNaN(x) {
			columns = append(columns, table.FloatFunc(h.column, func(i int) float64 { return h.of(trials[i]) }))
			best.Number(h.column, x)
			setting += " " + h.flag + " " + strconv.FormatFloat(x, 'g', -1, 64)
		}
	}
	if v.study.Method == tune.MRF {
		columns = append(columns, table.Text("minimizer", func(dst []byte, i int) []byte { return append(dst, trials[i].Minimizer...) }))
		best.Text("minimizer", trials[winner].Minimizer.String())
		setting += ", in the column " + trials[winner].Minimizer.String()
	}
	v.Digest.Fact("Best", "%s %.4f for %s, in trial %d of %s", objective, values[winner], v.study.Method, winner+1, human.Count(len(trials)))
	v.Digest.Fact("Best", "with%s", setting)
	if v.study.Method != tune.MRF && !math.IsNaN(trials[winner].DegreePriors) {
		v.Digest.Fact("Caution", "Only mrf has --degree-priors; rank needs these priors as --labels.")
	}
	if v.study.Objective == tune.Modularity {
		summarizePartition(&best, trials[winner].Partition)
	} else {
		v.Digest.Fact("Caution", "The best of many trials on the same folds is optimistic; confirm it on fresh labels.")
	}
	v.Summary.Object("best", best)
	return v.table.Write(ctx, table.Table{Len: len(trials), Columns: columns}, values)
}
