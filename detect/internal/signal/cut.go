package signal

import "context"

// The signals of the Markov random field. They add nothing to the others, so no model is fitted
// to them any more. A saved model that names them gets them from the cut of all labels.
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
	cut := in.Methods.Cut
	fill := func(n node, row []float64, _ *scratch) bool {
		row[mrfLow], row[mrfHigh] = cut.Low[n.u], cut.High[n.u]
		return false
	}
	return func(context.Context, *Shown) (filler, error) { return fill, nil }, nil
}
