package verbs

import (
	"fmt"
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

func (v *auditVerb) describeRound() string {
	r := &v.result
	return fmt.Sprintf("%s of %s still to review. %s", human.Count(len(r.Pending)), human.Plural(len(r.Asked), "node"), r.Purpose())
}

// digest states what the reviews prove.
func (v *auditVerb) digest() {
	r, heading := &v.result, "Result"
	if r.Status == audit.Proven {
		heading = "Proven"
	}
	v.Digest.Fact(heading, "%s", r.Claim())
	if r.Tested == 0 {
		return
	}
	for _, sentence := range r.Basis() {
		v.Digest.Fact("Basis", "%s", sentence)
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
		v.Digest.Fact("Next", "Scan again with --marks %s, so that it learns from your reviews, and audit the new table.", human.ShellWord(v.marksPath))
	} else if v.blocklist.path == "" {
		v.Digest.Fact("Next", "Add --blocklist FILE to write them.")
	}
}
