package shard

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

// arcsAt returns the weight of each arc in a node's row, by the global number of its other end.
func arcsAt(rows csr.Adjacency, u uint32, global func(uint32) uint32) map[uint32]float64 {
	weights := map[uint32]float64{}
	for arc := rows.Offsets[u]; arc < rows.Offsets[u+1]; arc++ {
		weights[global(rows.Neighbors[arc])] = rows.Weight(arc)
	}
	return weights
}

func checkShard(s *Shard, whole *csr.Graph) error {
	same := func(u uint32) uint32 { return u }
	for u := range uint32(s.Own) {
		if !maps.Equal(arcsAt(s.In, u, s.Global), arcsAt(whole.In(), s.Global(u), same)) ||
			!maps.Equal(arcsAt(s.Out, u, s.Global), arcsAt(whole.Out(), s.Global(u), same)) {
			return fmt.Errorf("node %d has other arcs than in the whole graph", s.Global(u))
		}
	}
	pairs := make([]uint32, 2*s.Len())
	var own []uint32
	for u := range uint32(s.Own) {
		pairs[2*u], pairs[2*u+1] = s.Global(u), uint32(s.Group.Index())
		own = append(own, s.Global(u))
	}
	if err := Share(s, pairs, 2); err != nil {
		return err
	}
	for u := range uint32(s.Len()) {
		global, owner := pairs[2*u], int(pairs[2*u+1])
		if local, found := s.Local(global); !found || local != u || s.Global(u) != global || s.Owner(global) != owner {
			return fmt.Errorf("local node %d got the values of node %d from process %d", u, global, owner)
		}
	}
	all, err := Pool(s, own)
	if len(all) != whole.Nodes() || !slices.IsSorted(all) || s.Arcs != whole.Arcs() {
		return errors.Join(err, fmt.Errorf("the shards have the nodes %v and %d arcs", all, s.Arcs))
	}
	return err
}

func TestShardsHoldTheWholeGraph(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		whole := testgraph.Small(t)
		errs := mpitest.Simulate(rapid.IntRange(1, 5).Draw(t, "processes"), func(pipe mpitest.Pipe) error {
			g := group.New(pipe)
			s, err := Split(g, whole)
			if err == nil {
				err = checkShard(s, whole)
			}
			return g.Finish(err)
		})
		if err := errors.Join(errs...); err != nil {
			t.Fatal(err)
		}
	})
}
