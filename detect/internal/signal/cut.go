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
	return func(_ context.Context, shown *Shown) (filler, error) {
		cut := in.Methods.cuts[shown]
		return func(n node, row []float64, _ *scratch) bool {
			row[mrfLow], row[mrfHigh] = 0, 1
			if cut.Low != nil {
				row[mrfLow], row[mrfHigh] = cut.Low[n.place], cut.High[n.place]
			}
			return false
		}, nil
	}, nil
}
