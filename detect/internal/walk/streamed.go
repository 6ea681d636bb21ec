package walk

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/slab"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// seedBytes is the most that a walk on a layout takes for each node at which it restarts.
// A walk with uniform restarts takes none.
const seedBytes = 16

// Stream prepares for the walks of [Plan] on the arcs that a reader gives. It may take spare bytes
// beyond the least that a walk InFile needs. If the layout then fits, the walks run on it as they
// would in memory. Otherwise it keeps as many arcs as fit, and leaves the rest in their .csrz file.
// Resumable reserves room for a Start, which a checkpoint may give the walks later.
func Stream(ctx context.Context, arcs *csr.BlockReader, walks []Walk, spare int64, resumable bool) (*Series, error) {
	names, w := storedNames{arcs.File}, walks[0]
	r, _, err := newSeries(w.Settings, Work{Place: InFile, Nodes: int64(names.Len()), Walks: 1, Kept: len(walks)})
	if err != nil {
		return nil, err
	}
	switch layout, err := arrangeFile(ctx, arcs, walks, spare, resumable); {
	case err == nil:
		r.Graph, r.layout = NewGraph(names, layout.Dangles, w.Threads), layout
		return r, nil
	case !errors.Is(err, slab.ErrNoRoom):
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

// arrangeFile returns the layout for the walks of Stream, or slab.ErrNoRoom if it does not
// fit or their solver uses none.
func arrangeFile(ctx context.Context, arcs *csr.BlockReader, walks []Walk, spare int64, resumable bool) (*gaussseidel.Layout, error) {
	w, nodes := walks[0], int64(arcs.File.Nodes())
	if spare <= 0 || !w.approaches(Work{Walks: 1})[0].layout {
		return nil, slab.ErrNoRoom
	}
	reserved := 8 * int64(len(walks)) * nodes // the scores
	if resumable || w.Start != nil || len(walks) > 1 {
		reserved += 8 * nodes // a first guess, and later the spam mass
	}
	var seeds int
	for _, w := range walks {
		if w.Seeds.Kind != Anywhere || w.Seeds.Teleport != nil {
			seeds = max(seeds, par.Count(w.Threads, int(nodes), func(u uint32) bool { return w.Seeds.weight(int(u)) > 0 }))
		}
	}
	reserved += seedBytes * int64(seeds)
	if w.Solver == IDR {
		reserved += 8 * int64(w.Vectors()) * nodes
	}
	least := w.Memory(Work{Place: InFile, Nodes: nodes, Walks: 1, Kept: len(walks)})
	room := least + min(spare, math.MaxInt64-least)
	defer mem.Dropped(room)
	return gaussseidel.NewFileLayout(ctx, arcs, gaussseidel.FileOptions{
		Backward: w.Backward(), Damping: w.Damping, Room: room, Reserved: reserved, Threads: w.Threads, Progress: w.Progress,
		CheckStrength: func(u uint32, strength float64) error {
			return markov.CheckStrength(storedNames{arcs.File}, u, strength)
		},
	})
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
