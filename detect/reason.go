package detect

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

// Reason is a node's strongest evidence. String gives it in a few words, which
// are for people and may change; so may the number of any Reason but Unknown.
type Reason uint8

// Unknown is the Reason of a node that no evidence reaches.
const Unknown = Reason(signal.Unknown)

func (r Reason) String() string { return signal.Reason(r).String() }

// IsLabel reports whether the reason is the node's own label.
func (r Reason) IsLabel() bool {
	return r >= Reason(signal.LabelledGood) && r <= Reason(signal.LabelledSpamDisputed)
}

func (r Reason) isGoodLabel() bool {
	return r == Reason(signal.LabelledGood) || r == Reason(signal.LabelledGoodDisputed)
}
