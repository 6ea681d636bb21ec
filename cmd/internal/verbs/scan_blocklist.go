package verbs

import (
	"cmp"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/cmd/internal/cli"
	"github.com/linkwinnow/linkwinnow/detect/blocklist"
	"github.com/linkwinnow/linkwinnow/internal/human"
)

// defaultTablePath is where a suggested command writes the scan's table.
const defaultTablePath = "scores.tsv"

// listsSuspects reports whether the user has asked for suspects on the blocklist, without a proof.
func (v *scanVerb) listsSuspects() bool { return v.blocklist.path != "" && v.Given("threshold") }

// waitingSuspects counts the unlabelled suspects that are on no blocklist.
func (v *scanVerb) waitingSuspects() int {
	if v.listsSuspects() {
		return v.report.Counts().New - len(v.listing.Suspects)
	}
	return v.report.Counts().New
}

// writeBlocklist lists the earlier entries and the labelled spam, if the user asked for that.
func (v *scanVerb) writeBlocklist() error {
	if v.blocklist.path == "" {
		return nil
	}
	nodes, presumed := v.listing.Labelled, v.presumedSites()
	if v.listsSuspects() {
		nodes = slices.Sorted(slices.Values(slices.Concat(nodes, v.listing.Suspects)))
		v.warnOfUnprovenSuspects(presumed)
	} else if waiting := v.waitingSuspects(); waiting > 0 && !v.WantsDigest() {
		v.Note("the blocklist lacks %s; to prove them, write the table to a file and run: %s", human.Plural(waiting, "suspect"), human.ShellLine(v.auditCommand()))
	}
	return v.blocklist.write(v.graph.Names(), nodes, v.given.perNode(v.graph.Nodes(), v.Threads), presumed)
}

// presumedSites guesses whom a disavow file is for, unless the user has said so.
func (v *scanVerb) presumedSites() []string {
	if v.blocklist.format != blocklist.Disavow || v.blocklist.site != "" {
		return nil
	}
	return blocklist.Audited(v.graph)
}

func (v *scanVerb) warnOfUnprovenSuspects(presumed []string) {
	if len(presumed) > 0 {
		v.Note("the links point to %s, which is taken for your own site and is not added to the disavow file; --site names another, or none", strings.Join(presumed, " and "))
	}
	for _, held := range []struct {
		count int
		cause string
	}{
		{v.listing.ByChance, "the scores failed their test"},
		{v.listing.Extrapolated, "their scores are extrapolated"},
		{v.listing.BlockTargets, "their only fault is that a dense block links to them"},
	} {
		if held.count > 0 {
			v.Warn("the blocklist lacks %s, as %s", human.Plural(held.count, "suspect"), held.cause)
		}
	}
	if count := len(v.listing.Suspects); count > 0 {
		v.Warn("nothing proves the %s that --threshold adds to the blocklist, by scores that are %s; audit gives a proof",
			human.Plural(count, "suspect"), strings.ToLower(v.report.Verdict()))
	}
}

// auditCommand returns the command that proves this scan's suspects, and writes its blocklist with them.
func (v *scanVerb) auditCommand() []string {
	list := v.blocklist.path
	if list == "" || list == cli.Stdout {
		list = "block.txt"
		for slices.Contains(v.labels.Spam, list) {
			list = "new-" + list
		}
	}
	return slices.Concat(
		[]string{"linkwinnow", "audit", cmp.Or(v.table.File(), defaultTablePath), "--marks", cmp.Or(v.labels.Marks, "marks.csv"), "--blocklist", list},
		cli.RepeatOnly(v.Flags(), "blocklist-format", "labels", "spam", "trusted", "never-block", "list-column", "site", "fold", "encoding"),
	)
}
