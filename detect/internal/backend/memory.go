package backend

import "github.com/linkwinnow/linkwinnow/internal/mem"

// What a scan takes beside its graph, in bytes.
const (
	// bytesPerNode is for PageRank and the search for leaky farms. The walks' scores, the profiles
	// and the result, which are held at the end, take nearly as much.
	bytesPerNode = 108
	// In between the methods hold less for a node, but make working copies of the arcs.
	workingBytesPerNode = 72
	bytesPerArc         = 3
	bytesPerWeight      = 8
	// bytesPerFeature is the most that is held for one feature of one node.
	bytesPerFeature = 4
	// searchBytesPerNode is about what the search for structures leaves to the collector.
	searchBytesPerNode = 100
	// cutBytesPerNode is about what a cut leaves to the collector.
	cutBytesPerNode = 40
)

// Memory returns the least that a scan takes beside its graph, in bytes. With more room it
// chooses faster solvers.
func Memory(nodes, arcs int64, weighted bool, features int) int64 {
	working := workingBytesPerNode*nodes + bytesPerArc*arcs
	if weighted {
		working += bytesPerWeight * arcs
	}
	return max(working, int64(bytesPerNode+bytesPerFeature*features)*nodes)
}

func (b solvers) checkMemory(features int) error {
	g := b.shard.Graph
	return mem.Check("the scan", Memory(int64(b.shard.Own), g.Arcs(), g.Weighted(), features))
}
