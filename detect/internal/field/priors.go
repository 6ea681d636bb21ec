package field

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// NormalizedLambda is mrf.NormalizedLambda.
func NormalizedLambda(ctx context.Context, s *shard.Shard, labels []float64, norm float64, threads int) (float64, error) {
	own := par.Count(threads, len(labels), func(u uint32) bool { return !math.IsNaN(labels[u]) })
	labelled, err := group.Total(s.Group, int64(own))
	if err := cmp.Or(err, ctx.Err()); labelled == 0 || err != nil {
		return 0, err
	}
	weight := float64(s.Out.Arcs())
	if weights := s.Out.Weights; weights != nil {
		weight = par.Sum(threads, len(weights), func(lo, hi int) (sum float64) {
			if ctx.Err() != nil {
				return 0
			}
			for _, w := range weights[lo:hi] {
				sum += w
			}
			return sum
		})
	}
	weight, err = group.Total(s.Group, weight)
	if err != nil {
		return 0, err
	}
	if weight == 0 {
		weight = float64(labelled) // without arcs any positive lambda returns the labels
	}
	return norm * weight / float64(labelled), ctx.Err()
}

// DegreePriors is mrf.DegreePriors.
func DegreePriors(ctx context.Context, s *shard.Shard, share float64, threads int) ([]float64, error) {
	if !(share >= 0 && share <= 0.5) {
		return nil, fmt.Errorf("the share of degree priors is %v; it must lie in [0, 0.5]", share)
	}
	// The nudge keeps 0.29 * 100 from rounding down to 28.
	k := min(int(share*float64(s.Nodes)*(1+0x1p-50)), s.Nodes/2)
	n := s.Own
	if k == 0 {
		return par.Filled(threads, n, math.NaN()), ctx.Err()
	}
	labels, out, in := mem.Make[float64](n), s.Out, s.In
	par.Blocks(threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			labels[u] = in.Strength(uint32(u)) - out.Strength(uint32(u))
		}
	})
	first, firstTies, err := boundary(ctx, s.Group, threads, labels, k-1)
	if err != nil {
		return nil, err
	}
	last, lastTies, err := boundary(ctx, s.Group, threads, labels, s.Nodes-k)
	if err != nil {
		return nil, err
	}
	err = par.Run(ctx, threads, len(firstTies), func(_, block int) {
		keys := labels[block*par.Block : min(n, (block+1)*par.Block)]
		labelEnds(keys, first, last, firstTies[block], lastTies[block])
	})
	if err != nil {
		return nil, err
	}
	return labels, nil
}

// boundary returns the key at a place in the ascending order of all processes' keys. For each
// block of keys it also returns how many equal keys lie from the block's start to that place.
func boundary(ctx context.Context, g *group.Group, threads int, keys []float64, place int) (key float64, ties []int, err error) {
	key, before, err := orderStatistic(ctx, g, threads, keys, place)
	if err != nil {
		return 0, nil, err
	}
	ties = make([]int, (len(keys)+par.Block-1)/par.Block)
	par.Blocks(threads, len(keys), func(lo, hi int) { ties[lo/par.Block] = countEqual(keys[lo:hi], key) })
	counts, err := group.AllGather(g, int64(par.Prefix(1, ties)))
	if err != nil {
		return 0, nil, err
	}
	for _, count := range counts[:g.Index()] {
		before -= int(count)
	}
	for block, earlier := range ties {
		ties[block] = before - earlier
	}
	return key, ties, nil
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
func orderStatistic(ctx context.Context, g *group.Group, threads int, keys []float64, place int) (key float64, ties int, err error) {
	const digitBits = 11
	var prefix uint64
	counts := make([][1 << digitBits]int64, par.Workers(threads))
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
			return 0, 0, err
		}
		total := counts[0][:]
		for worker := 1; worker < len(counts); worker++ {
			for digit := range total {
				total[digit] += counts[worker][digit]
			}
		}
		if err := group.Sum(g, total); err != nil {
			return 0, 0, err
		}
		for digit, count := range total {
			if place < int(count) {
				prefix |= uint64(digit) << (64 - digitBits) >> known
				break
			}
			place -= int(count)
		}
	}
	return fromOrderedBits(prefix), place, nil
}

// orderedBits maps floats to integers of the same order.
func orderedBits(x float64) uint64 {
	bits := math.Float64bits(x)
	return bits ^ (uint64(int64(bits)>>63) | 1<<63)
}

// fromOrderedBits is the inverse of orderedBits.
func fromOrderedBits(bits uint64) float64 {
	return math.Float64frombits(bits ^ (uint64(int64(^bits)>>63) | 1<<63))
}
