package audit

import (
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

// percentFloor rounds a share down, so that a claim is never stronger than its proof.
func percentFloor(share float64) string {
	return fmt.Sprintf("%v%%", math.Floor(share*1000+1e-9)/10)
}

// Purpose says in a sentence what the questions of a Result that is Waiting are for.
func (r Result) Purpose() string {
	if r.Tested == 0 {
		return "This first round chooses how long a list to test, and a second will test it."
	}
	return fmt.Sprintf("This last round tests the top %s.", human.Count(r.Tested))
}

// Claim says what the answers of an ended audit prove.
func (r Result) Claim() string {
	switch {
	case r.Tested == 0:
		return "Nothing is proven, as no unlabelled node has a score."
	case r.Status == Proven:
		return fmt.Sprintf("At least %s of these %s are spam, with %s confidence.", percentFloor(r.Precision), human.Plural(len(r.Nodes), "node"), percentFloor(Confidence))
	}
	return fmt.Sprintf("A precision of %s is not proven. What is: at least %s of the top %s are spam, with %s confidence. No unreviewed node goes on a blocklist.",
		percentFloor(r.Precision), percentFloor(r.Bound), human.Plural(r.Tested, "node"), percentFloor(Confidence))
}

// Basis returns the sentences that say what the Claim rests on.
func (r Result) Basis() []string {
	if r.Tested == 0 {
		return nil
	}
	sentences := []string{fmt.Sprintf("In a random sample of the top %s, %s of %s were good or undecided, which proves %s.",
		human.Plural(r.Tested, "node"), human.Count(r.Innocent), human.Count(r.Sampled), percentFloor(r.Bound))}
	if r.Reviewed == r.Tested {
		sentences[0] = fmt.Sprintf("You reviewed all of the top %s, and %s are spam.", human.Plural(r.Tested, "node"), percentFloor(r.Bound))
	}
	if dropped := r.Tested - len(r.Nodes); dropped > 0 && r.Status == Proven {
		sentences = append(sentences, fmt.Sprintf("The list leaves out the %s that you marked good or undecided.", human.Count(dropped)))
	}
	if r.Status == NotProven && r.Reviewed == r.Tested && len(r.Nodes) > 0 {
		sentences = append(sentences, fmt.Sprintf("A blocklist needs no proof for the %s that you marked as spam.", human.Count(len(r.Nodes))))
	}
	return sentences
}
