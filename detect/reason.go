package detect

import "fmt"

// Reason is a node's strongest evidence. String gives it in a few words, which
// are for people and may change; so may the number of any Reason but Unknown.
type Reason uint8

// Unknown is the Reason of a node that no evidence reaches.
const Unknown Reason = 0

const (
	weakEvidence Reason = iota + 1
	labelledGood
	labelledGoodDisputed
	labelledSpam
	labelledSpamDisputed
	featureHigh
	featureLow
	firstSignalReason // then two a signal: for a high value and for a low one
)

var plainReasons = [firstSignalReason]string{
	Unknown:              "unknown",
	weakEvidence:         "weak evidence",
	labelledGood:         "labelled good",
	labelledGoodDisputed: "labelled good, but looks like spam",
	labelledSpam:         "labelled spam",
	labelledSpamDisputed: "labelled spam, but looks good",
	featureHigh:          "a feature is high",
	featureLow:           "a feature is low",
}

func (r Reason) String() string {
	if r < firstSignalReason {
		return plainReasons[r]
	}
	i := int(r - firstSignalReason)
	if i/2 >= builtInSignals {
		return fmt.Sprintf("Reason(%d)", uint8(r))
	}
	return catalogue[i/2].phrase(i%2 == 0)
}

// IsLabel reports whether the reason is the node's own label.
func (r Reason) IsLabel() bool { return r >= labelledGood && r <= labelledSpamDisputed }

// The Reasons of all built-in signals must fit the type.
const _ = firstSignalReason + 2*builtInSignals

func signalReason(signal int, high bool) Reason {
	reason := featureHigh
	if signal < builtInSignals {
		reason = firstSignalReason + 2*Reason(signal)
	}
	if !high {
		reason++
	}
	return reason
}

func labelReason(class int, disputed bool) Reason {
	reason := labelledGood
	if class > 0 {
		reason = labelledSpam
	}
	if disputed {
		reason++
	}
	return reason
}
