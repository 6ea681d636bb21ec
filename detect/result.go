package detect

import (
	"cmp"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/scan"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// Result is the outcome of Scan. Unless said otherwise a slice has one entry a node.
// Its methods also work on a copy of its exported fields, such as gob makes, but Explain and Signals do not.
type Result struct {
	// Scores run from 0 to 1.
	Scores  []float64
	Reasons []Reason
	// Probability says whether the scores are probabilities of spam. That takes a base rate from
	// the caller, and a model that had enough labels and passed its tests.
	Probability bool
	// Extrapolated marks the nodes that resemble none of those that the model was fitted
	// to, whose scores no validation speaks for. It is nil if there is no telling.
	Extrapolated []bool
	// HeldOut lists, in node order, the labelled nodes that the model was tested on. ModelScore looks one up.
	HeldOut []HeldOutScore

	// Model made the scores, and can be saved for another scan. It is nil when the labels
	// were too few, and the rule made them.
	Model *Model
	// Verdict says how far the scores can be trusted. It rests on Validation and Recovery.
	Verdict evaluation.Verdict
	// VerdictIsSaved says that Verdict is instead the one that a saved model got when it was fitted, as that is lower.
	VerdictIsSaved bool
	// Validation tests the model on hidden labels of both classes. It needs MinLabels of each.
	Validation *evaluation.Validation
	// Recovery tests it on the hidden labels of one class, against unlabelled nodes. It needs
	// MinLabels of that class.
	Recovery *evaluation.Recovery
	// LeakingFeatures names the problem's Features that repeat the labels, by their values
	// or by their gaps. A model that this scan fitted leaves them out. It is nil without a Model.
	LeakingFeatures []string
	// Status is Converged unless a walk fell short of its tolerance.
	Status krylov.Status

	// What the single methods give with all labels; nil without the labels they need.
	PageRank, TrustRank, AntiTrustRank, SpamMass, MRFLow, MRFHigh []float64

	// Farms lists the closed subsets, and FarmOf gives each node's index in it, or -1.
	Farms  []farm.Farm
	FarmOf []int32
	// Groups lists the leaky farms and Blocks the dense blocks, the most suspicious first.
	// GroupOf and BlockOf give each node's index in them, or -1.
	Groups           []farm.Group
	Blocks           []farm.Block
	GroupOf, BlockOf []int32

	// Good and Bad list the nodes labelled below and above 0.5, in ascending order.
	Good, Bad []uint32
	// Spared lists, in ascending order, the nodes labelled good with a confidence of 0.
	// They count as unlabelled, but are never suspects.
	Spared []uint32

	// outcome, graph, domains and features are what Explain and Signals need.
	outcome  *scan.Outcome
	graph    *csr.Graph
	domains  domainLabels
	features []csr.Feature // without those that repeat the labels
	threads  int
	// cited gives, for a node whose Reason is a feature, the index of that signal.
	cited []uint16
}

// HeldOutScore is the score that a labelled node got while its label was hidden.
type HeldOutScore struct {
	Node  uint32
	Score float64
}

// ModelScore returns a node's score without its own label. For a labelled node that is the score on which
// Validation and Recovery rest, or NaN if no fold hid the label from a model. For any other it is the
// node's entry in Scores. A saved model may have been fitted to the label, which Scan cannot know.
func (r *Result) ModelScore(node uint32) float64 {
	if !r.Reasons[node].IsLabel() {
		return r.Scores[node]
	}
	if i, found := slices.BinarySearchFunc(r.HeldOut, node, func(h HeldOutScore, u uint32) int { return cmp.Compare(h.Node, u) }); found {
		return r.HeldOut[i].Score
	}
	return math.NaN()
}

// Suspects returns the nodes whose score is at least the threshold, in node
// order. It never includes a node that is labelled good, with whatever
// confidence, or Unknown.
func (r Result) Suspects(threshold float64) []uint32 {
	return par.Select(r.threads, min(len(r.Scores), len(r.Reasons)), func(u uint32) bool {
		if !(r.Scores[u] >= threshold) {
			return false
		}
		_, spared := slices.BinarySearch(r.Spared, u)
		return !spared && r.Reasons[u] != Unknown && !r.Reasons[u].isGoodLabel()
	})
}

// Why returns a node's Reason in words. Unlike Reason.String, it calls one of the
// problem's Features by its name.
func (r *Result) Why(node uint32) string {
	reason := signal.Reason(r.Reasons[node])
	if r.cited != nil && (reason == signal.FeatureHigh || reason == signal.FeatureLow) {
		return r.Model.fitted.Phrase(int(r.cited[node]), reason == signal.FeatureHigh)
	}
	return reason.String()
}
