package detect

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

func (r *Result) scoreAll(ctx context.Context) error {
	s := r.evidence.scanner
	n := s.Graph.Nodes()
	r.Scores, r.Reasons = mem.Make[float64](n), mem.Make[Reason](n)
	meter := option.StartMeter(s.Progress, "scoring", int64(n))
	return par.Run(ctx, s.Threads, (n+par.Block-1)/par.Block, func(_, task int) {
		lo, hi := task*par.Block, min(n, (task+1)*par.Block)
		for u := uint32(lo); u < uint32(hi); u++ {
			x, _ := r.caseOf(u)
			r.Scores[u], r.Reasons[u] = x.judge()
			if class := s.class(u); class != 0 {
				// The score moves to the label, all the way at a confidence of 1.
				weight := min(1, s.confidence(u))
				r.Scores[u] = weight*s.Labels[u] + (1-weight)*r.Scores[u]
				r.Reasons[u] = labelReason(class, x.disputed)
			}
		}
		meter.Add(int64(hi - lo))
	})
}

// caseOf returns a node's signals and the model that judges them. Neither has
// seen the node's own label, if the validation hid it.
func (r *Result) caseOf(u uint32) (x example, sawOwnLabel bool) {
	labelled := r.evidence.class(u) != 0
	if labelled {
		if hidden := findExample(r.examples, u); hidden != nil {
			return *hidden, false
		}
	}
	return example{node: u, values: r.evidence.at(u), model: r.model}, labelled
}

// judge returns what the links alone say.
func (x *example) judge() (float64, Reason) {
	if x.model == nil {
		return applyRule(&x.values)
	}
	return x.model.judge(&x.values)
}
