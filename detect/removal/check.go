package removal

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Check verifies a result by plain serial loops over the definition of the loss:
// its count, budget, candidates, terms and loss, and that no decision that differs in one node
// beats its lower bound.
func Check(ctx context.Context, p Problem, r Result) error {
	if err := p.validate(); err != nil {
		return err
	}
	if len(r.Removed) != p.Graph.Nodes() || count(r.Removed) != r.Count || r.Count > p.budget() {
		return fmt.Errorf("the result claims %d removals and marks %d of %d nodes, where %d of %d may be",
			r.Count, count(r.Removed), len(r.Removed), p.budget(), p.Graph.Nodes())
	}
	alpha, out := p.alpha(), p.Graph.Out()
	weigh := func(terms [3]float64) float64 { return alpha[0]*terms[0] + alpha[1]*terms[1] + alpha[2]*terms[2] }
	var terms [3]float64
	changes := make([]float64, len(r.Removed)) // in the loss, if that node's decision were reversed
	for u, isRemoved := range r.Removed {
		if u%par.Block == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if own := 1 - p.Probabilities[u]; isRemoved {
			terms[0] += own
			changes[u] -= alpha[0] * own
		} else {
			changes[u] += alpha[0] * own
		}
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			v := out.Neighbors[arc]
			now := p.arcTerms(uint32(u), arc, isRemoved, r.Removed[v])
			terms[1] += now[1]
			terms[2] += now[2]
			changes[u] += weigh(p.arcTerms(uint32(u), arc, !isRemoved, r.Removed[v])) - weigh(now)
			changes[v] += weigh(p.arcTerms(uint32(u), arc, isRemoved, !r.Removed[v])) - weigh(now)
		}
	}
	const tolerance = 1e-7 // for sums without compensation
	agree := func(a, b float64) bool { return math.Abs(a-b) <= tolerance*b }
	loss := weigh(terms)
	if !agree(r.Loss, loss) || !agree(r.Terms[0], terms[0]) || !agree(r.Terms[1], terms[1]) || !agree(r.Terms[2], terms[2]) {
		return fmt.Errorf("the loss is %v with the terms %v, not %v with %v", loss, terms, r.Loss, r.Terms)
	}
	best := loss
	for u, change := range changes {
		isCandidate := p.Probabilities[u] >= p.MinProbability
		if r.Removed[u] && !isCandidate {
			return fmt.Errorf("node %q is removed, but its probability is under %v", p.Graph.Names().Name(uint32(u)), p.MinProbability)
		}
		if r.Removed[u] || isCandidate && r.Count < p.budget() {
			best = min(best, loss+change)
		}
	}
	if !(r.LowerBound <= best+tolerance*loss) {
		return fmt.Errorf("the lower bound is %v, but a decision has the loss %v", r.LowerBound, best)
	}
	if r.Optimal && !r.proved() {
		return errors.New("the result is called optimal, but its bound falls short of its loss")
	}
	return nil
}

// arcTerms returns what an arc out of u adds to the three terms.
func (p Problem) arcTerms(u uint32, arc int64, tailRemoved, headRemoved bool) (terms [3]float64) {
	out := p.Graph.Out()
	v, covariance := out.Neighbors[arc], 0.0
	if p.Covariances != nil {
		covariance = p.Covariances[arc]
	}
	bothBenign := out.Weight(arc) * max(0, (1-p.Probabilities[u])*(1-p.Probabilities[v])+covariance)
	switch {
	case u == v:
	case p.Loss == PaperLoss && tailRemoved && !headRemoved:
		terms[1] = bothBenign
	case p.Loss == LinksLoss && (tailRemoved || headRemoved):
		terms[1] = bothBenign / 2
	case !tailRemoved && !headRemoved:
		terms[2] = out.Weight(arc) * max(0, p.Probabilities[u]*(1-p.Probabilities[v])-covariance)
	}
	return terms
}
