package csr

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// chunkArcs is the largest number of arcs in one chunk of a Builder.
const chunkArcs = 1 << 20

// Builder collects arcs in any order. Repeated arcs add their weights, and the
// graph stores weights only if some arc ends up with another weight than 1.
//
// The zero Builder is ready to use. It is not safe for concurrent use: fill one
// for each goroutine and join them with Absorb.
type Builder struct {
	// Nodes is the least number of nodes; the graph has more if arcs or Names need them.
	Nodes int
	// Names, when set, names the nodes.
	Names *Names
	// KeepSelfLoops keeps the arcs from a node to itself, which are otherwise dropped.
	KeepSelfLoops bool
	// Unweighted gives every distinct arc the weight 1.
	Unweighted bool
	// Renumber, when set, turns each node u of the arcs added into Renumber[u].
	Renumber []uint32

	selfLoops int64
	full      []chunk
	open      chunk
}

// chunk is a run of arcs; weights is nil while all of them weigh 1.
type chunk struct {
	ends    [][2]uint32
	weights []float64
}

// Add adds an arc of weight 1.
func (b *Builder) Add(from, to uint32) { b.AddWeighted(from, to, 1) }

// AddWeighted adds an arc. A weight of 0 adds its nodes but no arc, and one that
// is negative or not finite makes Build fail.
func (b *Builder) AddWeighted(from, to uint32, weight float64) {
	if weight == 0 {
		b.Nodes = max(b.Nodes, int(max(from, to))+1)
		return
	}
	c := &b.open
	if len(c.ends) == cap(c.ends) {
		b.full = append(b.full, *c)
		*c = chunk{ends: mem.Make[[2]uint32](min(2*cap(c.ends)+64, chunkArcs))[:0]}
	}
	if weight != 1 && c.weights == nil {
		c.weights = slices.Repeat([]float64{1}, cap(c.ends))[:len(c.ends)]
	}
	c.ends = append(c.ends, [2]uint32{from, to})
	if c.weights != nil {
		c.weights = append(c.weights, weight)
	}
}

// Fork returns an empty Builder for another goroutine to fill, and for b to Absorb.
func (b *Builder) Fork() *Builder { return &Builder{} }

// SelfLoops returns how many of the arcs added the last Build dropped as self-loops.
func (b *Builder) SelfLoops() int64 { return b.selfLoops }

// Absorb moves the nodes and arcs of other into b.
func (b *Builder) Absorb(other *Builder) {
	b.Nodes = max(b.Nodes, other.Nodes)
	b.full = append(b.full, other.take()...)
}

func (b *Builder) take() []chunk {
	chunks := b.full
	chunks = append(chunks, b.open)
	b.full, b.open = nil, chunk{}
	return chunks
}

// Build returns the graph and leaves the Builder without arcs. The graph does
// not depend on the order of the arcs or on the number of threads.
func (b *Builder) Build(ctx context.Context, opts Options) (*Graph, error) {
	rows, err := b.sortByRow(ctx, b.take(), opts.Threads)
	if err != nil {
		return nil, err
	}
	if rows, err = mergeRepeats(ctx, rows, b.Unweighted, opts.Threads); err != nil {
		return nil, err
	}
	return New(ctx, rows, b.Names, opts)
}

// survey checks the weights, and finds the number of nodes and whether weights are needed.
func (b *Builder) survey(ctx context.Context, chunks []chunk, threads int) (nodes int64, weighted bool, err error) {
	needs := make([]int64, len(chunks))
	err = par.Try(ctx, threads, len(chunks), func(_, i int) error {
		need := int64(0)
		for j, e := range chunks[i].ends {
			if b.Renumber != nil {
				e = [2]uint32{b.Renumber[e[0]], b.Renumber[e[1]]}
				chunks[i].ends[j] = e
			}
			need = max(need, int64(max(e[0], e[1]))+1)
		}
		needs[i] = need
		for j, w := range chunks[i].weights {
			if e := chunks[i].ends[j]; !(w > 0 && w <= math.MaxFloat64) {
				return fmt.Errorf("the arc from %d to %d weighs %v; weights must be finite and not negative", e[0], e[1], w)
			}
		}
		return nil
	})
	nodes = max(slices.Max(needs), int64(b.Nodes))
	if b.Names != nil {
		nodes = max(nodes, int64(b.Names.Len()))
	}
	if err == nil && nodes > MaxNodes {
		err = errTooManyNodes(nodes)
	}
	weighted = !b.Unweighted && slices.ContainsFunc(chunks, func(c chunk) bool { return c.weights != nil })
	return nodes, weighted, err
}

