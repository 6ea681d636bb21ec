package conformance

import (
	"errors"
	"runtime/debug"
	"runtime/metrics"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/scc"
)

func forcedCollections() uint64 {
	sample := []metrics.Sample{{Name: "/gc/cycles/forced:gc-cycles"}}
	metrics.Read(sample)
	return sample[0].Value.Uint64()
}

// The command collects at three points: after dropping large arrays, before
// allocating them, and before refusing work. These calls reach all three.
func TestLibrariesForceNoCollection(t *testing.T) {
	const n, degree = 2_200_000, 4
	out := csr.Adjacency{Offsets: make([]int64, n+1), Neighbors: make([]uint32, n*degree)}
	for u := range out.Offsets {
		out.Offsets[u] = int64(u * degree)
	}
	for arc := range out.Neighbors {
		out.Neighbors[arc] = uint32(arc % n)
	}
	before := forcedCollections()
	g, err := csr.New(t.Context(), out, nil, csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	limit := debug.SetMemoryLimit(1 << 20)
	_, err = scc.Solve(t.Context(), scc.Problem{Graph: g}, scc.Options{})
	debug.SetMemoryLimit(limit)
	if !errors.Is(err, csr.ErrOutOfMemory) {
		t.Errorf("under a limit of 1 MiB: %v", err)
	}
	if forced := forcedCollections() - before; forced != 0 {
		t.Errorf("%d collections were forced", forced)
	}
}
