package csr

import (
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// mergeRepeats sorts the rows, which belong to the nodes from first on, and
// joins their repeated arcs.
func mergeRepeats(ctx context.Context, rows Adjacency, first uint32, unweighted bool, threads int, meter *option.Meter) (Adjacency, error) {
	bounds := par.Rows(rows.Offsets)
	tasks := len(bounds) - 1
	starts := make([]int64, tasks) // of each task's distinct arcs: first their count
	sorters := make([]sorter[float64], par.Workers(threads))
	err := par.Run(ctx, threads, tasks, func(worker, task int) {
		distinct := int64(0)
		for u := bounds[task]; u < bounds[task+1]; u++ {
			distinct += int64(sortRow(rows.Row(u), rows.rowWeights(u), &sorters[worker]))
		}
		starts[task] = distinct
		meter.Add(rows.Offsets[bounds[task+1]] - rows.Offsets[bounds[task]])
	})
	arcs := par.Prefix(threads, starts)
	if err != nil || arcs == rows.Arcs() {
		return rows, err
	}
	if err := mem.Check("merging repeated arcs", adjacencyBytes(rows.Nodes(), arcs, !unweighted)); err != nil {
		return Adjacency{}, err
	}
	merged := newAdjacency(rows.Nodes(), arcs, !unweighted)
	err = par.Try(ctx, threads, tasks, func(_, task int) error {
		at := starts[task]
		for u := bounds[task]; u < bounds[task+1]; u++ {
			merged.Offsets[u] = at
			row, weights := rows.Row(u), rows.rowWeights(u)
			for i := 0; i < len(row); at++ {
				// The repeats of row[i] are row[i:j].
				j := i + 1
				for j < len(row) && row[j] == row[i] {
					j++
				}
				merged.Neighbors[at] = row[i]
				if !unweighted {
					merged.Weights[at] = sumWeights(weights, i, j)
					if !validWeight(merged.Weights[at]) {
						return fmt.Errorf("the repeats of the arc from %d to %d weigh more than a float64 holds; scale the weights down", first+u, row[i])
					}
				}
				i = j
			}
		}
		return nil
	})
	merged.Offsets[rows.Nodes()] = arcs
	if allOnes(merged.Weights) {
		merged.Weights = nil
	}
	return merged, err
}

// sortRow sorts a row and its weights, if any, and counts the distinct neighbours.
func sortRow(row []uint32, weights []float64, s *sorter[float64]) (distinct int) {
	if ascends(row) {
		return len(row)
	}
	s.sort(row, weights)
	distinct = len(row)
	for i := 1; i < len(row); i++ {
		if row[i] == row[i-1] {
			distinct--
		}
	}
	return distinct
}

// sumWeights adds weights[lo:hi] from the smallest up, so that the sum does not
// depend on the order of the input. Nil weights are all 1.
func sumWeights(weights []float64, lo, hi int) (sum float64) {
	if weights == nil {
		return float64(hi - lo)
	}
	if hi-lo > 2 {
		slices.Sort(weights[lo:hi])
	}
	for _, w := range weights[lo:hi] {
		sum += w
	}
	return sum
}