// sortByRow groups the arcs by source. Rows are unsorted and may hold repeats.
func (b *Builder) sortByRow(ctx context.Context, chunks []chunk, threads int) (Adjacency, error) {
	nodes, weighted, err := b.survey(ctx, chunks, threads)
	if err != nil {
		return Adjacency{}, err
	}
	s := newScatter(int(nodes), len(chunks))
	err = par.Run(ctx, threads, len(chunks), func(_, p int) {
		for _, e := range chunks[p].ends {
			if e[0] != e[1] || b.KeepSelfLoops {
				s.cursors[p][e[0]>>s.shift]++
			}
		}
	})
	if err != nil {
		return Adjacency{}, err
	}
	s.reserve(weighted)
	b.selfLoops = -s.rows.Arcs()
	for _, c := range chunks {
		b.selfLoops += int64(len(c.ends))
	}
	err = par.Run(ctx, threads, len(chunks), func(_, p int) {
		c := chunks[p]
		chunks[p] = chunk{}
		for i, e := range c.ends {
			if e[0] != e[1] || b.KeepSelfLoops {
				if at := s.place(s.cursors[p], e[0], e[1]); weighted {
					s.rows.Weights[at] = Adjacency{Weights: c.weights}.Weight(int64(i))
				}
			}
		}
	})
	if err != nil {
		return Adjacency{}, err
	}
	return s.finish(ctx, threads)
}

// mergeRepeats sorts each row and joins its repeated arcs.
func mergeRepeats(ctx context.Context, rows Adjacency, unweighted bool, threads int) (Adjacency, error) {
	bounds := rows.Split()
	merged := Adjacency{Offsets: mem.Make[int64](len(rows.Offsets))}
	scratch := make([][]weightedArc, par.Workers(threads))
	err := par.Run(ctx, threads, len(bounds)-1, func(worker, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			scratch[worker] = sortRow(rows, u, scratch[worker][:0])
			for row, i := rows.Row(u), 0; i < len(row); i++ {
				if i == 0 || row[i] != row[i-1] {
					merged.Offsets[u]++
				}
			}
		}
	})
	if err != nil {
		return Adjacency{}, err
	}
	arcs := par.Prefix(threads, merged.Offsets)
	if arcs == rows.Arcs() {
		return dropUnitWeights(rows), nil
	}
	merged.Neighbors = mem.Make[uint32](int(arcs))
	if !unweighted {
		merged.Weights = mem.Make[float64](int(arcs))
	}
	err = par.Run(ctx, threads, len(bounds)-1, func(_, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			at := merged.Offsets[u] - 1
			for i := rows.Offsets[u]; i < rows.Offsets[u+1]; i++ {
				if i == rows.Offsets[u] || rows.Neighbors[i] != rows.Neighbors[i-1] {
					at++
					merged.Neighbors[at] = rows.Neighbors[i]
				}
				if !unweighted {
					merged.Weights[at] += rows.Weight(i)
				}
			}
		}
	})
	return dropUnitWeights(merged), err
}

type weightedArc struct {
	to     uint32
	weight float64
}

// sortRow orders a row by neighbour and then by weight, so that the sum of
// repeated weights does not depend on the order of the input.
func sortRow(rows Adjacency, u uint32, scratch []weightedArc) []weightedArc {
	row := rows.Row(u)
	if rows.Weights == nil {
		slices.Sort(row)
		return scratch
	}
	weights := rows.Weights[rows.Offsets[u]:rows.Offsets[u+1]]
	for i, v := range row {
		scratch = append(scratch, weightedArc{v, weights[i]})
	}
	slices.SortFunc(scratch, func(a, b weightedArc) int {
		return cmp.Or(cmp.Compare(a.to, b.to), cmp.Compare(a.weight, b.weight))
	})
	for i, arc := range scratch {
		row[i], weights[i] = arc.to, arc.weight
	}
	return scratch
}

func dropUnitWeights(a Adjacency) Adjacency {
	if !slices.ContainsFunc(a.Weights, func(w float64) bool { return w != 1 }) {
		a.Weights = nil
	}
	return a
}
