package evaluation

import "github.com/linkwinnow/linkwinnow/internal/option"

// Verdict says in a few words how far a scan's scores can be trusted. A greater one is better. It goes
// by the low end of an AUC's 95% interval, so that few labels earn no praise.
type Verdict uint8

const (
	// NotValidated is given when the labels are too few, or lie on too few farms or domains, for a test.
	NotValidated Verdict = iota
	// NoBetterThanChance means that hidden spam did not score above other nodes.
	NoBetterThanChance
	// NoBetterThanPopularity means that a node's degree or PageRank alone tells the labels as well.
	NoBetterThanPopularity
	// Weak is an AUC above 0.5 on labels of both classes.
	Weak
	// PartlyValidated means that the hidden labels of one class stood out among unlabelled nodes. The labels of
	// the other are too few, or too unlike the other nodes, to say how many suspects are innocent.
	PartlyValidated
	// Useful is an AUC of 0.75 or more on labels of both classes.
	Useful
	// Strong is an AUC of 0.9 or more on labels of both classes.
	Strong
)

// String returns the verdict as it starts a sentence, such as "Partly validated".
func (v Verdict) String() string {
	return option.EnumName(v, "Not validated", "No better than chance", "No better than popularity", "Weak", "Partly validated", "Useful", "Strong")
}

// Failed reports whether a test found that the scores should not be acted on.
func (v Verdict) Failed() bool { return v == NoBetterThanChance || v == NoBetterThanPopularity }
