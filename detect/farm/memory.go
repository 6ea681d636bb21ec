package farm

import (
	"cmp"

	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// The memory that a search needs for each node.
const (
	componentBytes = 16  // for closed farms, by their strong components
	groupBytes     = 100 // for leaky farms
)

// Memory returns the bytes, beyond the graph, that [Solve] needs to start on a graph of this
// size. The stationary distributions and a preconditioner take more, depending on the graph.
func Memory(nodes, arcs int64, weighted bool, opts Options) int64 {
	switch {
	case opts.Method != Eigenvector:
		return componentBytes * nodes
	case opts.sweeps(nodes, arcs):
		return gaussseidel.Bytes(nodes, arcs, weighted, 1) + 8*(1+markov.Vectors)*nodes
	}
	return opts.idrBytes(nodes)
}

// GroupsMemory is [Memory] for [FindGroups].
func GroupsMemory(nodes, _ int64, _ bool) int64 { return groupBytes * nodes }

// ShardMemory returns about the most bytes that [SearchShard] holds in a process, apart from the sets
// that are dealt to it and the rows that it fetches.
func ShardMemory(s *shard.Shard) int64 {
	const ownBytes, ghostBytes, anyNodeBytes = 170, 40, 1
	return ownBytes*int64(s.Own) + ghostBytes*int64(len(s.Ghosts)) + anyNodeBytes*int64(s.Nodes)
}

// idrBytes returns the memory of the eigenvector method by IDR(s), without a preconditioner.
func (o Options) idrBytes(nodes int64) int64 {
	return 8 * nodes * int64(9+3*cmp.Or(o.Shadow, option.DefaultFarmShadow))
}
