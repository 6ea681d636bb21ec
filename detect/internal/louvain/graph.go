package louvain

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// MaxDegree is the most edges that a node may have.
const MaxDegree = 12

// Graph is a weighted graph in which each node lists its heaviest edges. An edge
// need not be listed at both ends, and may be listed twice at one.
//
// A process holds its own nodes by their local numbers. Their edges lead to global numbers.
type Graph struct {
	// Nodes divides the nodes among the processes.
	Nodes *shard.Shard
	// Volume is each node's weight. Their mean should be near 1. A node of volume 0
	// is in no community, and no edge may lead to it.
	Volume []float32

	offsets []int64 // of the space for each node's edges
	degrees []uint8
	edges   []tally.Entry
}

// NewGraph returns a graph without edges, in which node u has space for capacity(u). It is not collective.
func NewGraph(nodes *shard.Shard, volume []float32, threads int, capacity func(u uint32) int) *Graph {
	g := &Graph{Nodes: nodes, Volume: volume, degrees: mem.Make[uint8](len(volume))}
	g.edges = mem.Make[tally.Entry](g.setOffsets(threads, capacity))
	return g
}

// setOffsets returns the space for the edges of all nodes.
func (g *Graph) setOffsets(threads int, capacity func(u uint32) int) int {
	g.offsets = mem.Make[int64](len(g.degrees) + 1)
	par.Blocks(threads, len(g.degrees), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			g.offsets[u] = int64(capacity(uint32(u)))
		}
	})
	return int(par.Prefix(threads, g.offsets))
}

// Append gives u more edges. Calls for different nodes may run concurrently.
func (g *Graph) Append(u uint32, edges []tally.Entry) {
	g.degrees[u] += uint8(copy(g.edges[g.offsets[u]+int64(g.degrees[u]):g.offsets[u+1]], edges))
}

// Edges returns the neighbours of u with their weights.
func (g *Graph) Edges(u uint32) []tally.Entry {
	return g.edges[g.offsets[u]:][:g.degrees[u]]
}

func (g *Graph) degree(u uint32) int { return int(g.degrees[u]) }

// Neighbors returns the request for the far ends of the edges. It is collective.
func (g *Graph) Neighbors(threads int) *shard.Request {
	return shard.Ask(g.Nodes, threads, g.Nodes.Own, func(w shard.Wanted, u uint32) {
		for _, edge := range g.edges[g.offsets[u]:g.offsets[u+1]] { // The mover also reads the unused space.
			w.Add(edge.Node)
		}
	})
}

// align hands a few nodes to other processes, so that each has whole chunks. It is collective.
func (g *Graph) align(threads int) error {
	from, to := g.Nodes, inWholeChunks(g.Nodes)
	if from.Alone() {
		return nil
	}
	capacities := mem.Make[uint8](from.Own)
	for u := range capacities {
		capacities[u] = uint8(g.offsets[u+1] - g.offsets[u])
	}
	capacities, _ = shard.Move(from, to, capacities)
	g.Volume, _ = shard.Move(from, to, g.Volume)
	g.degrees, _ = shard.Move(from, to, g.degrees)
	edges, err := shard.MoveLists(from, to, g.edges, func(u uint32) int64 { return g.offsets[u] })
	if err != nil {
		return err
	}
	g.Nodes, g.edges = to, edges
	g.setOffsets(threads, func(u uint32) int { return int(capacities[u]) })
	mem.Dropped(int64(len(mem.Bytes(edges))))
	return nil
}

// inWholeChunks returns an outline whose bounds are rounded up to the start of a chunk.
func inWholeChunks(s *shard.Shard) *shard.Shard {
	bounds := make([]uint32, len(s.Bounds))
	for q, bound := range s.Bounds {
		bounds[q] = uint32(min((int(bound)+chunkNodes-1)/chunkNodes*chunkNodes, s.Nodes))
	}
	return shard.Outline(s.Group, bounds)
}
