package metric

import (
	"cmp"
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Modularity is a measure of how well a partition fits a graph.
type Modularity uint8

// The kinds of modularity. Wpq is the weight from class p to class q, as a share of all weight.
const (
	// Asymmetric is 4(W00 W11 - 3/4 W01²), which charges only for the links from
	// normal to aberrant nodes. Its best value is 1.
	Asymmetric Modularity = iota
	// Directed is Leicht and Newman's, here 2(W00 W11 - W01 W10). Its best value is 1/2.
	Directed
	// Undirected is Newman and Girvan's with each arc as an edge. Its best value is 1/2.
	Undirected
)

// String returns "asymmetric", "directed" or "undirected".
func (m Modularity) String() string {
	return option.EnumName(m, "asymmetric", "directed", "undirected")
}

// Options are the settings of this package's functions.
type Options struct {
	// Modularity is what BestSplit maximises.
	Modularity Modularity
	// Percentiles makes BestSplit try only the 0th, 5th, ..., 100th percentile of
	// the scores, as the paper does for the walks, and not every score.
	Percentiles bool
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// Partition describes a split of the nodes into class 0, the normal ones, and
// class 1, the aberrant ones, whose score is at least Threshold.
type Partition struct {
	Threshold float64
	// Nodes is the size of each class.
	Nodes [2]int
	// Weight[p][q] is the weight of the arcs from class p to class q.
	Weight [2][2]float64
}

func (p Partition) totalWeight() float64 {
	return p.Weight[0][0] + p.Weight[0][1] + p.Weight[1][0] + p.Weight[1][1]
}

// Modularity returns the partition's modularity of the given kind.
func (p Partition) Modularity(kind Modularity) float64 {
	total := p.totalWeight()
	w00, w01 := p.Weight[0][0]/total, p.Weight[0][1]/total
	w10, w11 := p.Weight[1][0]/total, p.Weight[1][1]/total
	switch kind {
	case Directed:
		return 2 * (w00*w11 - w01*w10)
	case Undirected:
		across := (w01 + w10) / 2
		return 2 * (w00*w11 - across*across)
	}
	return 4*w00*w11 - 3*w01*w01
}

// NormalToAberrant returns the weight that an average normal node sends to the
// aberrant class, in units of the graph's mean degree. Low is good.
func (p Partition) NormalToAberrant() float64 { return p.toAberrant(0) }

// AberrantToAberrant is NormalToAberrant for an average aberrant node.
func (p Partition) AberrantToAberrant() float64 { return p.toAberrant(1) }

func (p Partition) toAberrant(class int) float64 {
	meanDegree := p.totalWeight() / float64(p.Nodes[0]+p.Nodes[1])
	return p.Weight[class][1] / float64(p.Nodes[class]) / meanDegree
}

// ShareFromNormal returns the share of the weight into the aberrant class that
// comes from normal nodes. Low is good.
func (p Partition) ShareFromNormal() float64 {
	return p.Weight[0][1] / (p.Weight[0][1] + p.Weight[1][1])
}

// SplitAt returns the partition at a threshold, in one pass over the arcs.
func SplitAt(ctx context.Context, g *csr.Graph, scores []float64, threshold float64, opts Options) (Partition, error) {
	if err := cmp.Or(checkScores(g, scores), option.CheckEnum(opts.Modularity, Undirected, "a modularity")); err != nil {
		return Partition{}, err
	}
	class := func(u uint32) int {
		if scores[u] >= threshold {
			return 1
		}
		return 0
	}
	out := g.Out()
	bounds := par.Rows(out.Offsets)
	parts := make([]Partition, len(bounds)-1)
	err := par.Run(ctx, opts.Threads, len(parts), func(_, task int) {
		var part Partition
		for u := bounds[task]; u < bounds[task+1]; u++ {
			from := class(u)
			part.Nodes[from]++
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				part.Weight[from][class(out.Neighbors[i])] += out.Weight(i)
			}
		}
		parts[task] = part
	})
	sum := Partition{Threshold: threshold}
	for _, part := range parts {
		for p := range 2 {
			sum.Nodes[p] += part.Nodes[p]
			sum.Weight[p][0] += part.Weight[p][0]
			sum.Weight[p][1] += part.Weight[p][1]
		}
	}
	return sum, err
}

func checkScores(g *csr.Graph, scores []float64) error {
	if g == nil {
		return option.ErrNoGraph
	}
	if len(scores) != g.Nodes() {
		return fmt.Errorf("there are %d scores for %d nodes", len(scores), g.Nodes())
	}
	return nil
}
