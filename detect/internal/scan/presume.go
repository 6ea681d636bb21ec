package scan

import (
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// Fewer than minGoodLabels cannot show what the good nodes are like, if there are
	// spamPerGoodLabel times as many spam labels or more.
	minGoodLabels    = 50
	spamPerGoodLabel = 5

	// The uniform sample has twice as many nodes as the list, within these bounds.
	leastSampled = 2000
	mostSampled  = 10000
	// The presumed examples together weigh this many times as much as the listed ones.
	presumedWeight = 4
	// Much-linked nodes are the surest to be good, and the worst to accuse. So beside a
	// spam list, this share of that weight is spread by in-degree and not evenly.
	prominentShare = 1.0 / 3

	// trustedListBaseRate is assumed beside a trusted list, which cannot tell how common spam is.
	trustedListBaseRate = 0.02
	// A list bears out the structures of this Suspicion or more if spam is agreement times as
	// common in them as elsewhere, or trusted nodes that many times as rare.
	unusualSuspicion = 0.5
	agreement        = 3
	// maxAssumedBaseRate bounds what is assumed beside a list.
	maxAssumedBaseRate = 0.25
)

// population is the nodes of the whole graph, from which examples are drawn.
type population struct {
	shard   *shard.Shard
	labels  *signal.Labels
	seed    uint64
	threads int
}

func (p population) isLabelled(u uint32) bool {
	_, labelled := p.labels.Local(u)
	return labelled
}

// canTeach reports whether there are enough labels, and other nodes, to fit a model.
func (p population) canTeach() bool {
	good, bad := len(p.labels.Good), len(p.labels.Bad)
	return max(good, bad) >= MinLabels && p.unlabelled() >= MinLabels || min(good, bad) >= MinLabels
}

func (p population) unlabelled() int { return p.shard.Nodes - len(p.labels.All) }

func (p population) basis() evaluation.Basis {
	good, bad := len(p.labels.Good), len(p.labels.Bad)
	switch {
	case p.unlabelled() < MinLabels:
		return evaluation.BothClasses
	case good < MinLabels || good < minGoodLabels && bad >= spamPerGoodLabel*good:
		return evaluation.SpamList
	case bad < MinLabels:
		return evaluation.TrustedList
	}
	return evaluation.BothClasses
}

// assumedBaseRate returns the share of spam to assume when none is given. A list cannot
// tell that, so the assumption is a cautious one: a spam list lacks as many nodes as it
// has, or as many as are in unusual structures if it bears those out.
func (p population) assumedBaseRate(structures *signal.Structures) float64 {
	if p.basis() == evaluation.BothClasses {
		return p.labels.Mean
	}
	isUnusual := func(u uint32) bool {
		group, block := structures.Suspicion(u)
		return max(group, block) >= unusualSuspicion
	}
	shareAmong := func(nodes []uint32) float64 {
		return float64(par.Count(p.threads, len(nodes), func(i uint32) bool { return isUnusual(nodes[i]) })) / float64(len(nodes))
	}
	unlabelled := float64(p.unlabelled())
	unusual := float64(par.Count(p.threads, p.shard.Own, func(u uint32) bool { return isUnusual(u) && !p.isLabelled(u) })) / unlabelled
	rate, borneOut := float64(len(p.labels.Bad))/unlabelled, shareAmong(p.labels.Bad) > agreement*unusual
	if p.basis() == evaluation.TrustedList {
		rate, borneOut = trustedListBaseRate, agreement*shareAmong(p.labels.Good) < unusual
	}
	if borneOut {
		rate = max(rate, unusual)
	}
	return min(rate, maxAssumedBaseRate)
}

// presume returns the unlabelled nodes that stand in for the class that a list lacks,
// given the labelled nodes that will be examples.
func (p population) presume(labelled []uint32) ([]example, error) {
	outcome, prominent, listed := 0.0, prominentShare, p.labels.Weigh(labelled).Spam
	switch p.basis() {
	case evaluation.BothClasses:
		return nil, nil
	case evaluation.TrustedList:
		outcome, prominent, listed = 1, 0, p.labels.Weigh(labelled).Good
	}
	// A node's part of all the weight, and its chance of being drawn, have an even term
	// and one in proportion to its in-degree.
	even := 1 / float64(p.unlabelled())
	perLink := prominent / (1 - prominent) / float64(p.shard.Arcs+int64(p.shard.Nodes))
	partOf := func(inDegree int) float64 { return even + perLink*float64(inDegree+1) }
	size := float64(min(max(2*len(labelled), leastSampled), mostSampled))
	drawn, err := p.sample(func(inDegree int) float64 { return size * partOf(inDegree) })

	var examples []example
	var total float64
	for _, d := range drawn {
		part := partOf(int(d.inDegree))
		weight := part / min(1, size*part)
		examples = append(examples, example{
			node: d.node, Sample: learn.Sample{Outcome: outcome, Weight: weight},
			presumed: true, uniform: p.randomKey(d.node) < size*even,
		})
		total += weight
	}
	for i := range examples {
		examples[i].Weight *= presumedWeight * listed / total
	}
	return examples, err
}

// draw is a sampled node of the whole graph.
type draw struct{ node, inDegree uint32 }

// sample draws each unlabelled node of the whole graph with a chance that may depend on its
// in-degree. It returns them in node order.
func (p population) sample(chance func(inDegree int) float64) ([]draw, error) {
	in := p.shard.In
	isDrawn := func(u uint32) bool { return p.randomKey(p.shard.First()+u) < chance(in.Degree(u)) && !p.isLabelled(u) }
	var mine []draw
	for _, u := range par.Select(p.threads, p.shard.Own, isDrawn) {
		mine = append(mine, draw{p.shard.Global(u), uint32(in.Degree(u))})
	}
	return shard.Pool(p.shard, mine)
}

// randomKey returns a node's random number from 0 to 1, by the mixing function of Steele, Lea
// and Flood, "Fast splittable pseudorandom number generators".
func (p population) randomKey(u uint32) float64 {
	z := (p.seed<<32 + uint64(u) + 1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return float64((z^z>>31)>>11) / (1 << 53)
}
