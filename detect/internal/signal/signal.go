package signal

import "math"

// Signal describes one number of a row.
type Signal struct {
	Name string
	// NeedsLabels is false for a signal of the links, the names or the features alone.
	NeedsLabels bool
	// Sense is -1 if its method takes a low value to be suspect, and otherwise 1.
	Sense float64

	scale scale
	// high and low say in words what a high and a low value mean, and reason is the Reason for a high one.
	high, low string
	reason    Reason
}

// origin says whether a signal is computed from labels.
type origin bool

const (
	fromLabels origin = true
	fromNodes  origin = false
)

func declare(name string, from origin, stored scale, sense float64, high, low string) Signal {
	return Signal{Name: name, NeedsLabels: bool(from), Sense: sense, scale: stored, high: high, low: low}
}

// scale says how a signal's value is stored in a row, and which value says nothing
// either way. Unless noted, that is the mean of the nodes that the model was fitted to.
type scale uint8

const (
	linear     scale = iota
	walkScale        // the logarithm of the value plus negligibleScore
	countScale       // the logarithm of the value plus 1
	ratioScale       // the logarithm
	sizeScale        // as countScale; 0 says nothing
	shareScale       // a share of spam less the mean label; 0 says nothing
	fromZero         // as it is; 0 says nothing
	fromOne          // as it is; 1 says nothing
)

// negligibleScore is the score of a walk below which it has not reached a node, when the average
// node has 1. It lies above the solver's error, which would otherwise pass for evidence.
const negligibleScore = 1e-4

// background is added to a density or a relative walk, of which chance gives 1, before
// its logarithm is taken. It keeps a slight trace from looking like strong evidence.
const background = 0.1

// Phrase says in words what a high or a low value means.
func (s *Signal) Phrase(high bool) string {
	if high {
		return s.high
	}
	return s.low
}

// Value returns the signal itself, from what a row stores of it.
func (s *Signal) Value(stored, meanLabel float64) float64 {
	switch s.scale {
	case walkScale:
		if stored <= log(negligibleScore) { // rounding would leave a trace of a walk that is 0
			return 0
		}
		return max(math.Exp(stored)-negligibleScore, 0)
	case countScale, sizeScale:
		return math.Expm1(stored)
	case ratioScale:
		return math.Exp(stored)
	case shareScale:
		return stored + meanLabel
	}
	return stored
}

// Neutral returns the stored value that says nothing, given the mean of the nodes that
// the model was fitted to.
func (s *Signal) Neutral(mean float64) float64 {
	switch s.scale {
	case sizeScale, shareScale, fromZero:
		return 0
	case fromOne:
		return 1
	}
	return mean
}
