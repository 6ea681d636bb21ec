package detect

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Basis is what a model learns from.
type Basis uint8

const (
	// BothClasses tells the nodes labelled spam from those labelled good.
	BothClasses Basis = iota
	// SpamList tells the nodes labelled spam from a sample of the unlabelled ones, which
	// are presumed good, and from the few labelled good.
	SpamList
	// TrustedList tells the nodes labelled good from a sample of the unlabelled ones,
	// and from the few labelled spam. A high score means unlike the trusted nodes.
	TrustedList
)

// String returns "both classes", "spam list" or "trusted list".
func (b Basis) String() string {
	return option.EnumName(b, "both classes", "spam list", "trusted list")
}

const (
	// Fewer good labels than handful, beside a list of spam that is longList times as
	// long, cannot show what the good nodes are like.
	handful  = 50
	longList = 5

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

func (s *scanner) unlabelled() int { return s.shard.Nodes - len(s.labels) }

func (s *scanner) basis() Basis {
	good, bad := len(s.good), len(s.bad)
	switch {
	case s.unlabelled() < MinLabels:
		return BothClasses
	case good < MinLabels || good < handful && bad >= longList*good:
		return SpamList
	case bad < MinLabels:
		return TrustedList
	}
	return BothClasses
}

// assumedBaseRate returns the share of spam to assume when none is given. A list cannot
// tell that, so the assumption is a cautious one: a spam list lacks as many nodes as it
// has, or as many as are in unusual structures if it bears those out.
func (s *scanner) assumedBaseRate() float64 {
	if s.basis() == BothClasses {
		return s.prior
	}
	isUnusual := func(u uint32) bool {
		group, block := s.suspicion(u)
		return max(group, block) >= unusualSuspicion
	}
	shareAmong := func(nodes []uint32) float64 {
		return float64(par.Count(s.Threads, len(nodes), func(i uint32) bool { return isUnusual(nodes[i]) })) / float64(len(nodes))
	}
	unlabelled := float64(s.unlabelled())
	unusual := float64(par.Count(s.Threads, s.shard.Own, func(u uint32) bool { return isUnusual(u) && !s.labelled.Has(u) })) / unlabelled
	rate, borneOut := float64(len(s.bad))/unlabelled, shareAmong(s.bad) > agreement*unusual
	if s.basis() == TrustedList {
		rate, borneOut = trustedListBaseRate, agreement*shareAmong(s.good) < unusual
	}
	if borneOut {
		rate = max(rate, unusual)
	}
	return min(rate, maxAssumedBaseRate)
}

// presume returns the unlabelled nodes that stand in for the class that a list lacks,
// given the labelled nodes that will be examples.
func (s *scanner) presume(labelled []uint32) ([]example, error) {
	outcome, prominent, listed := 0.0, prominentShare, s.tallyOf(labelled).spam
	switch s.basis() {
	case BothClasses:
		return nil, nil
	case TrustedList:
		outcome, prominent, listed = 1, 0, s.tallyOf(labelled).good
	}
	// A node's part of all the weight, and its chance of being drawn, have an even term
	// and one in proportion to its in-degree.
	even := 1 / float64(s.unlabelled())
	perLink := prominent / (1 - prominent) / float64(s.shard.Arcs+int64(s.shard.Nodes))
	partOf := func(inDegree int) float64 { return even + perLink*float64(inDegree+1) }
	size := float64(min(max(2*len(labelled), leastSampled), mostSampled))
	drawn, err := s.sample(func(inDegree int) float64 { return size * partOf(inDegree) })

	var examples []example
	var total float64
	for _, d := range drawn {
		part := partOf(int(d.inDegree))
		weight := part / min(1, size*part)
		examples = append(examples, example{
			node: d.node, Sample: learn.Sample{Outcome: outcome, Weight: weight},
			presumed: true, uniform: s.lot(d.node) < size*even,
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
func (s *scanner) sample(chance func(inDegree int) float64) ([]draw, error) {
	in := s.shard.In
	isDrawn := func(u uint32) bool { return s.lot(s.shard.First()+u) < chance(in.Degree(u)) && !s.labelled.Has(u) }
	var mine []draw
	for _, u := range par.Select(s.Threads, s.shard.Own, isDrawn) {
		mine = append(mine, draw{s.shard.Global(u), uint32(in.Degree(u))})
	}
	return shard.Pool(s.shard, mine)
}

// lot returns a node's random number from 0 to 1, by the mixing function of Steele, Lea
// and Flood, "Fast splittable pseudorandom number generators".
func (s *scanner) lot(u uint32) float64 {
	z := (s.Seed<<32 + uint64(u) + 1) * 0x9e3779b97f4a7c15
	z = (z ^ z>>30) * 0xbf58476d1ce4e5b9
	z = (z ^ z>>27) * 0x94d049bb133111eb
	return float64((z^z>>31)>>11) / (1 << 53)
}
