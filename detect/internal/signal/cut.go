package signal

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// The signals of the Markov random field. They add nothing to the others, so a scan fits no model
// to them. They are computed only for a saved model that names them.
const (
	mrfLow = iota
	mrfHigh
)

var cutFamily = Family{"the cut", []Signal{
	mrfLow:  declare("mrf_low", fromLabels, fromZero, 1, "on the spam side of the cut", ""),
	mrfHigh: declare("mrf_high", fromLabels, fromOne, 1, "", "on the good side of the cut"),
}, prepareCut}

// IsOfCut reports whether a signal needs Layout.Cut.
func IsOfCut(name string) bool {
	return name == cutFamily.Signals[mrfLow].Name || name == cutFamily.Signals[mrfHigh].Name
}

func prepareCut(_ context.Context, in *Inputs) (prepared, error) {
	return func(ctx context.Context, shown *Shown) (_ filler, err error) {
		cut := in.Methods.Cut
		if shown.Sample != nil {
			cut, err = shown.cut(ctx, in)
		}
		return func(n node, row []float64, _ *scratch) bool {
			row[mrfLow], row[mrfHigh] = cut.Low[n.u], cut.High[n.u]
			return false
		}, err
	}, nil
}

// cut solves the Markov random field of the shown labels.
func (s *Shown) cut(ctx context.Context, in *Inputs) (backend.Cut, error) {
	values := par.Filled(in.threads(), s.shard.Own, math.NaN())
	var confidences []float64
	if slices.ContainsFunc(s.All, func(label Label) bool { return label.Confidence != 1 }) {
		confidences = mem.Make[float64](s.shard.Own)
	}
	for label := range s.own {
		values[label.Node] = label.Value
		if confidences != nil {
			confidences[label.Node] = label.Confidence
		}
	}
	return in.Backend.Cut(ctx, s.Sample, values, confidences)
}
