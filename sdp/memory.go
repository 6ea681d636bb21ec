package sdp

import (
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Generous sizes of the sparse structures, in bytes.
const (
	bytesPerRow   = 200
	bytesPerEntry = 200
)

// prepare returns the program of a valid problem, unless solving it would exhaust
// the memory. It checks twice, since the second estimate needs the program.
func prepare(p Problem, order []int32, workers int) (*program, error) {
	bytes := matrixBytes(len(p.Cost)) + bytesPerEntry*float64(len(p.Entries))
	largest := 0
	for _, b := range p.Blocks {
		bytes += bytesPerRow * float64(b.Size)
		if !b.Diagonal {
			bytes += 2 * matrixBytes(b.Size) // in the Result
		}
		largest = max(largest, b.Size)
	}
	check := func() error {
		work := fmt.Sprintf("a semidefinite program with %d variables and a block of size %d", len(p.Cost), largest)
		return mem.Check(work, int64(min(bytes, 1<<62)))
	}
	if err := check(); err != nil {
		return nil, err
	}
	g := newProgram(p, order)
	workspace, users := 0.0, 0
	for _, b := range g.blocks {
		if b.diagonal {
			continue
		}
		bytes += coneMatrices * matrixBytes(b.size())
		for _, p := range b.parts {
			if sparseCost*len(p.rows) > b.size() || b.wholeIsCheaper(&p) {
				workspace = max(workspace, workspaceMatrices*matrixBytes(b.size()))
				users++
			}
		}
	}
	bytes += float64(min(workers, users)) * workspace
	return g, check()
}

func matrixBytes(n int) float64 { return 8 * float64(n) * float64(n) }
