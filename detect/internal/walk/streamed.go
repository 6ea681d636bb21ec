package walk

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Streamed is a graph whose arcs stay in a .csrz file, in the direction of a walk.
type Streamed struct {
	Graph
	chain *markov.Streamed
}

// Stream prepares for walks with the settings and direction of w, on the arcs that a
// reader gives. It takes one pass over the file.
func Stream(ctx context.Context, arcs *csr.BlockReader, w Walk) (Streamed, error) {
	f := arcs.File
	if err := mem.Check("the walk", 8*int64(markov.Vectors+w.streamedVectors())*int64(f.Nodes())); err != nil {
		return Streamed{}, err
	}
	chain, strengths, err := markov.NewStreamed(ctx, arcs, w.Backward(), w.Threads)
	if err != nil {
		return Streamed{}, err
	}
	defer mem.Dropped(8 * int64(f.Nodes()))
	names := storedNames{f}
	err = markov.CheckStrengths(ctx, names, func(u uint32) float64 { return strengths[u] }, w.Threads)
	return Streamed{NewGraph(names, func(u uint32) bool { return strengths[u] == 0 }, w.Threads), chain}, err
}

// streamedVectors returns the most vectors that Streamed.Solve holds.
func (s Settings) streamedVectors() int {
	if s.relaxes() {
		return 3 + (markov.BusyBytes+7)/8
	}
	return s.Vectors()
}

// relaxes reports whether a streamed walk is solved by Gauss-Seidel.
func (s Settings) relaxes() bool { return s.Solver == Auto && s.Damping >= minLayoutDamping }

// Solve finds the scores of a walk.
func (g Streamed) Solve(ctx context.Context, w Walk) (Solved, error) {
	var relax relaxer
	if w.relaxes() {
		relax = g.chain.Relax
	}
	return g.solve(ctx, g.chain.Balance(w.Damping), relax, w)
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
