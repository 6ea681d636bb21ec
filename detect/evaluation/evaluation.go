package evaluation

import (
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Basis says which classes had enough labels to test a model. One kind of model serves them all: it
// tells spam from the good labels and a sample of the unlabelled nodes together.
type Basis uint8

const (
	// BothClasses had enough labels of each class.
	BothClasses Basis = iota
	// SpamList had few good labels or none.
	SpamList
	// TrustedList had few labels of spam or none. The sample then stands in for spam, so
	// a high score means unlike the trusted nodes.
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
	// BaseRate is the share of spam that the scores assume. Unless one was given, it is a cautious
	// estimate from how the hidden spam ranked among the unlabelled nodes.
	BaseRate float64
	// Probability says whether the scores are probabilities.
	Probability bool
	// AUC is that of the test on which the verdict rests: the Validation, or else the Recovery.
	// AUCInterval is its 95% interval.
	AUC         float64
	AUCInterval [2]float64
	// Verdict is that of the tests made when the model was fitted.
	Verdict Verdict
}

// Validation is how the model did on labels that were hidden both from the
// signals and from the fit. It speaks for nodes that resemble the labelled ones.
type Validation struct {
	Quality
	Margins
	// GoodAreProminent says that the good labels have far more links than the unlabelled nodes, as top
	// sites do, and GoodLookSuspect that they score higher than those, as marked false alarms do.
	GoodAreProminent, GoodLookSuspect bool
	// Misleads says that this test tells more of how the labels were chosen than of the scores. The
	// verdict then rests on the Recovery.
	Misleads bool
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
	// Disputed lists the labelled nodes whose held-out score gives the opposite class odds of 9 to 1,
	// if the classes are equally common. It is empty unless the model passed its tests.
	Disputed []uint32
}

// Recovery is how well a model told the hidden spam, or the hidden members of a trusted list,
// from a uniform sample of the unlabelled nodes. It cannot say how many suspects are innocent, and it also rewards
// whatever else made a node likely to be listed, such as being well known.
type Recovery struct {
	Margins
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

// Margins say how sure it is that held-out scores beat chance, and popularity alone.
type Margins struct {
	// AUCInterval is a 95% interval for the AUC. Labels that were hidden together count as few.
	AUCInterval [2]float64
	// PopularityAUC is the best AUC that a degree or PageRank reaches alone, on the same nodes.
	PopularityAUC float64
	// BeatsPopularity says whether the model's AUC is higher than that, with 95% confidence.
	BeatsPopularity bool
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
