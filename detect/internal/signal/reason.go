package signal

import (
	"fmt"
	"slices"
)

// Reason is a node's strongest evidence.
type Reason uint8

// The reasons that are no built-in signal.
const (
	// Unknown is the Reason of a node that no evidence reaches.
	Unknown Reason = iota
	WeakEvidence
	LabelledGood
	LabelledGoodDisputed
	LabelledSpam
	LabelledSpamDisputed
	FeatureHigh
	FeatureLow
	inOrdinaryGroup
	inOrdinaryBlock
	firstSignalReason // then two for each signal of the catalogue: for a high value and for a low one
)

var plainReasons = [firstSignalReason]string{
	Unknown:              "unknown",
	WeakEvidence:         "weak evidence",
	LabelledGood:         "labelled good",
	LabelledGoodDisputed: "labelled good, but looks like spam",
	LabelledSpam:         "labelled spam",
	LabelledSpamDisputed: "labelled spam, but looks good",
	FeatureHigh:          "a feature is high",
	FeatureLow:           "a feature is low",
	inOrdinaryGroup:      "in a close-knit group",
	inOrdinaryBlock:      "in a loose block of links",
}

// catalogue has every signal but those of features.
var catalogue = func() (signals []Signal) {
	for _, f := range append(slices.Clone(BuiltIn), cutFamily) {
		signals = append(signals, f.Signals...)
	}
	return append(signals, ruleSignal)
}()

func (r Reason) String() string {
	if r < firstSignalReason {
		return plainReasons[r]
	}
	i := int(r - firstSignalReason)
	if i/2 >= len(catalogue) {
		return fmt.Sprintf("Reason(%d)", uint8(r))
	}
	return catalogue[i/2].Phrase(i%2 == 0)
}

// reasonOf returns the Reason for a high value of the signal with some name.
func reasonOf(name string) Reason {
	if i := slices.IndexFunc(catalogue, func(s Signal) bool { return s.Name == name }); i >= 0 {
		return firstSignalReason + 2*Reason(i)
	}
	return FeatureHigh
}

// Reason returns the Reason for a high or a low value of a signal from Layout.Signals.
func (s *Signal) Reason(high bool) Reason {
	if high {
		return s.reason
	}
	return s.reason + 1
}

// Reason returns the Reason of the labelled node. A label is disputed if the links contradict it.
func (l Label) Reason(disputed bool) Reason {
	reason := LabelledGood
	if l.IsSpam() {
		reason = LabelledSpam
	}
	if disputed {
		reason++
	}
	return reason
}
