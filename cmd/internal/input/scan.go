package input

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime/debug"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Scan is what the verbs scan, review and explain share: the flags that change the scores, the
// files that they name, and the scan itself.
type Scan struct {
	// URLs says, after Problem, whether the nodes are pages that --fold would merge.
	URLs bool
	// Options are those that the flags set.
	Options detect.Options

	reader                  *Reader
	featuresPath, modelPath string
}

// Declare adds the flags to a verb that reads its graph with r.
func (s *Scan) Declare(cmd *cobra.Command, r *Reader) {
	s.reader = r
	flags := cmd.Flags()
	flags.StringVar(&s.featuresPath, "features", "", "also learn from the table `FILE`, which has a row for each node and columns of numbers or categories")
	flags.StringVar(&s.modelPath, "model", "", "use the model that --save-model wrote to `FILE` instead of fitting one; it needs the same kinds of labels and features")
	flags.Var(cli.Within(&s.Options.BaseRate, 1e-9, 0.999), "base-rate", "assume that the share `P` of the unlabelled nodes is spam, which makes the scores probabilities (default a cautious estimate)")
	flags.Var(cli.Within(&s.Options.Folds, 1, detect.MinLabels), "folds", "cross-validate in `K` folds; 1 holds out a third of the labels (default 5, or 1 on a large graph with many labels)")
	flags.Uint64Var(&s.Options.Seed, "seed", 0, "seed the choice of the folds with `N`")
	flags.BoolVar(&s.Options.Exact, "exact", false, "solve the MRF exactly instead of to 0.01, and the walks to 1e-9 instead of 1e-5")
}

// LoadModel reads the model, if the user named one. It comes before the graph, so that a
// wrong file is refused at once.
func (s *Scan) LoadModel() error {
	if s.modelPath == "" {
		return nil
	}
	defer s.reader.job.Loading.Start()()
	if err := s.reader.claimStdin(s.modelPath); err != nil {
		return err
	}
	var err error
	file := os.Stdin
	if s.modelPath != "-" {
		file, err = os.Open(s.modelPath)
	}
	if err == nil {
		defer file.Close()
		s.Options.Model, err = detect.ReadModel(file)
	}
	if pathErr, ok := errors.AsType[*fs.PathError](err); ok {
		err = pathErr.Err
	}
	if err != nil {
		return fmt.Errorf("%s: %w; --model takes a file that scan --save-model wrote", s.modelPath, err)
	}
	return nil
}

// Problem reads the features, and returns all that is known of the named nodes. It has no Graph.
func (s *Scan) Problem(ctx context.Context, names *csr.Names, labels formats.Values) (detect.Problem, error) {
	features, err := s.loadFeatures(ctx, names)
	if err != nil {
		return detect.Problem{}, err
	}
	domains, err := formats.FindDomains(ctx, names, s.reader.job.CSROptions())
	s.URLs = domains.URLs
	return WithLabels(detect.Problem{Domains: domains.Domain, Suffixes: domains.Suffix, Features: features, Reversed: s.reader.Reverse}, labels), err
}

// WithLabels returns a problem with other labels.
func WithLabels(p detect.Problem, labels formats.Values) detect.Problem {
	p.Labels, p.Confidence, p.Entries = labels.Value, labels.Confidence, labels.EntryOf
	return p
}

// Run scans a graph.
func (s *Scan) Run(ctx context.Context, g *csr.Graph, p detect.Problem) (detect.Result, error) {
	s.prepare()
	p.Graph = g
	result, err := detect.Scan(ctx, p, s.Options)
	if err == nil {
		s.warn(result)
	}
	return result, err
}

// RunInGroup is Run on several processes. Only the leader has the problem, and gets a result.
func (s *Scan) RunInGroup(ctx context.Context, g *cluster.Graph, path string, p detect.Problem) (detect.Result, error) {
	s.prepare()
	r := s.reader
	part, err := r.Part(ctx, g, path, false)
	if err != nil {
		return detect.Result{}, err
	}
	// Several processes take no --reverse, and a .csrz file does not say whether import had it.
	if model := s.Options.Model; model != nil && model.Reversed() {
		p.Reversed = true
		r.job.Warn("the model was fitted with --reverse; make sure that %s was imported with it", path)
	}
	result, err := cluster.Scan(ctx, part, p, s.Options)
	if err == nil && !r.job.Follows() {
		s.warn(result)
	}
	return result, err
}

func (s *Scan) prepare() {
	const usualGarbage = 200 << 20 // bytes, beside the graph alone
	if os.Getenv("GOGC") == "" {
		// Each fold leaves large arrays behind. They hold no pointers, so
		// collecting them early is cheap, and it lowers the peak.
		debug.SetGCPercent(int(min(max(100*usualGarbage/mem.InUse(), 1), 15)))
	}
	s.Options.Threads, s.Options.Progress = s.reader.job.Threads, s.reader.job.Progress
}

// warn tells of walks that did not converge, and of flags that had no effect.
func (s *Scan) warn(result detect.Result) {
	j := s.reader.job
	if result.Status != krylov.Converged {
		j.NotConverged("a walk fell short of its tolerance (%v); the scores are approximate", result.Status)
	}
	if result.Model == nil {
		needs := fmt.Sprintf("%d labels of a class", detect.MinLabels)
		j.WarnUnused(needs, "base-rate", "folds")
		if !j.Given("signals") { // The table of signals has the features too.
			j.WarnUnused(needs, "features")
		}
	}
}

func (s *Scan) loadFeatures(ctx context.Context, names *csr.Names) ([]csr.Feature, error) {
	if s.featuresPath == "" {
		return nil, nil
	}
	r := s.reader
	defer r.job.Loading.Start()()
	if err := r.claimStdin(s.featuresPath); err != nil {
		return nil, err
	}
	opts := r.valueOptions()
	if s.Options.Model != nil {
		opts.Verbatim = s.Options.Model.VerbatimFeatures()
	}
	features, err := formats.ReadFeatures(ctx, s.featuresPath, names, opts)
	if err != nil {
		return nil, err
	}
	r.warn(features.Warnings)
	read := fmt.Sprintf("%s: %s for %s", s.featuresPath, human.Plural(len(features.Columns), "feature"), human.Plural(features.Matched, "node"))
	if unused := s.warnOfUnusedFeatures(features.Columns); unused > 0 {
		read += fmt.Sprintf(", %s of them unused by the model", human.Count(unused))
	}
	r.job.Digest.Fact("Read", "%s", read)
	return features.Columns, nil
}

// warnOfUnusedFeatures names the features that the saved model was not fitted with, and returns their number.
func (s *Scan) warnOfUnusedFeatures(features []csr.Feature) int {
	if s.Options.Model == nil {
		return 0
	}
	j, used := s.reader.job, s.Options.Model.Features()
	var unused []string
	for _, f := range features {
		if !slices.Contains(used, f.Name) {
			unused = append(unused, text.Quote(f.Name))
		}
	}
	if len(used) == 0 {
		j.Warn("--features is unused, as the model was fitted without features; leave out --model to learn from them")
	} else if len(unused) > 0 {
		j.Warn("the model leaves %s of %s unused, as it was not fitted with %s", human.Plural(len(unused), "column"), s.featuresPath, strings.Join(unused, ", "))
	}
	return len(unused)
}
