package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

// Findings returns a few sentences on what was found.
func (r *Report) Findings() []string {
	sentences := append(r.News(), r.suspectsSentence())
	if count := r.counts.Extrapolated; count > 0 {
		sentences = append(sentences, fmt.Sprintf("The scores of %s of them are extrapolated: they resemble no labelled node, and come last. Label a few to find out.", human.Count(count)))
	}
	sentences = append(sentences, r.farmsSentence())
	if r.counts.LeakyFarms+r.counts.DenseBlocks > 0 {
		sentences = append(sentences, r.structuresSentence())
	}
	if r.counts.Unknown > 0 {
		sentences = append(sentences, fmt.Sprintf("No evidence reaches %s: unknown, not spam.", human.Plural(r.counts.Unknown, "node")))
	}
	return append(sentences, r.Leaks()...)
}

func (r *Report) suspectsSentence() string {
	unlabelled, known := r.counts.New, r.counts.Suspects-r.counts.New
	switch {
	case unlabelled == 0 && known == 0:
		return fmt.Sprintf("No node scores %v or more.", r.threshold)
	case unlabelled == 0:
		return fmt.Sprintf("No node scores %v or more, besides the %s labelled spam.", r.threshold, human.Count(known))
	case known == 0:
		return fmt.Sprintf("%s with a score of %v or more.", human.Plural(unlabelled, "suspect"), r.threshold)
	}
	noun := "new suspect"
	if r.previous != nil { // "new" then means new since that scan
		noun = "unlabelled suspect"
	}
	return fmt.Sprintf("%s with a score of %v or more, besides the %s labelled spam.", human.Plural(unlabelled, noun), r.threshold, human.Count(known))
}

func (r *Report) farmsSentence() string {
	if len(r.result.Farms) == 0 {
		return "No farms (a farm is a group that no link leaves)."
	}
	return fmt.Sprintf("%s (closed: no link leaves one) with %s of the nodes and %s of all PageRank.", human.Plural(len(r.result.Farms), "farm"),
		human.Percent(float64(r.counts.FarmNodes)/float64(r.graph.Nodes())), human.Percent(r.farmPageRank))
}

func (r *Report) structuresSentence() string {
	return fmt.Sprintf("Unusual for this graph: %s hoarding PageRank, closed or leaky, and %s of links.",
		human.Plural(r.counts.LeakyFarms, "group"), human.Plural(r.counts.DenseBlocks, "dense block"))
}

// Leaks returns the sentences of Findings that name the features which repeat the labels.
func (r *Report) Leaks() (sentences []string) {
	var leftOut, used []string
	for _, name := range r.result.LeakingFeatures {
		if r.result.Model != nil && slices.Contains(r.result.Model.Features(), name) {
			used = append(used, human.Printable(name))
		} else {
			leftOut = append(leftOut, human.Printable(name))
		}
	}
	if leftOut != nil {
		sentences = append(sentences, fmt.Sprintf("Left out %s whose values or gaps repeat the labels: %s. A model would only copy them.",
			human.Plural(len(leftOut), "feature"), strings.Join(leftOut, ", ")))
	}
	if used != nil {
		sentences = append(sentences, fmt.Sprintf("The saved model uses %s whose values or gaps repeat the labels, so a test on these labels flatters it: %s. Fit a new model.",
			human.Plural(len(used), "feature"), strings.Join(used, ", ")))
	}
	return sentences
}
