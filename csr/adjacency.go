package csr

import (
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// MaxNodes is the largest number of nodes in a graph. It leaves the two highest
// uint32 values free for algorithms to use as marks.
const MaxNodes = math.MaxUint32 - 1

// Adjacency is one direction of a graph. The neighbours of node u are
// Neighbors[Offsets[u]:Offsets[u+1]], strictly ascending. Weights is nil when
// every arc weighs 1; otherwise it runs beside Neighbors and is positive and
// finite. The slices of a Graph's Adjacency are shared and must not be changed.
type Adjacency struct {
	Offsets   []int64
	Neighbors []uint32
	Weights   []float64
}

// newAdjacency allocates rows for the caller to fill.
func newAdjacency(nodes int, arcs int64, weighted bool) Adjacency {
	a := Adjacency{Offsets: mem.Make[int64](nodes + 1), Neighbors: mem.Make[uint32](int(arcs))}
	if weighted {
		a.Weights = mem.Make[float64](int(arcs))
	}
	return a
}

// adjacencyBytes is the memory that newAdjacency takes.
func adjacencyBytes(nodes int, arcs int64, weighted bool) int64 {
	if weighted {
		return 8*int64(nodes) + 12*arcs
	}
	return 8*int64(nodes) + 4*arcs
}

// Nodes returns the number of nodes.
func (a Adjacency) Nodes() int { return max(len(a.Offsets)-1, 0) }

// Arcs returns the number of arcs.
func (a Adjacency) Arcs() int64 { return int64(len(a.Neighbors)) }

// Degree returns the number of neighbours of u.
func (a Adjacency) Degree(u uint32) int { return int(a.Offsets[u+1] - a.Offsets[u]) }

// Row returns the neighbours of u.
func (a Adjacency) Row(u uint32) []uint32 { return a.Neighbors[a.Offsets[u]:a.Offsets[u+1]] }

// rowWeights returns the weights beside Row(u), or nil if there are none.
func (a Adjacency) rowWeights(u uint32) []float64 {
	if a.Weights == nil {
		return nil
	}
	return a.Weights[a.Offsets[u]:a.Offsets[u+1]]
}

// Weight returns the weight of the arc at the given position in Neighbors.
func (a Adjacency) Weight(arc int64) float64 {
	if a.Weights == nil {
		return 1
	}
	return a.Weights[arc]
}

// Strength returns the total weight of the arcs in the row of u.
func (a Adjacency) Strength(u uint32) float64 {
	if a.Weights == nil {
		return float64(a.Degree(u))
	}
	return vec.PairwiseSum(a.rowWeights(u))
}

// Mul sets dst[u] to the sum of x over the neighbours of u, each times its
// arc's weight. The slices must not overlap. There is an entry of dst for each
// row, and one of x for each node of the graph.
func (a Adjacency) Mul(ctx context.Context, dst, x []float64, opts Options) error {
	if len(dst) != a.Nodes() || len(x) < a.Nodes() {
		return fmt.Errorf("the vectors have %d and %d entries for %d nodes", len(dst), len(x), a.Nodes())
	}
	bounds := par.Rows(a.Offsets)
	meter := option.StartMeter(opts.Progress, "multiplying", a.Arcs())
	return par.Try(ctx, opts.Threads, len(bounds)-1, func(_, task int) error {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			if row := a.Row(u); len(row) > 0 && int(row[len(row)-1]) >= len(x) {
				return fmt.Errorf("row %d has the neighbour %d, and the vector only %d entries", u, row[len(row)-1], len(x))
			}
			sum := 0.0
			if a.Weights == nil {
				for _, v := range a.Row(u) {
					sum += x[v]
				}
			} else {
				for i := a.Offsets[u]; i < a.Offsets[u+1]; i++ {
					sum += a.Weights[i] * x[a.Neighbors[i]]
				}
			}
			dst[u] = sum
		}
		meter.Add(a.Offsets[bounds[task+1]] - a.Offsets[bounds[task]])
		return nil
	})
}

// validate checks the invariants of Adjacency, for rows that belong to the
// nodes from first on in a graph of so many nodes.
func (a Adjacency) validate(ctx context.Context, first, nodes, threads int) error {
	n := a.Nodes()
	switch {
	case a.Offsets[0] != 0 || a.Offsets[n] != a.Arcs():
		return errors.New("the offsets must run from 0 to the number of arcs")
	case a.Weights != nil && len(a.Weights) != len(a.Neighbors):
		return fmt.Errorf("there are %d weights for %d arcs", len(a.Weights), len(a.Neighbors))
	}
	return par.Try(ctx, threads, (n+par.Block-1)/par.Block, func(_, task int) error {
		for u := task * par.Block; u < min(n, (task+1)*par.Block); u++ {
			if err := a.validateRow(uint32(u), nodes); err != nil {
				return fmt.Errorf("node %d has %w", first+u, err)
			}
		}
		return nil
	})
}

func (a Adjacency) validateRow(u uint32, nodes int) error {
	if lo, hi := a.Offsets[u], a.Offsets[u+1]; lo < 0 || lo > hi || hi > a.Arcs() {
		return errors.New("offsets that are out of order")
	}
	row := a.Row(u)
	if !ascends(row) {
		return errors.New("neighbours that are not strictly ascending")
	}
	if len(row) > 0 && int(row[len(row)-1]) >= nodes {
		return fmt.Errorf("neighbour %d in a graph of %d nodes", row[len(row)-1], nodes)
	}
	for _, w := range a.rowWeights(u) {
		if !validWeight(w) {
			return fmt.Errorf("an arc that weighs %v; weights must be positive and finite", w)
		}
	}
	return nil
}

// ascends reports whether row is strictly ascending.
func ascends(row []uint32) bool {
	for i := 1; i < len(row); i++ {
		if row[i] <= row[i-1] {
			return false
		}
	}
	return true
}

func validWeight(w float64) bool { return w > 0 && w <= math.MaxFloat64 }

func allOnes(weights []float64) bool {
	return !slices.ContainsFunc(weights, func(w float64) bool { return w != 1 })
}
