// Package scan is the driver of a scan. It deals the labels into folds, has the signals computed
// with each fold hidden, fits and tests a model, and scores every node. It knows no single
// signal, and leaves all work on arcs to a backend.
//
// With several processes, each computes the signals of its own nodes. All hold the labels and
// the examples, and fit the same model.
package scan

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// MinLabels is how many labels of a class a model needs to learn from it.
const MinLabels = 10

// Problem is what the leader knows of the nodes of the whole graph.
type Problem struct {
	Labels            []signal.Label // in node order
	Domains, Suffixes []uint32
	// SoughtDomains says that the scan has looked for the domains itself, as the caller gave none.
	SoughtDomains bool
	Features      []csr.Feature
}

// Options are the fields of detect.Options that the backend does not need.
type Options struct {
	BaseRate    float64
	Folds       int
	Seed        uint64
	Model       *Model
	Checkpoints resume.Options
}

// Outcome is the result for the own nodes.
type Outcome struct {
	Labels  *signal.Labels
	Methods *signal.Methods
	// Model is nil if the rule made the scores.
	Model      *Model
	Validation *evaluation.Validation
	Recovery   *evaluation.Recovery
	Verdict    evaluation.Verdict
	// VerdictIsSaved says that a saved model did better in this scan than in its fit, and so keeps the verdict of its fit.
	VerdictIsSaved bool
	Scores
	// Tested has the labelled nodes of the whole graph that a model was tested on, in node order.
	Tested []TestedNode

	// inputs, which lack the features, and seed are what NewTable needs.
	inputs signal.Inputs
	seed   uint64
	// evidence gives the signals under all labels. It is nil without a model.
	evidence *signal.Evidence
	heldOut  heldOut
}

// Run scans the graph of a backend.
func Run(ctx context.Context, arcs backend.Backend, p Problem, opts Options) (*Outcome, error) {
	in, err := newInputs(arcs, p, opts)
	if err != nil {
		return nil, err
	}
	nodes := population{arcs.Shard(), in.Labels, arcs.Settings().Threads}
	usesModel := opts.Model != nil || nodes.canTeach()
	if err := arcs.Admit(len(p.Features)); err != nil {
		return nil, err
	}
	in.Methods, err = signal.FindStructures(ctx, in)
	if err != nil {
		return nil, err
	}
	if opts.Model == nil || !opts.Model.layout.OmitSupport {
		if err := in.Methods.MeasureSupport(ctx, in); err != nil {
			return nil, err
		}
	}
	t := trial{population: nodes, structures: &in.Methods.Structures, baseRate: opts.BaseRate}
	if nodes.canTeach() {
		cohorts, err := nodes.cohorts(in.Ties())
		if err != nil {
			return nil, err
		}
		t.census = takeCensus(cohorts)
		t.folds, err = nodes.dealFolds(cohorts, opts.Folds, opts.Seed)
		if err != nil {
			return nil, err
		}
	}
	sets := shownSets(in.Labels, t.folds, arcs.Settings().Progress)
	if err := in.Methods.SpreadLabels(ctx, in, sets, usesModel); err != nil {
		return nil, err
	}
	o := &Outcome{Labels: in.Labels, Methods: in.Methods, inputs: *in, seed: opts.Seed}
	o.inputs.Features = nil
	if usesModel {
		if err := o.findModel(ctx, in, t, sets, opts.Model); err != nil {
			return nil, err
		}
	}
	return o, o.scoreAll(ctx, arcs)
}

// newInputs shares the leader's problem with all processes, and opens the checkpoints.
func newInputs(arcs backend.Backend, p Problem, opts Options) (in *signal.Inputs, err error) {
	in = &signal.Inputs{Backend: arcs, Features: p.Features}
	in.Labels, err = signal.NewLabels(arcs.Shard(), p.Labels, arcs.Settings().Threads)
	if err != nil {
		return nil, err
	}
	if opts.Model != nil && arcs.Shard().Group.Leads() {
		if err := opts.Model.checkInputs(in.Labels, p); err != nil {
			return nil, err
		}
	}
	if opts.Checkpoints.Dir != "" {
		in.Backend, err = withCheckpoints(arcs, in.Labels, &p, opts)
		if err != nil {
			return nil, err
		}
	}
	in.Domains, err = signal.NewPartition(in.Labels, p.Domains)
	if err != nil {
		return nil, err
	}
	in.Suffixes, err = signal.NewPartition(in.Labels, p.Suffixes)
	return in, err
}

// findModel computes the signals of the folds' examples. It fits a model to them, or tests a saved one on them.
func (o *Outcome) findModel(ctx context.Context, in *signal.Inputs, t trial, sets []*signal.Shown, saved *Model) (err error) {
	settings := in.Backend.Settings()
	m := &Model{Damping: settings.Damping, LambdaNorm: settings.LambdaNorm, named: !in.Domains.IsEmpty()}
	if saved != nil {
		m = saved.atBaseRate(t.baseRate)
	} else {
		m.layout.Features, err = signal.NewEncodings(ctx, in)
		m.signals = m.layout.Signals()
	}
	if err != nil {
		return err
	}
	signals, err := signal.Prepare(ctx, in, m.layout)
	if err != nil {
		return err
	}
	t.examples, err = t.readFolds(ctx, signals, t.folds, sets)
	if err != nil {
		return err
	}
	o.Model, o.Verdict = m, m.Training.Verdict
	o.evidence, err = signals.Under(ctx, sets[len(t.folds)])
	if err != nil {
		return err
	}
	if t.folds != nil {
		meter := option.StartMeter(settings.Progress, "fitting and validating", 1)
		defer meter.Add(1)
	}
	if saved == nil {
		return o.fit(ctx, t)
	}
	err = o.retest(ctx, t)
	m.Training.Probability = m.Training.Probability && !o.Verdict.Failed() && saved.hadEnoughLabels()
	return err
}
