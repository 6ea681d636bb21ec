package pseudoflow

import (
	"cmp"
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// An optimal flow allows exactly the levels that do not fall along any residual
// arc. So the least level of a free node is the highest among the anchors (the
// nodes that are not free) that reach it, and its greatest the lowest among those
// that it reaches.

// extremes returns the least and the greatest optimal levels. It uses up f.levels.
func (f *family) extremes(ctx context.Context, net *network, opts Options) (least, greatest []float64, err error) {
	anchors := net.members[:0]
	for u, level := range f.levels {
		if !math.IsNaN(level) {
			anchors = append(anchors, uint32(u))
		}
	}
	fl := flood{network: net, levels: f.levels, anchors: anchors, threads: opts.Threads}
	if len(anchors) < len(f.levels) {
		byLevel := func(u, v uint32) int { return cmp.Compare(f.levels[u], f.levels[v]) }
		if fl.anchors, err = par.Sort(ctx, opts.Threads, anchors, byLevel); err != nil {
			return nil, nil, err
		}
		if fl.fullOut, err = net.fullBySource(ctx, opts.Threads); err != nil {
			return nil, nil, err
		}
	}
	if opts.Only != Smallest {
		if greatest = f.levels; opts.Only != Largest {
			greatest = mem.Make[float64](len(f.levels))
		}
		if err := fl.spread(ctx, greatest, f.To, true); err != nil {
			return nil, nil, err
		}
	}
	if opts.Only != Largest {
		least = f.levels
		slices.Reverse(fl.anchors)
		err = fl.spread(ctx, least, f.From, false)
	}
	return least, greatest, err
}

// flood spreads the levels of anchors over the free nodes.
type flood struct {
	*network
	levels  []float64
	anchors []uint32 // those whose level prevails come first
	fullOut bitset   // full, in the order of graph.Out
	threads int
}

// spread fills dst, giving the fallback to the free nodes that no anchor claims.
// A node's label is 1 + the place of the first anchor of the level that claims it,
// and only falls, so the outcome is the same in any order.
func (fl *flood) spread(ctx context.Context, dst []float64, fallback float64, backward bool) error {
	const anchored, unclaimed = 0, none
	par.Blocks(fl.threads, len(dst), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			if fl.label[u] = anchored; math.IsNaN(fl.levels[u]) {
				fl.label[u] = unclaimed
			}
		}
	})
	if len(fl.anchors) < len(dst) {
		if err := fl.claimAll(ctx, backward); err != nil {
			return err
		}
	}
	par.Blocks(fl.threads, len(dst), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			switch claim := fl.label[u]; claim {
			case unclaimed:
				dst[u] = fallback
			case anchored:
				if &dst[u] != &fl.levels[u] {
					dst[u] = fl.levels[u]
				}
			default:
				dst[u] = fl.levels[fl.anchors[claim-1]]
			}
		}
	})
	return nil
}

func (fl *flood) claimAll(ctx context.Context, backward bool) error {
	const perTask = 256
	claims := fl.spare
	for i, u := range fl.anchors {
		if claims[i] = uint32(i + 1); i > 0 && fl.levels[u] == fl.levels[fl.anchors[i-1]] {
			claims[i] = claims[i-1]
		}
	}
	stacks := make([][]uint32, par.Workers(fl.threads))
	return par.Run(ctx, fl.threads, (len(fl.anchors)+perTask-1)/perTask, func(worker, task int) {
		stack := stacks[worker]
		for i := task * perTask; i < min(len(fl.anchors), (task+1)*perTask); i++ {
			stack = append(stack[:0], fl.anchors[i])
			for visits := 1; len(stack) > 0 && (visits%pollNodes != 0 || ctx.Err() == nil); visits++ {
				last := len(stack) - 1
				stack = fl.visit(stack[last], claims[i], backward, stack[:last])
			}
		}
		stacks[worker] = stack
	})
}

// visit claims the nodes one residual arc from u, and appends the new ones to stack.
func (fl *flood) visit(u, claim uint32, backward bool, stack []uint32) []uint32 {
	if own := atomic.LoadUint32(&fl.label[u]); own != 0 && own < claim {
		return stack // a prevailing level has overtaken this one
	}
	take := func(v uint32) {
		for {
			old := atomic.LoadUint32(&fl.label[v])
			if old <= claim {
				return
			}
			if atomic.CompareAndSwapUint32(&fl.label[v], old, claim) {
				stack = append(stack, v)
				return
			}
		}
	}
	out, in := fl.graph.Out(), fl.graph.In()
	for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
		if fl.fullOut.has(i) == backward {
			take(out.Neighbors[i])
		}
	}
	for i := in.Offsets[u]; i < in.Offsets[u+1]; i++ {
		if fl.full.has(i) != backward {
			take(in.Neighbors[i])
		}
	}
	if n := &fl.nodes[u]; !n.isRoot() {
		take(n.up.to())
	}
	fl.eachChild(u, take)
	return stack
}
