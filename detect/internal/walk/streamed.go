package walk

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Stream prepares for the walks of [Plan] on the arcs that a reader gives, which stay in their
// .csrz file but for what fits in spare bytes. It takes one pass over the file.
func Stream(ctx context.Context, arcs *csr.BlockReader, walks []Walk, spare int64) (*Series, error) {
	names, w := storedNames{arcs.File}, walks[0]
	r, _, err := newSeries(w.Settings, Work{Place: InFile, Nodes: int64(names.Len()), Walks: 1, Kept: len(walks)})
	if err != nil {
		return nil, err
	}
	chain, strengths, err := markov.NewStreamed(ctx, arcs, w.Backward(), spare, w.Threads)
	if err != nil {
		return nil, err
	}
	defer mem.Dropped(8 * int64(names.Len()))
	r.Graph = NewGraph(names, func(u uint32) bool { return strengths[u] == 0 }, w.Threads)
	r.balance = chain.Balance(w.Damping)
	if r.Solver == Auto {
		r.relaxed = chain
	}
	return r, markov.CheckStrengths(ctx, names, func(u uint32) float64 { return strengths[u] }, w.Threads)
}

// storedNames reads a name from the file when an error needs it.
type storedNames struct{ file *csr.File }

func (n storedNames) Len() int { return n.file.Nodes() }

func (n storedNames) Name(u uint32) string {
	names, err := n.file.Names(context.Background(), u, u+1, csr.Options{Threads: 1})
	if err != nil {
		return fmt.Sprintf("number %d", u)
	}
	return names.Name(0)
}
