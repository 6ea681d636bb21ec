package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

func (v *auditVerb) summarize() {
	r := &v.result
	v.Summary.Count("asked", len(r.Asked))
	v.Summary.Count("unanswered", len(r.Pending))
	v.Summary.Truth("proven", r.Status == audit.Proven)
	v.Summary.Number("confidence", audit.Confidence)
	if r.Status == audit.Waiting {
		for _, key := range []string{"tested", "listed", "proven_precision", "sampled", "innocent"} {
			v.Summary.Null(key)
		}
		return
	}
	v.Summary.Count("tested", r.Tested)
	v.Summary.Count("listed", len(r.Nodes))
	v.Summary.Number("proven_precision", r.Bound)
	v.Summary.Count("sampled", r.Sampled)
	v.Summary.Count("innocent", r.Innocent)
}

// percentFloor rounds a share down, so that a claim is never stronger than its proof.
func percentFloor(share float64) string {
	return fmt.Sprintf("%v%%", math.Floor(share*1000+1e-9)/10)
}

func (v *auditVerb) describeRound() string {
	r := &v.result
	left := fmt.Sprintf("%s of %s still to review", human.Count(len(r.Pending)), human.Plural(len(r.Asked), "node"))
	if r.Tested == 0 {
		return left + ". This first round chooses how long a list to test, and a second will test it."
	}
	return fmt.Sprintf("%s. This last round tests the top %s.", left, human.Count(r.Tested))
}

// digest states what the reviews prove.
func (v *auditVerb) digest() {
	r, confidence := &v.result, percentFloor(audit.Confidence)
	switch {
	case r.Tested == 0:
		v.Digest.Fact("Result", "Nothing is proven, as no unlabelled node of the table has a score.")
		return
	case r.Status == audit.Proven:
		v.Digest.Fact("Proven", "At least %s of these %s are spam, with %s confidence.", percentFloor(r.Precision), human.Plural(len(r.Nodes), "node"), confidence)
	default:
		v.Digest.Fact("Result", "A precision of %s is not proven. What is: at least %s of the top %s are spam, with %s confidence. No unreviewed node goes on a blocklist.",
			percentFloor(r.Precision), percentFloor(r.Bound), human.Plural(r.Tested, "node"), confidence)
	}
	if r.Reviewed == r.Tested {
		v.Digest.Fact("Basis", "You reviewed all of the top %s, and %s are spam.", human.Plural(r.Tested, "node"), percentFloor(r.Bound))
	} else {
		v.Digest.Fact("Basis", "In a random sample of the top %s, %s of %s were good or undecided, which proves %s.",
			human.Plural(r.Tested, "node"), human.Count(r.Innocent), human.Count(r.Sampled), percentFloor(r.Bound))
	}
	if dropped := r.Tested - len(r.Nodes); dropped > 0 && r.Status == audit.Proven {
		v.Digest.Fact("Basis", "The list leaves out the %s that you marked good or undecided.", human.Count(dropped))
	}
	innocent := slices.DeleteFunc(slices.Clone(r.Prominent), func(u uint32) bool { return v.marks[u] == formats.MarkSpam })
	switch {
	case v.table.PageRank == nil:
		v.Digest.Fact("Check", "The table has no column pagerank, so the most prominent nodes of the list were not singled out for review.")
	case len(innocent) > 0 && r.Status == audit.Proven && r.Reviewed < r.Tested:
		v.Digest.Fact("Check", "Of the %d with the most PageRank, %s not spam: %s. The list may hold more like them; --never-block protects well-known sites.",
			len(r.Prominent), map[bool]string{true: "1 was", false: human.Count(len(innocent)) + " were"}[len(innocent) == 1], someNames(v.table.Names, innocent))
	}
	if r.Status == audit.NotProven {
		v.Digest.Fact("Next", "Scan again with --labels %s, so that it learns from your reviews, and audit the new table.", human.ShellWord(v.marksPath))
	} else if v.blocklist.path == "" {
		v.Digest.Fact("Next", "Add --blocklist FILE to write them.")
	}
}
