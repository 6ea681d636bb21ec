package evaluation

import (
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Basis is what a model learns from.
type Basis uint8

const (
	// BothClasses tells the nodes labelled spam from those labelled good.
	BothClasses Basis = iota
	// SpamList tells the nodes labelled spam from a sample of the unlabelled ones, which
	// are presumed good, and from the few labelled good.
	SpamList
	// TrustedList tells the nodes labelled good from a sample of the unlabelled ones,
	// and from the few labelled spam. A high score means unlike the trusted nodes.
	TrustedList
)

// String returns "both classes", "spam list" or "trusted list".
func (b Basis) String() string {
	return option.EnumName(b, "both classes", "spam list", "trusted list")
}

// Training says how a model was fitted, and how it did then.
type Training struct {
	Basis Basis
	// Good and Bad count the labels.
	Good, Bad int
	// BaseRate is the share of spam that the scores assume. Unless one was given, it is the
	// share among the labels for BothClasses. It is as many again as are listed for a
	// SpamList and 2% for a TrustedList, or the share of nodes in unusual farms and blocks if
	// that is more and the list bears them out.
	BaseRate float64
	// Probability says whether the scores are probabilities.
	Probability bool
	// AUC is that of the Validation for BothClasses, and otherwise of the Recovery.
	// AUCInterval is its 95% interval.
	AUC         float64
	AUCInterval [2]float64
}

// Validation is how the model did on labels that were hidden both from the
// signals and from the fit. It speaks for nodes that resemble the labelled ones.
type Validation struct {
	Quality
	// AUCInterval is a 95% interval for the AUC.
	AUCInterval [2]float64
	// Folds is the number of parts that were hidden; 1 is a single split.
	Folds int
	// LabelRate is the share of spam among the labels, at which Calibration is
	// measured. BaseRate is the share that the scores assume.
	LabelRate, BaseRate float64
	// Ranking holds the held-out scores, for curves and for choosing a threshold.
	Ranking metric.Ranking
	// Intercept and the Signals' weights are the linear part of the model that made the
	// scores. Its trees add to that.
	Intercept float64
	Signals   []Signal
	// Disputed lists the labelled nodes that got a held-out probability of 0.9 or
	// more for the opposite class, at LabelRate. Their labels deserve a second look.
	Disputed []uint32
}

// Recovery is how well a model found the hidden members of a list of one class. They are
// compared with a uniform sample of the unlabelled nodes, as nothing is known of the
// other class. So it cannot say how many suspects are innocent, and it also rewards
// whatever else made a node likely to be listed, such as being well known.
type Recovery struct {
	// Folds is the number of parts that were hidden; 1 is a single split.
	Folds int
	// Ranking holds the held-out scores. Beside a spam list the sample counts as good,
	// and beside a trusted list as bad.
	Ranking metric.Ranking
	// InTop1 and InTop10 are the shares of the hidden members that rank among the 1% and
	// the 10% of the sample that are most like their class. Chance gives 0.01 and 0.1.
	InTop1, InTop10 float64
	// Signals are measured on the same nodes. They have no Calibration.
	Signals []Signal
}

// Quality measures held-out scores against the labels.
type Quality struct {
	AUC, AveragePrecision float64
	Calibration           metric.Calibration
}

// Signal is one input of the model.
type Signal struct {
	Name string
	// Weight is the log-odds that the signal adds per standard deviation among the
	// labelled nodes, in the model's linear part. Walks, degrees and sizes enter as
	// logarithms.
	Weight float64
	// Quality is that of the signal alone. It is ranked as its method intends, so
	// an AUC below 0.5 means that it points the other way on this graph. The
	// calibration is that of a model with no other signal.
	Quality
}
