package gonumgraph

import (
	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/csr"
)

// Matrix returns a view of the adjacency matrix of g: element (u, v) is the weight
// of the arc from u to v, or 0 if there is none. It copies nothing.
//
// The view and its transpose are also a mat.NonZeroDoer, a mat.RowNonZeroDoer and a
// mat.ColNonZeroDoer. Like gonum's own matrices, they panic at an index that is out
// of range. Most of package mat reads all n² elements; for products with a large
// graph use [Operator].
func Matrix(g *csr.Graph) mat.Matrix { return adjacencyMatrix{g} }

type adjacencyMatrix struct{ g *csr.Graph }

func (m adjacencyMatrix) Dims() (rows, cols int) { return m.g.Nodes(), m.g.Nodes() }

func (m adjacencyMatrix) T() mat.Matrix { return adjacencyMatrix{m.g.Reverse()} }

func (m adjacencyMatrix) At(i, j int) float64 {
	return weightOf(m.g.Out(), m.node(i, mat.ErrRowAccess), m.node(j, mat.ErrColAccess))
}

func (m adjacencyMatrix) DoNonZero(do func(i, j int, v float64)) {
	for i := range m.g.Nodes() {
		m.DoRowNonZero(i, do)
	}
}

func (m adjacencyMatrix) DoRowNonZero(i int, do func(i, j int, v float64)) {
	out, u := m.g.Out(), m.node(i, mat.ErrRowAccess)
	for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
		do(i, int(out.Neighbors[arc]), out.Weight(arc))
	}
}

func (m adjacencyMatrix) DoColNonZero(j int, do func(i, j int, v float64)) {
	in, v := m.g.In(), m.node(j, mat.ErrColAccess)
	for arc := in.Offsets[v]; arc < in.Offsets[v+1]; arc++ {
		do(int(in.Neighbors[arc]), j, in.Weight(arc))
	}
}

// node returns the node of a row or column, and panics if there is none.
func (m adjacencyMatrix) node(index int, outOfRange mat.Error) uint32 {
	if index < 0 || index >= m.g.Nodes() {
		panic(outOfRange)
	}
	return uint32(index)
}
