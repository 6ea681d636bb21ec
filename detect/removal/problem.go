package removal

import (
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Problem is a graph, its nodes' probabilities of being malicious, and the loss.
type Problem struct {
	Graph *csr.Graph
	// Probabilities holds each node's probability of being malicious. Every node
	// needs one: NaN is an error.
	Probabilities []float64
	// Covariances, when set, runs beside Graph.Out().Neighbors and holds the
	// covariance of the two ends of each arc being malicious. Nil means that
	// they are independent.
	Covariances []float64
	// Alpha weighs the three terms of the loss. The weights are not negative and
	// add up to 1 within 0.001. All zero means a third each.
	Alpha [3]float64
	Loss  Loss
	// MaxRemove, when set, limits the number of nodes removed.
	MaxRemove *int
	// MinProbability is the least probability of a candidate. All other nodes are kept, even
	// if the loss would be less without them. At 0.5, no node is removed that is more likely
	// benign than not. The paper has no such limit, as with 0.
	MinProbability float64
}

// Loss says which links between benign nodes count as lost.
type Loss uint8

const (
	// LinksLoss counts half the weight of every arc that loses either end, and so
	// an undirected edge once.
	LinksLoss Loss = iota
	// PaperLoss is Eq. (2) of the paper, which counts the arcs from a removed node
	// to a kept one. A link between two removed nodes is then free, so on a dense
	// graph the best decision may be to remove nearly everything.
	PaperLoss
)

// String returns "links" or "paper".
func (l Loss) String() string { return option.EnumName(l, "links", "paper") }

// alphaTolerance lets 0.333 stand for a third.
const alphaTolerance = 0.001 + 1e-12

// validate checks all but the covariances' values, which newModel does.
func (p Problem) validate() error {
	switch sum := p.Alpha[0] + p.Alpha[1] + p.Alpha[2]; {
	case p.Graph == nil:
		return option.ErrNoGraph
	case len(p.Probabilities) != p.Graph.Nodes():
		return fmt.Errorf("there are %d probabilities for %d nodes", len(p.Probabilities), p.Graph.Nodes())
	case p.Covariances != nil && int64(len(p.Covariances)) != p.Graph.Arcs():
		return fmt.Errorf("there are %d covariances for %d arcs", len(p.Covariances), p.Graph.Arcs())
	case !(slices.Min(p.Alpha[:]) >= 0) || sum != 0 && !(math.Abs(sum-1) <= alphaTolerance):
		return fmt.Errorf("the weights of the loss are %v; they must not be negative and must add up to 1", p.Alpha)
	case p.Loss > PaperLoss:
		return option.CheckEnum(p.Loss, PaperLoss, "a loss")
	case p.MaxRemove != nil && *p.MaxRemove < 0:
		return fmt.Errorf("the limit on removals is %d; it must not be negative", *p.MaxRemove)
	case !(p.MinProbability >= 0 && p.MinProbability <= 1):
		return fmt.Errorf("the least probability of a candidate is %v; it must lie between 0 and 1", p.MinProbability)
	}
	if u := slices.IndexFunc(p.Probabilities, func(v float64) bool { return !(v >= 0 && v <= 1) }); u >= 0 {
		return fmt.Errorf("node %q has the probability %v; it must lie between 0 and 1", p.Graph.Names().Name(uint32(u)), p.Probabilities[u])
	}
	return nil
}

func (p Problem) alpha() [3]float64 {
	if p.Alpha == [3]float64{} {
		return [3]float64{1.0 / 3, 1.0 / 3, 1.0 / 3}
	}
	return p.Alpha
}

// budget returns the number of nodes that may be removed.
func (p Problem) budget() int {
	if p.MaxRemove == nil {
		return p.Graph.Nodes()
	}
	return min(*p.MaxRemove, p.Graph.Nodes())
}
