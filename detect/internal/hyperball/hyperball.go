// Package hyperball estimates harmonic centrality as in Boldi and Vigna, "In-Core Computation of
// Geometric Centralities with HyperBall".
//
// The ball of a node is the set of nodes that reach it in at most d arcs. Its linkers are the
// nodes with an arc to it. A round makes d one larger:
//
//	ball[u]   = ball[u] ∪ the balls of u's linkers
//	score[u] += (the growth of ball[u]) / d
//
// The balls are sketches, and a pass ends when none changes. A linker's ball that did not change in
// the last round has been merged already. The growth in the first round is the number of linkers,
// which is known exactly.
package hyperball

import (
	"context"
	"fmt"
	"math/bits"
	"math/rand/v2"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/minhash"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// nodesPerWord is how many nodes share a word of a nodeset.Set.
	nodesPerWord = 64
	// sparseRatio decides how a round finds its work. Once the changed nodes have less than one
	// in so many of all arcs, following those is cheaper than looking at every node's linkers.
	sparseRatio = 8
	// While they have more than one in denseRatio, merging all linkers is cheaper than picking them out.
	denseRatio = 2
)

// Settings say how to estimate. All have been checked.
type Settings struct {
	// Width is the number of sketches of each ball.
	Width int
	// Passes is how many estimates, by independent hashes, are averaged.
	Passes   int
	Seed     uint64
	Threads  int
	Progress func(stage string, done, total int64)
}

// Memory returns the bytes that Solve takes beyond the graph.
func Memory(nodes int64, width int) int64 {
	const scoreAndSets = 8 + 1
	return nodes * (2*minhash.Bytes*int64(width) + scoreAndSets)
}

// balls is the state of a pass. Between rounds, current has every node's ball, and next has the
// same for the nodes that are not in changed.
type balls struct {
	Settings
	graph *csr.Graph
	all   nodeset.Set
	// tasks cuts the words of a set of nodes into ranges of about equal work.
	tasks []uint32

	current, next []minhash.Sketch
	// changed has the nodes whose balls grew in the last round, and growing those of this one.
	changed, growing nodeset.Set
	// due has the nodes that this round visits.
	due nodeset.Set
	// linkers is each worker's room for a row.
	linkers [][]uint32
	// distant adds up, over all passes, the part of each score that is due to distances above 1.
	distant []float64
}

// Solve returns each node's estimate, and the most rounds in which a ball grew in any pass.
func Solve(ctx context.Context, g *csr.Graph, s Settings) (scores []float64, rounds int, err error) {
	n := g.Nodes()
	b := &balls{
		Settings: s, graph: g, tasks: par.Rows(g.In().Offsets),
		current: mem.Make[minhash.Sketch](n * s.Width), next: mem.Make[minhash.Sketch](n * s.Width),
		all: nodeset.All(n), changed: nodeset.New(n), growing: nodeset.New(n), due: nodeset.New(n),
		linkers: make([][]uint32, par.Workers(s.Threads)), distant: mem.Make[float64](n),
	}
	for i, node := range b.tasks {
		b.tasks[i] = uint32((int(node) + nodesPerWord - 1) / nodesPerWord)
	}
	salts := rand.NewPCG(s.Seed, 0)
	for i := range s.Passes {
		meter := option.StartMeter(s.Progress, fmt.Sprintf("measuring distances, pass %d of %d", i+1, s.Passes), 0)
		farthest, err := b.pass(ctx, salts.Uint64(), meter)
		if err != nil {
			return nil, 0, err
		}
		rounds = max(rounds, farthest)
	}
	return b.finish(), rounds, ctx.Err()
}

// pass grows the balls until none changes, and returns the last distance at which one did.
func (b *balls) pass(ctx context.Context, salt uint64, meter *option.Meter) (farthest int, err error) {
	if err := b.start(ctx, salt); err != nil {
		return 0, err
	}
	work := b.graph.Arcs() + int64(b.graph.Nodes())
	for distance, changedWork := 1, work; ; distance++ {
		if changedWork*sparseRatio < work {
			err = b.markSuccessors(ctx)
		} else {
			copy(b.due, b.all)
		}
		if err == nil {
			changedWork, err = b.round(ctx, distance, changedWork*denseRatio > work)
		}
		if err != nil || changedWork == 0 {
			return distance - 1, err
		}
		meter.Add(1)
	}
}

