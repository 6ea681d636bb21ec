package scan

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

const (
	defaultFolds = 5

	// One split replaces the folds from this many nodes and arcs, if each class that is
	// tested has manyLabels. It hides one part in splitParts.
	largeGraph = 1 << 24
	manyLabels = 150
	splitParts = 3

	// guidedShare is the part of a label's weight that its guided example takes, if it has one. It is
	// about how often a sampled node sees the labels of the cohort beside it. With less, a model
	// would learn that nodes beside known spam are not spam.
	guidedShare = 0.75
)

// fold is the labels that are hidden at one time, and the examples that are read meanwhile,
// in node order.
type fold struct {
	hidden   []uint32
	examples []example
}

// dealer divides the cohorts into hands of equal worth, and fold k hides hand k. A single split has
// splitParts hands and only one fold, so its other hands are never hidden.
type dealer struct {
	folds []fold
	hands int
}

// newDealer returns a dealer for so many folds. For 0 it chooses the number.
func (p population) newDealer(count int, labels census) dealer {
	fewest := min(labels.good, labels.spam)
	if min(len(p.labels.Good), len(p.labels.Bad)) < MinLabels {
		fewest = max(labels.good, labels.spam)
	}
	large := p.shard.Arcs+int64(p.shard.Nodes) >= largeGraph
	switch {
	case count == 1 && fewest >= splitParts*MinLabels, count == 0 && large && fewest >= manyLabels:
		return dealer{make([]fold, 1), splitParts}
	case count > 1:
		return dealer{make([]fold, count), count}
	}
	return dealer{make([]fold, defaultFolds), defaultFolds}
}

// dealFolds deals the labels, and a sample of the unlabelled nodes, into so many folds.
func (p population) dealFolds(cohorts []*cohort, count int, seed uint64) ([]fold, error) {
	d := p.newDealer(count, takeCensus(cohorts))
	// Each class is shuffled and cut into hands of equal worth. One more label then moves few others.
	for _, spam := range []bool{false, true} {
		deck := slices.DeleteFunc(slices.Clone(cohorts), func(c *cohort) bool { return c.isSpam() != spam })
		slices.SortFunc(deck, func(a, b *cohort) int {
			return cmp.Compare(checkpoint.Mix(seed, a.key), checkpoint.Mix(seed, b.key))
		})
		var total, passed float64
		for _, c := range deck {
			total += c.worth()
		}
		for _, c := range deck {
			d.dealCohort(c, (passed+c.worth()/2)/total)
			passed += c.worth()
		}
	}
	sampled, err := p.sample()
	for _, x := range sampled {
		var k int
		k, x.Part = d.place(fraction(checkpoint.Mix(0, x.Key)), len(d.folds))
		d.folds[k].examples = append(d.folds[k].examples, x)
	}
	for _, f := range d.folds {
		slices.SortFunc(f.examples, byNode)
		slices.Sort(f.hidden)
	}
	return d.folds, err
}

// place maps a position from 0 to 1 to one of the hands, and to a part, which is the examples that one model
// is fitted without. With enough folds the parts are the hands. With fewer, each hand is divided further,
// so that every model still sees most of the examples.
func (d dealer) place(position float64, hands int) (hand, part int) {
	hand = int(position * float64(hands))
	if len(d.folds) >= defaultFolds {
		return hand, hand
	}
	return hand, int(position*float64(hands*defaultFolds)) % defaultFolds
}

// dealCohort hides a whole cohort in one fold, and each of several entries once more in another.
// An entry weighs as one label. All examples of a cohort are in one part, so that no model is tested on one that it has seen.
func (d dealer) dealCohort(c *cohort, position float64) {
	hand, part := d.place(position, d.hands)
	worth := c.worth() / float64(c.size)
	hide := func(hand int, entry []member, k kind, share float64) {
		for i := 0; i < len(entry) && hand < len(d.folds); i++ {
			m, f := entry[i], &d.folds[hand]
			sample := learn.Sample{Outcome: m.Value, Weight: m.Confidence * share / float64(len(entry)), Part: part, Key: m.key}
			f.hidden, f.examples = append(f.hidden, m.Node), append(f.examples, example{node: m.Node, kind: k, Sample: sample, worth: worth})
		}
	}
	for i, entry := range c.entries {
		// No other fold hides more than a third of the entries, or one.
		turn := 1 + i%max(d.hands-1, splitParts)
		if len(c.entries) == 1 || turn >= d.hands {
			hide(hand, entry, tested, 1)
			continue
		}
		hide(hand, entry, tested, 1-guidedShare)
		hide((hand+turn)%d.hands, entry, guided, guidedShare)
	}
}

// shownSets returns the labels that each fold shows, and then all labels.
func shownSets(labels *signal.Labels, folds []fold, progress func(stage string, done, total int64)) (sets []*signal.Shown) {
	for k, f := range folds {
		shown := labels.Hide(f.hidden)
		shown.Sample = f.sample()
		if progress != nil {
			prefix := fmt.Sprintf("fold %d of %d, ", k+1, len(folds))
			if len(folds) == 1 {
				prefix = "held-out split, "
			}
			shown.Progress = func(stage string, done, total int64) { progress(prefix+stage, done, total) }
		}
		sets = append(sets, shown)
	}
	all := labels.Hide(nil)
	all.Progress = progress
	return append(sets, all)
}

// sample returns the nodes of the fold's examples. Its key is part of the checkpoints' format.
func (f fold) sample() *backend.Sample {
	s := &backend.Sample{Key: uint64(len(f.hidden))}
	for _, u := range f.hidden {
		s.Key = checkpoint.Mix(s.Key, uint64(u))
	}
	for _, x := range f.examples {
		s.Nodes, s.Key = append(s.Nodes, x.node), checkpoint.Mix(s.Key, uint64(x.node))
	}
	return s
}
