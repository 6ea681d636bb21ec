package nodeset

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// Rows are the arcs of a graph in one direction. A csr.Adjacency converts to them.
type Rows struct {
	Offsets   []int64
	Neighbors []uint32
	Weights   []float64
}

// Nodes returns the number of rows.
func (r Rows) Nodes() int { return max(len(r.Offsets)-1, 0) }

// Arcs returns the number of arcs.
func (r Rows) Arcs() int64 { return int64(len(r.Neighbors)) }

// Degree returns the number of neighbours of u.
func (r Rows) Degree(u uint32) int { return int(r.Offsets[u+1] - r.Offsets[u]) }

// Row returns the neighbours of u.
func (r Rows) Row(u uint32) []uint32 { return r.Neighbors[r.Offsets[u]:r.Offsets[u+1]] }

// Weight returns the weight of the arc at a position in Neighbors.
func (r Rows) Weight(arc int64) float64 {
	if r.Weights == nil {
		return 1
	}
	return r.Weights[arc]
}

// Strength returns the total weight of the row of u.
func (r Rows) Strength(u uint32) float64 {
	if r.Weights == nil {
		return float64(r.Degree(u))
	}
	return vec.PairwiseSum(r.Weights[r.Offsets[u]:r.Offsets[u+1]])
}