// ball returns the sketches of one node among those of all.
func (b *balls) ball(all []minhash.Sketch, u uint32) []minhash.Sketch {
	return all[int(u)*b.Width:][:b.Width]
}

// start leaves each node alone in its ball. The hashes come from the names, so the order of the
// input does not matter.
func (b *balls) start(ctx context.Context, salt uint64) error {
	whole := shard.Whole(b.graph)
	copy(b.changed, b.all)
	return par.Run(ctx, b.Threads, len(b.tasks)-1, func(_, task int) {
		for u := range b.changed.InWords(int(b.tasks[task]), int(b.tasks[task+1])) {
			ball, hashes := b.ball(b.current, u), rand.NewPCG(whole.NameHash(u), salt)
			clear(ball)
			for i := range ball {
				ball[i].Add(minhash.NewItem(hashes.Uint64()))
			}
		}
	})
}

// markSuccessors makes the nodes due that a changed one links to.
func (b *balls) markSuccessors(ctx context.Context) error {
	out := b.graph.Out()
	clear(b.due)
	return par.Run(ctx, b.Threads, b.changed.Tasks(), func(_, task int) {
		for u := range b.changed.Part(task) {
			for _, v := range out.Row(u) {
				b.due.AddShared(v)
			}
		}
	})
}

// round extends the balls to a distance, and scores their growth. Unless told to merge every
// linker, it picks those that changed. It counts the nodes whose balls grew and the arcs out of them.
func (b *balls) round(ctx context.Context, distance int, everyLinker bool) (changedWork int64, err error) {
	var total atomic.Int64
	in, out, weight := b.graph.In(), b.graph.Out(), 1/float64(distance)
	if distance == 1 {
		weight = 0 // finish counts the linkers
	}
	err = par.Run(ctx, b.Threads, len(b.tasks)-1, func(worker, task int) {
		room, work := b.linkers[worker], 0
		for word := b.tasks[task]; word < b.tasks[task+1]; word++ {
			b.growing[word] = 0
			for rest := b.due[word] | b.changed[word]; rest != 0; rest &= rest - 1 {
				u := word*nodesPerWord + uint32(bits.TrailingZeros64(rest))
				linkers := in.Row(u) // The next rows lie within its capacity, which Union takes as a hint.
				if !everyLinker {
					room = membersOf(b.changed, linkers, room)
					linkers = slices.Clip(room)
				}
				if len(linkers) == 0 && !b.changed.Has(u) {
					continue
				}
				ball := b.ball(b.next, u)
				if raised := minhash.Union(ball, b.current, u, linkers); raised > 0 {
					b.distant[u] += float64(weight * minhash.Growth(ball, raised))
					b.growing.Add(u)
					work += 1 + out.Degree(u)
				}
			}
		}
		b.linkers[worker] = room
		total.Add(int64(work))
	})
	b.current, b.next, b.changed, b.growing = b.next, b.current, b.growing, b.changed
	return total.Load(), err
}

// membersOf returns the nodes of a row that are in a set, and reuses room to store them. It does
// not branch on membership, which the processor could not predict.
func membersOf(set nodeset.Set, row, room []uint32) []uint32 {
	room, count := slices.Grow(room[:0], len(row))[:len(row)], 0
	for _, v := range row {
		room[count] = v
		count += int(set[v/nodesPerWord] >> (v % nodesPerWord) & 1)
	}
	return room[:count]
}

// finish turns the sums of the passes into the scores.
func (b *balls) finish() []float64 {
	// The growth of a large set is too high by the factor r/(r − 1) on average, for r registers.
	registers := float64(b.Width * minhash.Registers)
	factor := (registers - 1) / registers / float64(b.Passes)
	scores, in := b.distant, b.graph.In()
	par.Blocks(b.Threads, len(scores), func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			linkers := in.Degree(u)
			if _, linksToItself := slices.BinarySearch(in.Row(u), u); linksToItself {
				linkers--
			}
			scores[u] = float64(linkers) + float64(factor*scores[u])
		}
	})
	return scores
}
