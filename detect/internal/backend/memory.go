package backend

import "github.com/linkwinnow/linkwinnow/internal/mem"

// What a scan takes beside its graph, in bytes.
const (
	// bytesPerNode is held to the end: the walks' scores, the profiles and the result.
	bytesPerNode = 112
	// bytesPerFeature is the most that is held for one feature of one node.
	bytesPerFeature = 4
	// searchBytesPerNode is about what the walks' scores and the search for structures take together.
	searchBytesPerNode = 180
	// cutBytesPerNode is about what a cut leaves to the collector.
	cutBytesPerNode = 40
)

// Memory returns the least that a scan of so many nodes and features takes beside its graph,
// in bytes. With more room it chooses faster solvers.
func Memory(nodes int64, features int) int64 {
	return int64(bytesPerNode+bytesPerFeature*features) * nodes
}

func (b solvers) checkMemory(features int) error {
	return mem.Check("the scan", Memory(int64(b.shard.Own), features))
}
