package pseudoflow

import (
	"cmp"
	"context"
	"math"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// An optimal flow allows exactly the levels that do not fall along any residual
// arc. So the least level of a free node is the highest among the anchors (the
// nodes that are not free) that reach it, and its greatest the lowest among those
// that it reaches.

// extremes returns the least and the greatest optimal levels. It uses up f.levels.
func (f *family) extremes(ctx context.Context, net *network, opts Options) (least, greatest []float64, err error) {
	anchored := func(u uint32) bool { return !math.IsNaN(f.levels[u]) }
	fl := flood{network: net, threads: opts.Threads}
	if par.Count(opts.Threads, len(f.levels), anchored) < len(f.levels) {
		anchors := par.Select(opts.Threads, len(f.levels), anchored)
		byLevel := func(u, v uint32) int { return cmp.Compare(f.levels[u], f.levels[v]) }
		fl.anchors, err = par.Sort(ctx, opts.Threads, anchors, byLevel)
		if err != nil {
			return nil, nil, err
		}
		fl.fullOut, err = net.fullBySource(ctx, opts.Threads)
		if err != nil {
			return nil, nil, err
		}
	}
	if opts.Only != Smallest {
		greatest = f.levels
		if opts.Only != Largest {
			greatest = par.Copy(opts.Threads, mem.Make[float64](len(f.levels)), f.levels)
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

// flood spreads the levels of anchors over the free nodes, a level at a time.
type flood struct {
	*network
	anchors []uint32    // those whose level prevails come first; nil if no node is free
	fullOut nodeset.Set // full, in the order of graph.Out
	threads int

	levels   []float64
	backward bool
	claimed  nodeset.Set // the nodes that have a level
	frontier frontier
}

// spread gives every free node in levels its own: the fallback if no anchor claims it.
func (fl *flood) spread(ctx context.Context, levels []float64, fallback float64, backward bool) error {
	fl.levels, fl.backward, fl.claimed = levels, backward, nodeset.New(int64(len(levels)))
	fl.frontier = frontier{order: fl.spare}
	par.Blocks(fl.threads, len(levels), func(lo, hi int) { // whole words, so no two share one
		for u := lo; u < hi; u++ {
			if math.IsNaN(levels[u]) {
				levels[u] = fallback
			} else {
				fl.claimed[u>>6] |= 1 << (u & 63)
			}
		}
	})
	for anchors := fl.anchors; len(anchors) > 0 && ctx.Err() == nil; {
		level, equal := levels[anchors[0]], 1
		for equal < len(anchors) && levels[anchors[equal]] == level {
			equal++
		}
		for nodes := anchors[:equal]; len(nodes) > 0 && ctx.Err() == nil; nodes = fl.frontier.next() {
			fl.expand(ctx, nodes, level)
		}
		anchors = anchors[equal:]
	}
	return ctx.Err()
}

// expand claims the nodes that lie one residual arc from the given ones.
func (fl *flood) expand(ctx context.Context, nodes []uint32, level float64) {
	const perTask = 256
	if len(nodes) <= perTask {
		fl.expandBlock(nodes, level)
		return
	}
	if len(nodes) > len(fl.claimed)/4 {
		sortDense(nodes, len(fl.levels))
	}
	_ = par.Run(ctx, fl.threads, (len(nodes)+perTask-1)/perTask, func(_, task int) { // spread reports the error
		fl.expandBlock(nodes[task*perTask:min(len(nodes), (task+1)*perTask)], level)
	})
}

func (fl *flood) expandBlock(block []uint32, level float64) {
	var f finds
	take := func(v uint32) {
		if fl.claimed.Claim(v) {
			fl.levels[v] = level
			fl.frontier.add(&f, v)
		}
	}
	out, in := fl.graph.Out(), fl.graph.In()
	for _, u := range block {
		for i := out.Offsets[u]; i < out.Offsets[u+1]; i++ {
			if v := out.Neighbors[i]; !fl.claimed.Has(v) && fl.fullOut.HasIndex(i) == fl.backward {
				take(v)
			}
		}
		for i := in.Offsets[u]; i < in.Offsets[u+1]; i++ {
			if v := in.Neighbors[i]; fl.full.HasIndex(i) != fl.backward && !fl.claimed.Has(v) {
				take(v)
			}
		}
		if n := &fl.nodes[u]; !n.isRoot() {
			take(n.up.to())
		}
		fl.eachChild(u, take)
	}
	fl.frontier.flush(&f)
}

// sortDense sorts distinct nodes that are a good part of the n, so that their rows
// are read in memory order.
func sortDense(nodes []uint32, n int) {
	present := nodeset.New(int64(n))
	for _, u := range nodes {
		present[u>>6] |= 1 << (u & 63)
	}
	nodes = nodes[:0]
	for i, word := range present {
		for ; word != 0; word &= word - 1 {
			nodes = append(nodes, uint32(i<<6+bits.TrailingZeros64(word)))
		}
	}
}
