package mrf

import (
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// NormalizedLambda returns norm times the total weight of the arcs, divided by the
// number of labels. A norm of 1 suits graphs of any size. It is 0 without labels.
// Self-loops cost nothing in the model, but count here if the graph keeps them.
// Of the options it reads Threads.
func NormalizedLambda(ctx context.Context, g *csr.Graph, labels []float64, norm float64, opts Options) (float64, error) {
	if g == nil {
		return 0, option.ErrNoGraph
	}
	labelled := par.Count(opts.Threads, len(labels), func(u uint32) bool { return !math.IsNaN(labels[u]) })
	if err := ctx.Err(); labelled == 0 || err != nil {
		return 0, err
	}
	weight := float64(g.Arcs())
	if weights := g.Out().Weights; weights != nil {
		weight = par.Sum(opts.Threads, len(weights), func(lo, hi int) (sum float64) {
			if ctx.Err() != nil {
				return 0
			}
			for _, w := range weights[lo:hi] {
				sum += w
			}
			return sum
		})
	}
	if weight == 0 {
		weight = float64(labelled) // without arcs any positive lambda returns the labels
	}
	return norm * weight / float64(labelled), ctx.Err()
}

// DegreePriors makes the paper's labels for a graph that has none. It sorts the
// nodes by weighted out-degree less in-degree, from high to low and with ties in
// node order, and labels the first floor(share*n) bad and as many last ones good.
// The share lies in [0, 0.5]. Of the options it reads Threads.
func DegreePriors(ctx context.Context, g *csr.Graph, share float64, opts Options) ([]float64, error) {
	if g == nil {
		return nil, option.ErrNoGraph
	}
	if !(share >= 0 && share <= 0.5) {
		return nil, fmt.Errorf("the share of degree priors is %v; it must lie in [0, 0.5]", share)
	}
	n := g.Nodes()
	// The nudge keeps 0.29 * 100 from rounding down to 28.
	k := min(int(share*float64(n)*(1+0x1p-50)), n/2)
	if k == 0 {
		return par.Filled(opts.Threads, n, math.NaN()), ctx.Err()
	}
	labels, out, in := mem.Make[float64](n), g.Out(), g.In()
	par.Blocks(opts.Threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			labels[u] = in.Strength(uint32(u)) - out.Strength(uint32(u))
		}
	})
	first, firstTies := orderStatistic(ctx, opts.Threads, labels, k-1)
	last, lastTies := orderStatistic(ctx, opts.Threads, labels, n-k)
	// Each block must know how many ties come before it.
	blocks := (n + par.Block - 1) / par.Block
	firsts, lasts := make([]int, blocks), make([]int, blocks)
	par.Blocks(opts.Threads, n, func(lo, hi int) {
		firsts[lo/par.Block], lasts[lo/par.Block] = countEqual(labels[lo:hi], first), countEqual(labels[lo:hi], last)
	})
	par.Prefix(1, firsts)
	par.Prefix(1, lasts)
	err := par.Run(ctx, opts.Threads, blocks, func(_, block int) {
		keys := labels[block*par.Block : min(n, (block+1)*par.Block)]
		labelEnds(keys, first, last, firstTies-firsts[block], lastTies-lasts[block])
	})
	if err != nil {
		return nil, err
	}
	return labels, nil
}

func countEqual(keys []float64, wanted float64) (count int) {
	for _, key := range keys {
		if key == wanted {
			count++
		}
	}
	return count
}

// labelEnds replaces keys by labels. The last bad node has the key first, and so many
// ties before it; likewise the first good node.
func labelEnds(keys []float64, first, last float64, firstTies, lastTies int) {
	for i, key := range keys {
		keys[i] = math.NaN()
		if key < first || key == first && firstTies >= 0 {
			keys[i] = 1
		} else if key > last || key == last && lastTies <= 0 {
			keys[i] = 0
		}
		if key == first {
			firstTies--
		}
		if key == last {
			lastTies--
		}
	}
}

// orderStatistic returns the key at the given place in ascending order, and how
// many equal keys come before that place. It fixes the bits a few at a time.
// After cancellation it returns zeros.
func orderStatistic(ctx context.Context, threads int, keys []float64, place int) (key float64, ties int) {
	const digitBits = 11
	var prefix uint64
	counts := make([][1 << digitBits]int, par.Workers(threads))
	for known := 0; known < 64; known += digitBits {
		clear(counts)
		err := par.Run(ctx, len(counts), (len(keys)+par.Block-1)/par.Block, func(worker, task int) {
			for _, key := range keys[task*par.Block : min(len(keys), (task+1)*par.Block)] {
				if bits := orderedBits(key); (bits^prefix)>>(64-known) == 0 {
					counts[worker][bits<<known>>(64-digitBits)]++
				}
			}
		})
		if err != nil {
			return 0, 0
		}
		for digit := range uint64(1 << digitBits) {
			count := 0
			for worker := range counts {
				count += counts[worker][digit]
			}
			if place < count {
				prefix |= digit << (64 - digitBits) >> known
				break
			}
			place -= count
		}
	}
	return keys[slices.IndexFunc(keys, func(key float64) bool { return orderedBits(key) == prefix })], place
}

// orderedBits maps floats to integers of the same order.
func orderedBits(x float64) uint64 {
	bits := math.Float64bits(x)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}
