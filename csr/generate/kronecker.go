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

// The Graph500 chances of the four quadrants are 0.57, 0.19, 0.19 and 0.05.
// These are their running sums, out of 2^16.
const (
	quadrantA = 57 << 16 / 100
	quadrantB = 76 << 16 / 100
	quadrantC = 95 << 16 / 100
)

// Kronecker is the Graph500 graph, directed: 2^Scale nodes with skewed degrees
// and shuffled ids, so without locality. It draws EdgeFactor arcs a node, and
// drops the repeats and self-loops among them.
type Kronecker struct {
	Scale, EdgeFactor int
	Seed              uint64
	// Memory and TempDir are those of the csr.Builder that sorts the arcs.
	Memory  int64
	TempDir string
}

// Write implements Graph.
func (k Kronecker) Write(ctx context.Context, w io.Writer, opts csr.WriteOptions) (nodes int, arcs int64, err error) {
	b := &csr.Builder{Nodes: 1 << k.Scale, Unweighted: true, Memory: k.Memory, TempDir: k.TempDir}
	if err := k.Draw(ctx, opts, func(ends [][2]uint32) error { return b.AddAll(ends, nil) }); err != nil {
		return 0, 0, err
	}
	return b.Write(ctx, w, opts)
}

// Draw passes the arcs as drawn to concurrent calls of emit, which may keep them.
func (k Kronecker) Draw(ctx context.Context, opts csr.WriteOptions, emit func(ends [][2]uint32) error) error {
	if k.Scale < 0 || k.Scale > MaxScale || k.EdgeFactor < 0 || k.EdgeFactor > 1<<MaxScale {
		return fmt.Errorf("there is no Kronecker graph of scale %d and edge factor %d", k.Scale, k.EdgeFactor)
	}
	if err := mem.Check("shuffling the nodes", 4<<k.Scale); err != nil {
		return err
	}
	ids, err := shuffled(ctx, 1<<k.Scale, k.Seed)
	if err != nil {
		return err
	}
	draws := k.EdgeFactor << k.Scale
	meter := option.StartMeter(opts.Progress, "drawing arcs", int64(draws))
	return par.Try(ctx, opts.Threads, (draws+drawArcs-1)/drawArcs, func(_, task int) error {
		source := rand.NewPCG(k.Seed, scramble(uint64(task)))
		ends := make([][2]uint32, min(drawArcs, draws-task*drawArcs))
		for i := range ends {
			ends[i] = k.descend(source)
		}
		for i, e := range ends {
			ends[i] = [2]uint32{ids[e[0]], ids[e[1]]}
		}
		meter.Add(int64(len(ends)))
		return emit(ends)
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
		// Each is 1 if the draw is past that quadrant, without a branch to mispredict.
		draw := uint32(uint16(random))
		pastA, pastB, pastC := (quadrantA-1-draw)>>31, (quadrantB-1-draw)>>31, (quadrantC-1-draw)>>31
		from, to = from<<1|pastB, to<<1|(pastA^pastB^pastC)
	}
	return [2]uint32{from, to}
}

func shuffled(ctx context.Context, n int, seed uint64) ([]uint32, error) {
	rng, ids := rand.New(rand.NewPCG(seed, 0)), mem.Make[uint32](n)
	for i := range ids {
		if i%par.Block == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		j := rng.IntN(i + 1)
		ids[i], ids[j] = ids[j], uint32(i)
	}
	return ids, nil
}
