package audit

import "github.com/linkwinnow/linkwinnow/internal/option"

// Status says how far an audit has come.
type Status uint8

// The statuses.
const (
	Waiting   Status = iota // some questions are unanswered
	Proven                  // the Bound is at least the Precision
	NotProven               // the Bound holds, but is below the Precision
)

// String returns "waiting", "proven" or "not proven".
func (s Status) String() string { return option.EnumName(s, "waiting", "proven", "not proven") }

// Result is the questions that remain, or what their answers prove.
type Result struct {
	Status Status
	// Round is 1 while the first questions are unanswered, and then 2.
	Round int
	// Asked are all nodes asked for so far, and Pending those of them that are unanswered.
	// Their order is random, so it tells a reviewer nothing of a node's score or of why it
	// was asked for.
	Pending, Asked []uint32

	// Tested is the length of the tested list, which is the top Tested candidates. It is 0
	// while the pilot is unanswered.
	Tested int
	// Prominent are the up to 20 nodes of the tested list with the most PageRank, highest first.
	Prominent []uint32
	// Sample are the nodes of the random sample that lie in the tested list, highest score
	// first, and Sampled is their number.
	Sample  []uint32
	Sampled int

	// Nodes is the tested list, highest score first, without the nodes marked Good or
	// Undecided. It and the next three fields are set unless the status is Waiting.
	Nodes []uint32
	// Bound is the precision that is proven at Confidence for the tested list, and so for
	// Nodes. It is 0 for an empty list.
	Bound float64
	// Innocent is the number of nodes in the Sample that are not marked Spam.
	Innocent int
	// Reviewed is the number of nodes of the tested list that were asked for. If it equals
	// Tested, the Bound is the list's exact precision.
	Reviewed int

	// Precision, Reviews and Seed are the Options, with their defaults filled in.
	Precision float64
	Reviews   int
	Seed      uint64
}
