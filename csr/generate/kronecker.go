package generate

import (
	"context"
	"fmt"
	"io"
	"math/rand/v2"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// MaxScale is the largest Scale of a Kronecker graph.
	MaxScale = 31
	// drawArcs is the number of arcs drawn from one random stream.
	drawArcs = 1 << 16
)

// The Graph500 probabilities of the four quadrants are 0.57, 0.19, 0.19 and 0.05.
// These are their running sums, out of 2^16.
const (
	quadrantA = 57 << 16 / 100
	quadrantB = 76 << 16 / 100
	quadrantC = 95 << 16 / 100
)

// Kronecker is the Graph500 graph, directed, with skewed degrees. Its ids are
// shuffled, so it has no locality.
type Kronecker struct {
	// Scale is the base-2 logarithm of the number of nodes, from 0 to MaxScale.
	Scale int
	// EdgeFactor is the number of arcs drawn for each node; Graph500 uses 16. The
	// repeats and self-loops among them are dropped.
	EdgeFactor int
	// Seed seeds the random choices.
	Seed uint64
	// Memory and TempDir are those of the csr.Builder that sorts the arcs. Without
	// Memory, even Write holds all arcs. The shuffle takes 4 more bytes a node.
	Memory  int64
	TempDir string
}

// Build implements [Generator].
func (k Kronecker) Build(ctx context.Context, opts csr.Options) (*csr.Graph, error) {
	b, err := k.draw(ctx, opts)
	if err != nil {
		return nil, err
	}
	return b.Build(ctx, opts)
}

// Write implements [Generator].
func (k Kronecker) Write(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error) {
	b, err := k.draw(ctx, csr.Options{Threads: opts.Threads, Progress: opts.Progress})
	if err != nil {
		return 0, 0, err
	}
	return b.Write(ctx, w, opts)
}

// draw returns a builder that holds the arcs.
func (k Kronecker) draw(ctx context.Context, opts csr.Options) (*csr.Builder, error) {
	if k.Scale < 0 || k.Scale > MaxScale || k.EdgeFactor < 0 || k.EdgeFactor > 1<<MaxScale {
		return nil, fmt.Errorf("there is no Kronecker graph of scale %d and edge factor %d", k.Scale, k.EdgeFactor)
	}
	if err := mem.Check("shuffling the nodes", 4<<k.Scale); err != nil {
		return nil, err
	}
	ids, err := shuffled(ctx, 1<<k.Scale, k.Seed)
	if err != nil {
		return nil, err
	}
	b := &csr.Builder{Nodes: len(ids), Unweighted: true, Memory: k.Memory, TempDir: k.TempDir}
	draws := k.EdgeFactor << k.Scale
	meter := option.StartMeter(opts.Progress, "drawing arcs", int64(draws))
	return b, par.Try(ctx, opts.Threads, (draws+drawArcs-1)/drawArcs, func(_, task int) error {
		source := rand.NewPCG(k.Seed, scramble(uint64(task)))
		ends := make([][2]uint32, min(drawArcs, draws-task*drawArcs))
		for i := range ends {
			ends[i] = k.descend(source)
		}
		for i, e := range ends {
			ends[i] = [2]uint32{ids[e[0]], ids[e[1]]}
		}
		meter.Add(int64(len(ends)))
		return b.AddAll(ends, nil)
	})
}

// descend picks a cell of the adjacency matrix by choosing one quadrant after another.
func (k Kronecker) descend(source *rand.PCG) [2]uint32 {
	var from, to uint32
	var random uint64
	for level := range k.Scale {
		random >>= 16
		if level%4 == 0 {
			random = source.Uint64()
		}
		// Without a branch: pastA is 1 if draw >= quadrantA, and otherwise 0.
		draw := uint32(uint16(random))
		pastA := (quadrantA - 1 - draw) >> 31
		pastB := (quadrantB - 1 - draw) >> 31
		pastC := (quadrantC - 1 - draw) >> 31
		from = from<<1 | pastB               // 1 in the lower quadrants, C and D
		to = to<<1 | (pastA ^ pastB ^ pastC) // 1 in the right quadrants, B and D
	}
	return [2]uint32{from, to}
}

// shuffled returns a random permutation of the numbers below n.
func shuffled(ctx context.Context, n int, seed uint64) ([]uint32, error) {
	rng := rand.New(rand.NewPCG(seed, 0))
	ids := mem.Make[uint32](n)
	for i := range ids {
		if i%par.Block == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		j := rng.IntN(i + 1)
		ids[i], ids[j] = ids[j], uint32(i)
	}
	return ids, nil
}
