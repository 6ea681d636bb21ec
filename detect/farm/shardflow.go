package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// These are the exchanges of the search for groups. They are collective, and do nothing in a
// process that works alone.

// edgePieces is the number of pieces in which the edges travel, so that they are not held twice.
const edgePieces = 16

// shareNodes gives every node the flow and the volume that its owner found.
func (f *flow) shareNodes(volumes []float32) error {
	_ = shard.Complete(f.shard, f.nodes)
	if f.perWeight != nil {
		_ = shard.Complete(f.shard, f.perWeight)
	}
	return shard.Complete(f.shard, volumes)
}

// shareEdges returns a graph in which every node has the edges that its owner found.
func (f *flow) shareEdges(mine *louvain.Graph) (*louvain.Graph, error) {
	s := f.shard
	if s.Alone() {
		return mine, nil
	}
	degrees := mem.Make[uint8](s.Nodes)
	for u := s.First(); s.Owns(u); u++ {
		degrees[u] = uint8(len(mine.Edges(u)))
	}
	_ = shard.Complete(s, degrees)
	all := louvain.NewGraph(mine.Volume, f.threads, func(u uint32) int { return int(degrees[u]) })
	var sent []tally.Entry
	for piece := range uint64(edgePieces) {
		nodesOf := func(process int) (lo, hi uint32) {
			first, count := s.Bounds[process], uint64(s.Bounds[process+1]-s.Bounds[process])
			return first + uint32(count*piece/edgePieces), first + uint32(count*(piece+1)/edgePieces)
		}
		sent = sent[:0]
		for u, hi := nodesOf(s.Group.Index()); u < hi; u++ {
			sent = append(sent, mine.Edges(u)...)
		}
		edges, err := shard.Pool(s, sent)
		if err != nil {
			return nil, err
		}
		for process := range s.Group.Size() {
			for u, hi := nodesOf(process); u < hi; u++ {
				all.Append(u, edges[:degrees[u]])
				edges = edges[degrees[u]:]
			}
		}
	}
	return all, nil
}

// sumFlows adds up the flows that each process found out of its own nodes.
func (f *flow) sumFlows(flows [][]communityFlow) error {
	const pieceCommunities = 1 << 14 // A sum takes room for the values of every process.
	if f.shard.Alone() {
		return nil
	}
	var values []int64
	for _, level := range flows {
		for piece := range slices.Chunk(level, pieceCommunities) {
			values = values[:0]
			for c := range piece {
				values = append(values, piece[c].inside.Load(), piece[c].total.Load())
			}
			if err := group.Sum(f.shard.Group, values); err != nil {
				return err
			}
			for c := range piece {
				piece[c].inside.Store(values[2*c])
				piece[c].total.Store(values[2*c+1])
			}
		}
	}
	return nil
}

// takeSets deals sets of nodes to the processes, each to the owner of its head, which is a member. It returns
// those of the ascending nodes that come to this process, and rows for all nodes that hold the arcs out of those.
// On several processes it lets go of the graph.
func (f *flow) takeSets(nodes []uint32, headOf func(u uint32) uint32) (mine []uint32, out csr.Adjacency, err error) {
	s := f.shard
	if s.Alone() {
		return nodes, f.Graph.Out(), nil
	}
	if g := f.Graph; g != nil {
		f.Graph = nil
		mem.Dropped(2 * shard.ArcBytes(s.Out) * g.Arcs())
	}
	mine = slices.DeleteFunc(slices.Clone(nodes), func(u uint32) bool { return !s.Owns(headOf(u)) })
	out, err = shard.FetchRows(s, s.Out, mine)
	if err != nil {
		return nil, out, err
	}
	return mine, s.Expand(out, mine), nil
}

// takeMembers replaces the graph by the arcs out of the sets whose first nodes this process owns.
func (f *flow) takeMembers(ctx context.Context, sets louvain.Lists, labels []uint32) error {
	if f.shard.Alone() {
		return nil
	}
	nodes := par.Select(f.threads, len(labels), func(u uint32) bool { return labels[u] != louvain.None })
	_, out, err := f.takeSets(nodes, func(u uint32) uint32 { return sets.List(labels[u])[0] })
	if err == nil {
		f.Graph, err = csr.New(ctx, out, nil, csr.Options{Threads: f.threads})
	}
	return err
}

// shareLabels tells all processes the labels of the nodes that each has taken.
func (f *flow) shareLabels(mine, labels []uint32) error {
	if f.shard.Alone() {
		return nil
	}
	nodes, _ := shard.Pool(f.shard, mine)
	found, err := shard.Pool(f.shard, shard.Pick(labels, mine))
	if err != nil {
		return err
	}
	for i, u := range nodes {
		labels[u] = found[i]
	}
	return nil
}
