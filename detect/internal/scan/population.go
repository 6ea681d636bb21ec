package scan

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/internal/learn"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// uniformSample is about how many unlabelled nodes are drawn with equal chances.
	uniformSample = 5000
	// Much-linked nodes are the surest to be good, and the worst to accuse. So this share of
	// the sample's weight against spam is spread by in-degree, and more such nodes are drawn.
	prominentShare = 0.15
)

// population is the nodes of the whole graph, from which examples are drawn.
type population struct {
	shard   *shard.Shard
	labels  *signal.Labels
	threads int
}

func (p population) isLabelled(u uint32) bool {
	_, labelled := p.labels.Local(u)
	return labelled
}

// canTeach reports whether there are enough labels, and other nodes, to fit or test a model.
func (p population) canTeach() bool {
	good, bad := len(p.labels.Good), len(p.labels.Bad)
	return max(good, bad) >= MinLabels && p.unlabelled() >= MinLabels || min(good, bad) >= MinLabels
}

func (p population) unlabelled() int { return p.shard.Nodes - len(p.labels.All) }

// basis says which classes have enough labels to test a model.
func (p population) basis() evaluation.Basis {
	switch {
	case len(p.labels.Good) < MinLabels:
		return evaluation.SpamList
	case len(p.labels.Bad) < MinLabels:
		return evaluation.TrustedList
	}
	return evaluation.BothClasses
}

// labelKeys returns the hash of each labelled node's name, in node order.
func (p population) labelKeys() ([]uint64, error) {
	var mine []uint64
	for _, l := range p.labels.Own() {
		mine = append(mine, p.shard.NameHash(l.Node))
	}
	return shard.Pool(p.shard, mine)
}

// sample draws unlabelled nodes of the whole graph, and returns them in node order. The hashes of their names
// decide, so the draw does not depend on the order of the nodes.
// An example's Weight is the number of nodes that it stands for, raised for a node with many in-links.
func (p population) sample() ([]example, error) {
	type draw struct{ node, inDegree, key uint64 }
	even := uniformSample / float64(p.unlabelled())
	perLink := uniformSample * prominentShare / (1 - prominentShare) / float64(p.shard.Arcs+int64(p.shard.Nodes))
	chanceOf := func(inDegree int) float64 { return even + perLink*float64(inDegree+1) }

	in := p.shard.In
	byBlock := make([][]draw, (p.shard.Own+par.Block-1)/par.Block)
	par.Blocks(p.threads, p.shard.Own, func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			if key := p.shard.NameHash(u); fraction(key) < chanceOf(in.Degree(u)) && !p.isLabelled(u) {
				byBlock[lo/par.Block] = append(byBlock[lo/par.Block], draw{uint64(p.shard.Global(u)), uint64(in.Degree(u)), key})
			}
		}
	})
	drawn, err := shard.Pool(p.shard, slices.Concat(byBlock...))
	examples := make([]example, len(drawn))
	for i, d := range drawn {
		chance := chanceOf(int(d.inDegree))
		examples[i] = example{node: uint32(d.node), Sample: learn.Sample{Weight: chance / even / min(1, chance), Key: d.key}, kind: prominent}
		if fraction(d.key) < even {
			examples[i].kind = uniform
		}
	}
	return examples, err
}

// fraction turns a hash into a number from 0 to 1.
func fraction(hash uint64) float64 { return float64(hash>>11) / (1 << 53) }
