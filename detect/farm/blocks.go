package farm

import (
	"cmp"
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Block is a set of sources that link to the same few targets, as bought links and
// bought followers do.
type Block struct {
	// Sources and Targets are ascending, and no node is in both.
	Sources, Targets []uint32
	// Links counts the arcs from sources to targets, whatever their weights.
	// Navigation is left out, here and below.
	Links int64
	// Density is Links divided by the number of pairs of a source and a target.
	Density float64
	// Share is the part of all links to the targets that comes from the sources.
	Share float64
	// Suspicion says, from 0 to 1, how unusual the block is for this graph. From 0.5
	// its members are suspects. It is not a probability.
	Suspicion float64
}

// BlockResult is the outcome of FindBlocks.
type BlockResult struct {
	// Blocks have the most suspicious first. No two share a target, but a source
	// may be in several.
	Blocks []Block
}

// Membership returns, for each node of a graph with the given number of them, the
// index of the most suspicious block that has it as a source or a target, or -1.
func (r BlockResult) Membership(nodes int) []int32 {
	member := par.Filled[int32](1, nodes, -1)
	for i, b := range slices.Backward(r.Blocks) {
		for _, side := range [][]uint32{b.Sources, b.Targets} {
			for _, u := range side {
				member[u] = int32(i)
			}
		}
	}
	return member
}

// The smallest block.
const (
	minSources = 10
	minTargets = 3
)

// FindBlocks finds the dense blocks with a Suspicion of 0.1 or more. Their sources
// get few links from the block, so an undirected graph has none.
func FindBlocks(ctx context.Context, p SearchProblem, opts SearchOptions) (BlockResult, error) {
	threads := opts.Threads
	if err := p.validate(threads); err != nil {
		return BlockResult{}, err
	}
	p, order, err := p.inNameOrder(ctx, threads)
	if err != nil {
		return BlockResult{}, err
	}
	return searchBlocks(ctx, shard.Whole(p.Graph), p, order, opts)
}

// searchBlocks is FindBlocks for a problem that inNameOrder has returned, with that order.
// It is collective, and only the leader gets blocks.
func searchBlocks(ctx context.Context, s *shard.Shard, p SearchProblem, order nodeOrder, opts SearchOptions) (BlockResult, error) {
	threads := opts.Threads
	graph, err := newReaders(s, p.Domains, threads)
	if err != nil {
		return BlockResult{}, err
	}
	targets := par.Select(threads, s.Own, func(v uint32) bool { return s.In.Degree(v) >= minSources })
	if err := mem.Check("finding dense blocks", 4*int64(s.Len())+(4*sketchBins+40)*int64(len(targets))); err != nil {
		return BlockResult{}, err
	}
	meter := option.StartMeter(opts.Progress, "finding dense blocks", 2)
	seeds, err := similarTargets(ctx, graph, targets, threads)
	if err != nil {
		return BlockResult{}, err
	}
	meter.Add(1)
	found, err := growBlocks(ctx, graph, seeds, threads)
	if err != nil {
		return BlockResult{}, err
	}
	meter.Add(1)
	blocks := rankBlocks(found, s.Nodes)
	for _, b := range blocks {
		order.restore(b.Sources)
		order.restore(b.Targets)
	}
	return BlockResult{Blocks: blocks}, nil
}

// scoredBlock is a block that has no Suspicion yet.
type scoredBlock struct {
	Block
	Score float64
	Seed  uint32 // the number of the seed that it grew from, among those of all processes
}

// growBlocks returns to the leader the blocks that grow from the seeds.
func growBlocks(ctx context.Context, graph readers, seeds seedSets, threads int) ([]scoredBlock, error) {
	const taskSeeds = 16
	growers := make([]grower, len(graph.byWorker))
	for worker := range growers {
		growers[worker].reader = graph.byWorker[worker]
	}
	own := par.Select(threads, seeds.Len(), func(i uint32) bool { return len(seeds.List(i)) > 1 })
	found := make([][]scoredBlock, len(growers))
	err := graph.each(ctx, own, taskSeeds, func(worker int, seed uint32) {
		g := &growers[worker]
		if b, ok := g.grow(ctx, seeds.targets, seeds.List(seed)); ok && !g.missed {
			b.Seed = seeds.first + seed
			found[worker] = append(found[worker], b)
		}
	})
	if err != nil {
		return nil, err
	}
	return shard.GatherRecords(graph.shard, slices.Concat(found...))
}

// rankBlocks sorts the blocks, drops those that share a target with a better one,
// and sets the Suspicion of the others. Several seeds may grow into one block.
func rankBlocks(found []scoredBlock, nodes int) (blocks []Block) {
	slices.SortFunc(found, func(a, b scoredBlock) int { return cmp.Or(cmp.Compare(b.Score, a.Score), cmp.Compare(a.Seed, b.Seed)) })
	taken, scores := nodeset.New(nodes), scale{nodes: float64(nodes)}
	distinct := found[:0]
	for _, b := range found {
		if slices.ContainsFunc(b.Targets, taken.Has) {
			continue
		}
		for _, v := range b.Targets {
			taken.Add(v)
		}
		distinct = append(distinct, b)
		scores.add(b.Score, len(b.Sources)+len(b.Targets))
	}
	threshold := scores.threshold()
	for _, b := range distinct {
		b.Suspicion = suspicion(b.Score, threshold)
		if b.Suspicion >= leastSuspicion {
			blocks = append(blocks, b.Block)
		}
	}
	return blocks
}
