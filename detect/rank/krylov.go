package rank

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// byKrylov solves walks on the same arcs, one after another.
func (s settings) byKrylov(ctx context.Context, walks []*task) (err error) {
	g := walks[0].graph
	vectors := markov.Vectors + s.Vectors() + len(walks)
	if err := mem.Check("the walk", 8*int64(vectors)*int64(g.Nodes())); err != nil {
		return err
	}
	balance := markov.New(g.In(), g.Out().Strength, s.Threads).Balance(s.Damping)
	for _, w := range walks {
		w.Solved, err = walk.Whole(g, s.Threads).Solve(ctx, s.Settings,
			walk.Walk{Balance: balance, Seeds: w.seeds(), Start: w.Start, Observe: w.observe})
		if err != nil {
			return err
		}
	}
	return nil
}
