package report

import (
	"fmt"
	"slices"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/human"
)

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
