package rank

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/hyperball"
	"github.com/linkwinnow/linkwinnow/detect/internal/minhash"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// HarmonicOptions.Registers is a multiple of RegisterStep, up to MaxRegisters.
const (
	RegisterStep = minhash.Registers
	MaxRegisters = 4096
)

// HarmonicProblem is a graph whose harmonic centralities are wanted. Every arc has the
// length 1, whatever its weight.
type HarmonicProblem struct {
	Graph *csr.Graph
}

// HarmonicOptions are the settings of Harmonic. The zero value works. The relative error is
// about 1/√(Registers·Passes).
type HarmonicOptions struct {
	// Registers is the size of each node's sketch, a multiple of 32; 0 means 64.
	// Each takes 4 bytes a node.
	Registers int
	// Passes is how many independent estimates are averaged; 0 means 3. They take time, and no memory.
	Passes int
	// Seed chooses the hashes of the nodes' names.
	Seed uint64
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// HarmonicResult is the outcome of Harmonic.
type HarmonicResult struct {
	// Scores estimates, for each node, the sum of 1/d over the other nodes that reach it, where d
	// is the length of the shortest path.
	Scores []float64
	// RelativeError bounds the standard deviation of a score over all seeds, as a share of the true
	// score. Nodes that are reached from the same nodes have similar errors, so their order is more
	// certain than this suggests.
	RelativeError float64
	// Rounds is the longest distance that added to a score.
	Rounds int
}

// Harmonic estimates every node's harmonic centrality by HyperBall (Boldi and Vigna, "In-Core
// Computation of Geometric Centralities with HyperBall"). The nodes at distance 1 are counted exactly, and
// those further away by sketches. The scores depend neither on the threads nor on the order of the nodes.
func Harmonic(ctx context.Context, p HarmonicProblem, opts HarmonicOptions) (HarmonicResult, error) {
	switch {
	case p.Graph == nil:
		return HarmonicResult{}, option.ErrNoGraph
	case opts.Registers < 0 || opts.Registers > MaxRegisters || opts.Registers%RegisterStep != 0:
		return HarmonicResult{}, fmt.Errorf("there are %d registers; they must be a multiple of %d, up to %d", opts.Registers, RegisterStep, MaxRegisters)
	case opts.Passes < 0:
		return HarmonicResult{}, fmt.Errorf("there are %d passes; give 1 or more, or 0 for the default", opts.Passes)
	}
	if err := mem.Check("harmonic centrality", HarmonicMemory(int64(p.Graph.Nodes()), opts)); err != nil {
		return HarmonicResult{}, err
	}
	s := opts.settings()
	scores, rounds, err := hyperball.Solve(ctx, p.Graph, s)
	if err != nil {
		return HarmonicResult{}, err
	}
	// An estimate from r registers has the relative variance 1/(r − 2) at most.
	variance := 1 / float64(s.Width*RegisterStep-2) / float64(s.Passes)
	return HarmonicResult{Scores: scores, RelativeError: math.Sqrt(variance), Rounds: rounds}, nil
}

// HarmonicMemory returns the bytes, beyond the graph, that [Harmonic] needs for so many nodes.
func HarmonicMemory(nodes int64, opts HarmonicOptions) int64 {
	return hyperball.Memory(nodes, opts.settings().Width)
}

func (o HarmonicOptions) settings() hyperball.Settings {
	return hyperball.Settings{
		Width: cmp.Or(o.Registers, option.DefaultHarmonicRegisters) / RegisterStep, Passes: cmp.Or(o.Passes, option.DefaultHarmonicPasses),
		Seed: o.Seed, Threads: o.Threads, Progress: o.Progress,
	}
}
