package metric

import (
	"cmp"
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// crossing is what a node adds to the aberrant class when a falling threshold
// reaches its score: its weight out and in, and the weight of the arcs that then
// come to lie inside the class.
type crossing struct {
	score, out, in, inside float64
}

// BestSplit returns the partition of highest modularity among those that a
// threshold gives; of equals, the one with the fewest aberrant nodes. It lowers
// the threshold through the scores once, in O(m + n log n) time and 64 bytes a node.
// If no node has a score, the threshold is +Inf.
func BestSplit(ctx context.Context, g *csr.Graph, scores []float64, opts Options) (Partition, error) {
	if err := cmp.Or(checkScores(g, scores), option.CheckEnum(opts.Modularity, Undirected, "a modularity")); err != nil {
		return Partition{}, err
	}
	if err := mem.Check("the sweep of thresholds", Memory(int64(g.Nodes()), g.Arcs(), g.Weighted())); err != nil {
		return Partition{}, err
	}
	order, err := crossings(ctx, g, scores, opts)
	if err != nil {
		return Partition{}, err
	}
	option.StartMeter(opts.Progress, "sorting the scores", 0)
	order, err = par.Sort(ctx, opts.Threads, order, func(a, b crossing) int { return cmp.Compare(b.score, a.score) })
	if err != nil {
		return Partition{}, err
	}
	// The sweep's running differences lose digits, so the best split is measured again.
	return SplitAt(ctx, g, scores, bestThreshold(order, opts), opts)
}

func crossings(ctx context.Context, g *csr.Graph, scores []float64, opts Options) ([]crossing, error) {
	out, in := g.Out(), g.In()
	all := mem.Make[crossing](g.Nodes())
	bounds := par.Rows(out.Offsets)
	meter := option.StartMeter(opts.Progress, "weighing the arcs", int64(len(bounds)-1))
	return all, par.Run(ctx, opts.Threads, len(bounds)-1, func(_, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			c := crossing{score: scores[u], out: out.Strength(u), in: in.Strength(u)}
			for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
				if scores[out.Neighbors[i]] >= c.score {
					c.inside += out.Weight(i)
				}
			}
			for i := in.Offsets[u]; i < in.Offsets[u+1]; i++ {
				if scores[in.Neighbors[i]] > c.score {
					c.inside += in.Weight(i)
				}
			}
			all[u] = c
		}
		meter.Add(1)
	})
}

func (c *crossing) add(other crossing) {
	c.out += other.out
	c.in += other.in
	c.inside += other.inside
}

// sumsBefore returns the sum of the crossings before each par.Block of them, and then of all.
func sumsBefore(order []crossing, threads int) []crossing {
	sums := make([]crossing, (len(order)+par.Block-1)/par.Block+1)
	par.Blocks(threads, len(order), func(lo, hi int) {
		var sum crossing
		for _, c := range order[lo:hi] {
			sum.add(c)
		}
		sums[lo/par.Block+1] = sum
	})
	for i := 1; i < len(sums); i++ {
		sums[i].add(sums[i-1])
	}
	return sums
}

// candidate is a threshold with its modularity.
type candidate struct{ threshold, modularity float64 }

var noCandidate = candidate{math.Inf(1), math.NaN()}

// consider takes a lower threshold if it is better.
func (c *candidate) consider(lower candidate) {
	if lower.modularity > c.modularity || math.IsNaN(c.modularity) && lower.threshold <= c.threshold {
		*c = lower
	}
}

// bestThreshold sweeps crossings that are in order of falling score.
func bestThreshold(order []crossing, opts Options) float64 {
	percentiles := map[float64]bool{}
	for step := 0; step <= 20 && len(order) > 0; step++ {
		percentiles[order[(len(order)-1)*step/20].score] = true
	}
	sums := sumsBefore(order, opts.Threads)
	total := sums[len(sums)-1].out
	bestByBlock := make([]candidate, len(sums)-1)
	par.Blocks(opts.Threads, len(order), func(lo, hi int) {
		best, class := noCandidate, sums[lo/par.Block] // the aberrant class
		for i := lo; i < hi && !math.IsNaN(order[i].score); i++ {
			c := order[i]
			class.add(c)
			tiedWithNext := i+1 < len(order) && order[i+1].score == c.score
			if tiedWithNext || opts.Percentiles && !percentiles[c.score] {
				continue
			}
			out, in, inside := class.out, class.in, class.inside
			p := Partition{Weight: [2][2]float64{{total - out - in + inside, in - inside}, {out - inside, inside}}}
			best.consider(candidate{c.score, p.Modularity(opts.Modularity)})
		}
		bestByBlock[lo/par.Block] = best
	})
	best := noCandidate
	for _, c := range bestByBlock {
		best.consider(c)
	}
	return best.threshold
}

// Memory returns the bytes, beyond the graph and the scores, that [BestSplit] needs on a graph
// of this size.
func Memory(nodes, _ int64, _ bool) int64 { return 64 * nodes }
