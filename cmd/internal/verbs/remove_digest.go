package verbs

import (
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/detect/removal"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// report summarizes a decision, and warns if it is doubtful.
func (v *removeVerb) report(r removal.Result) {
	expected := vec.Mass(v.Threads, v.problem.Probabilities)
	v.Summary.Count("removed", r.Count)
	v.Summary.Number("expected_malicious", expected)
	v.Summary.Number("loss", r.Loss)
	v.Summary.Numbers("terms", r.Terms[:])
	v.Summary.Number("lower_bound", r.LowerBound)
	v.Summary.Truth("optimal", r.Optimal)

	if float64(r.Count) > 2*expected+3*math.Sqrt(expected) {
		advice := "raise the first two weights of --alpha, or set --max-remove"
		switch {
		case v.options.Method == removal.Threshold:
			advice = "raise --threshold, or set --max-remove"
		case v.options.Method == removal.LESS:
			advice = "set --max-remove"
		case v.problem.Loss == removal.PaperLoss:
			advice = "--loss paper charges nothing for a link between two removed nodes; try --loss links"
		}
		v.Warn("this removes %s, far more than the %s expected to be malicious; %s", human.Plural(r.Count, "node"), human.Number(expected), advice)
	}
	if r.Status != krylov.Converged {
		v.NotConverged("the solver of %v ended with the status %q; the loss and the bound are still true", v.options.Method, r.Status)
	}
}

// digestDecision says which nodes to remove, and which likely ones to leave.
func (v *removeVerb) digestDecision(r removal.Result) {
	p := v.problem.Probabilities
	unlikely := par.Count(v.Threads, len(p), func(u uint32) bool { return r.Removed[u] && p[u] < evenOdds })
	spared := par.Count(v.Threads, len(p), func(u uint32) bool { return !r.Removed[u] && p[u] >= evenOdds })
	switch {
	case r.Count == 0 && spared == 0:
		v.Digest.Fact("Do", "Remove nothing: no node has a probability of %v or more.", evenOdds)
	case r.Count == 0:
		v.Digest.Fact("Do", "Remove nothing.")
	case unlikely == 0:
		v.Digest.Fact("Do", "Remove the %s in the table, each with a probability of %v or more.", human.Plural(r.Count, "node"), evenOdds)
	default:
		v.Digest.Fact("Do", "Remove the %s in the table. That includes %s more likely benign than not, which --min-probability %v would keep.",
			human.Plural(r.Count, "node"), human.Count(unlikely), evenOdds)
	}
	if spared == 0 {
		return
	}
	why := "removing them would cost at least what it gains, as they do little harm through the links that remain. --method threshold goes by the probability alone"
	if !r.Optimal || v.problem.MaxRemove != nil || v.problem.MinProbability > evenOdds {
		why = "the method, or a limit that you set, passed them over"
	}
	v.Digest.Fact("Do", "Leave %s with %v or more: %s.", human.Plural(spared, "node"), evenOdds, why)
}

// digestGain compares a decision with removing no node.
func (v *removeVerb) digestGain(r, none removal.Result) {
	if r.Count == 0 {
		v.Digest.Fact("Gain", "None: %s links from malicious to benign nodes are expected to stay, a loss of %s.", human.Number(r.Terms[2]), human.Number(r.Loss))
	} else {
		v.Digest.Fact("Gain", "The expected links from malicious to benign nodes fall from %s to %s. That costs about %s benign nodes and %s benign links.",
			human.Number(none.Terms[2]), human.Number(r.Terms[2]), human.Number(r.Terms[0]), human.Number(r.Terms[1]))
		v.Digest.Fact("Gain", "Weighed by --alpha, the loss is %s, against %s if you remove none.", human.Number(r.Loss), human.Number(none.Loss))
	}
	among := ""
	if least := v.problem.MinProbability; least > 0 {
		among = " among the nodes with " + human.Number(least) + " or more"
	}
	switch {
	case r.Optimal:
		v.Digest.Fact("Proof", "No decision%s has a smaller loss.", among)
	case r.LowerBound > 0:
		v.Digest.Fact("Proof", "No decision%s has a loss under %s, which is %.2g%% less.", among, human.Number(r.LowerBound), 100*(1-r.LowerBound/r.Loss))
	case v.options.Method != removal.Exact:
		v.Digest.Fact("Proof", "None; --method exact looks for one.")
	}
}

// suggest ends the digest with the way to a list that reviews have proven.
func (v *removeVerb) suggest(path string, r removal.Result) {
	if r.Count == 0 {
		return
	}
	v.Digest.Fact("Trust", "These figures hold only if the input has probabilities; a scan's digest says whether its scores are. Review the nodes before you remove them: audit draws a sample.")
	written := v.table.File()
	if written == "" {
		written = "remove.tsv"
		v.Digest.Command("Next", slices.Concat([]string{"linkwinnow", "remove", path}, cli.RepeatFlags(v.Flags()), []string{"-o", written})...)
	}
	v.Digest.Command("Next", "linkwinnow", "audit", written, "--marks", "marks.csv")
}
