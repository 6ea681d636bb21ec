// Package leak finds the features that repeat the labels. Hiding a label does not hide such a
// feature, so a model would copy it, pass every test, and know nothing of the unlabelled nodes.
//
// A feature singles out sets of nodes: those that have a value, those that lack one, a range of
// values, some categories. It leaks if one such set
//
//   - holds much of a class and hardly any unlabelled node. An honest feature, however strong,
//     cannot tell the spam that has a label from the spam that has none; or
//   - is one value, or a gap, that all of one class have and none of the other.
//
// The walks from the labels hold each node's own label too faintly for these tests, so the
// columns of a scan's table are known by their names.
package leak

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// minShareByPresence and minShareByValue are how much of a class a set must hold. Honest
	// values often mark a part of a class that is labelled in full, such as one farm.
	minShareByPresence, minShareByValue = 0.2, 0.8
	// maxUnlabelled is the most unlabelled nodes that a set may hold, as a share of those in a
	// random set of its size. That one must have minExpected, or chance could explain their lack.
	maxUnlabelled, minExpected = 0.1, 8
	// minExpectedInCategory is minExpected for each category of a set.
	minExpectedInCategory = 2
	// A set splits the classes if it errs on at most maxSplitError of each, and each has minSplitLabels.
	maxSplitError, minSplitLabels = 0.02, 20
)

var (
	// methodColumns are the columns of a scan's table that only labels can fill.
	methodColumns = []string{"trustrank", "antitrustrank", "spam_mass", "mrf_low", "mrf_high"}
	// modelColumns hold the labels too if they stand beside one of those.
	modelColumns = []string{"score", "reason", "extrapolated", "model_score"}
)

// Find returns the names of the features that leak, and the other features.
func Find(ctx context.Context, features []csr.Feature, labels []signal.Label, threads int) (names []string, honest []csr.Feature, err error) {
	if len(features) == 0 || len(labels) == 0 {
		return nil, features, nil
	}
	l := newLabelling(len(features[0].Values), labels)
	isMethod := func(f csr.Feature) bool { return slices.Contains(methodColumns, f.Name) && f.HasValues() }
	isScanTable := slices.ContainsFunc(features, isMethod)
	leaks := make([]bool, len(features))
	err = par.Run(ctx, threads, len(features), func(_, i int) {
		f := features[i]
		leaks[i] = isMethod(f) || isScanTable && slices.Contains(modelColumns, f.Name) && f.HasValues() || l.leaks(f)
	})
	for i, f := range features {
		if leaks[i] {
			names = append(names, f.Name)
		} else {
			honest = append(honest, f)
		}
	}
	return names, honest, err
}

// The indexes of a census.
const (
	good = iota
	spam
	unlabelled
)

// census counts the good, the spam and the unlabelled nodes of a set.
type census [3]float64

func (c census) size() float64 { return c[good] + c[spam] + c[unlabelled] }

// labelling divides the nodes by their labels.
type labelling struct {
	classes [2][]uint32
	all     census
}

func newLabelling(nodes int, labels []signal.Label) *labelling {
	l := new(labelling)
	for _, label := range labels {
		class := good
		if label.IsSpam() {
			class = spam
		}
		l.classes[class] = append(l.classes[class], label.Node)
		l.all[class]++
	}
	l.all[unlabelled] = float64(nodes - len(labels))
	return l
}

func (l *labelling) leaks(f csr.Feature) bool {
	present := l.within(f.Values, math.Inf(-1), math.Inf(1))
	absent := census{l.all[good] - present[good], l.all[spam] - present[spam], l.all[unlabelled] - present[unlabelled]}
	switch {
	case l.marksLabelled(present, minShareByPresence), l.marksLabelled(absent, minShareByPresence), l.splitsClasses(present):
		return true
	case f.Categories != nil:
		return l.categoriesLeak(f)
	}
	return l.rangeLeaks(f.Values, good) || l.rangeLeaks(f.Values, spam)
}

// rangeLeaks tests the ranges of a class's values: without the lowest, without the highest, and without outliers.
func (l *labelling) rangeLeaks(values []float64, class int) bool {
	var own []float64
	for _, u := range l.classes[class] {
		if !math.IsNaN(values[u]) {
			own = append(own, values[u])
		}
	}
	if len(own) == 0 {
		return false
	}
	slices.Sort(own)
	last := len(own) - 1
	rest := int((1 - minShareByValue) * float64(last))
	if l.marksLabelled(l.within(values, own[rest], own[last]), minShareByValue) || l.marksLabelled(l.within(values, own[0], own[last-rest]), minShareByValue) {
		return true
	}
	outliers := int(maxSplitError / 2 * float64(len(own)))
	low, high := own[outliers], own[last-outliers]
	// A range of values may split the classes honestly, as traffic splits top sites from spam.
	return low == high && l.splitsClasses(l.within(values, low, high))
}

// categoriesLeak tests each category, and together those that lack unlabelled nodes.
func (l *labelling) categoriesLeak(f csr.Feature) bool {
	categories := make([]census, len(f.Categories))
	for _, x := range f.Values {
		if !math.IsNaN(x) {
			categories[int(x)][unlabelled]++
		}
	}
	for class, nodes := range l.classes {
		for _, u := range nodes {
			if x := f.Values[u]; !math.IsNaN(x) {
				categories[int(x)][class]++
				categories[int(x)][unlabelled]--
			}
		}
	}
	var set census
	for _, c := range categories {
		if l.lacksUnlabelled(c, minExpectedInCategory) {
			for i := range set {
				set[i] += c[i]
			}
		}
	}
	return l.marksLabelled(set, minShareByValue) || slices.ContainsFunc(categories, l.splitsClasses)
}

// within counts the nodes whose value is from low to high.
func (l *labelling) within(values []float64, low, high float64) (set census) {
	for _, x := range values {
		if x >= low && x <= high {
			set[unlabelled]++
		}
	}
	for class, nodes := range l.classes {
		for _, u := range nodes {
			if values[u] >= low && values[u] <= high {
				set[class]++
				set[unlabelled]--
			}
		}
	}
	return set
}

// marksLabelled reports whether a set holds some share of a class, and hardly any unlabelled node.
func (l *labelling) marksLabelled(set census, share float64) bool {
	holds := func(class int) bool { return set[class] >= max(minExpected, share*l.all[class]) }
	return (holds(good) || holds(spam)) && l.lacksUnlabelled(set, minExpected)
}

// lacksUnlabelled reports whether a random set of this size would have so many unlabelled nodes, and this one has far fewer.
func (l *labelling) lacksUnlabelled(set census, least float64) bool {
	expected := set.size() * l.all[unlabelled] / l.all.size()
	return expected >= least && set[unlabelled] <= maxUnlabelled*expected
}

// splitsClasses reports whether a set holds one class and not the other.
func (l *labelling) splitsClasses(set census) bool {
	if min(l.all[good], l.all[spam]) < minSplitLabels {
		return false
	}
	ofGood, ofSpam := set[good]/l.all[good], set[spam]/l.all[spam]
	return min(ofGood, ofSpam) <= maxSplitError && max(ofGood, ofSpam) >= 1-maxSplitError
}
