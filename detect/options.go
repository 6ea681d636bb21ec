package detect

import (
	"cmp"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/resume"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Options are the settings of Scan.
type Options struct {
	// BaseRate is the share of spam among the unlabelled nodes, if it is known. It makes the
	// scores probabilities. 0 means a cautious estimate.
	BaseRate float64
	// Folds is the number of parts in which the labels are hidden in turn. Each
	// costs one run of every method, and a last run uses all labels. 1 hides a
	// single third, if that holds MinLabels of each class. 0 means 5, or 1 when
	// the graph is large and the labels are many.
	Folds int
	// Seed chooses the folds.
	Seed uint64
	// Damping is the probability that a walk follows a link. Nil means 0.85.
	Damping *float64
	// LambdaNorm sets the cut's lambda, as in mrf.NormalizedLambda. 0 means 1.
	LambdaNorm float64
	// Exact asks for the exact cut, and walks with an L1 error of 1e-9. Otherwise the
	// cut's scores are within 0.01 and the walks within 1e-5, which is all that the
	// signals need.
	Exact bool
	// Model, when set, is tested on the labels and scores the nodes, and nothing is fitted. The problem
	// needs labels of the classes, and the features, that the model was fitted with.
	// Damping and LambdaNorm are then the model's.
	Model *Model
	// Checkpoints, if they name a folder, make the scan save each walk, the cut and the farms
	// as they are finished. The same call after a kill goes on from there. A folder of another
	// graph, other labels, or another Damping, LambdaNorm or Exact is refused.
	Checkpoints resume.Options
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// settings checks the options, and returns those of the methods. A saved model brings its own.
func (o Options) settings() (backend.Settings, error) {
	s := backend.Settings{
		Damping: *cmp.Or(o.Damping, new(option.DefaultDamping)), LambdaNorm: cmp.Or(o.LambdaNorm, 1),
		Exact: o.Exact, Threads: o.Threads, Progress: o.Progress,
	}
	if err := o.validate(); err != nil || o.Model == nil {
		return s, err
	}
	m := o.Model.fitted
	switch {
	case m == nil:
		return s, errors.New("the model is empty; take one from a scan's result, or from ReadModel")
	case o.Damping != nil && s.Damping != m.Damping:
		return s, fmt.Errorf("the model was fitted with a damping factor of %v, not %v", m.Damping, s.Damping)
	case o.LambdaNorm != 0 && s.LambdaNorm != m.LambdaNorm:
		return s, fmt.Errorf("the model was fitted with a norm of lambda of %v, not %v", m.LambdaNorm, s.LambdaNorm)
	}
	s.Damping, s.LambdaNorm = m.Damping, m.LambdaNorm
	return s, nil
}

func (o Options) validate() error {
	switch {
	case !(o.BaseRate >= 0 && o.BaseRate < 1):
		return fmt.Errorf("the base rate is %v; it must be above 0 and below 1", o.BaseRate)
	case o.Folds < 0 || o.Folds > MinLabels:
		return fmt.Errorf("there can be from 1 to %d folds, not %d", MinLabels, o.Folds)
	case o.Damping != nil && !(*o.Damping >= 0 && *o.Damping < 1):
		return fmt.Errorf("the damping factor is %v; it must be at least 0 and below 1", *o.Damping)
	case !(o.LambdaNorm >= 0 && o.LambdaNorm <= math.MaxFloat64):
		return fmt.Errorf("the norm of lambda is %v; it must be positive and finite", o.LambdaNorm)
	}
	return nil
}
