package shard

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// Split returns this process's shard of a graph that each process has whole, for tests.
// The processes own about equal numbers of nodes.
func Split(g *group.Group, whole *csr.Graph) (*Shard, error) {
	bounds := make([]uint32, g.Size()+1)
	for q := range bounds {
		bounds[q] = uint32(q * whole.Nodes() / g.Size())
	}
	lo, hi := bounds[g.Index()], bounds[g.Index()+1]
	all := whole.Out()
	start, end := all.Offsets[lo], all.Offsets[hi]
	out := csr.Adjacency{Neighbors: slices.Clone(all.Neighbors[start:end])}
	if all.Weights != nil {
		out.Weights = slices.Clone(all.Weights[start:end])
	}
	for _, offset := range all.Offsets[lo : hi+1] {
		out.Offsets = append(out.Offsets, offset-start)
	}
	var names []string
	for u := lo; u < hi; u++ {
		names = append(names, whole.Names().Name(u))
	}
	s, err := New(context.Background(), g, bounds, out, false, csr.Options{})
	if err == nil {
		s.Names = csr.TextNames(names)
	}
	return s, err
}
