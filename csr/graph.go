package csr

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Graph is an immutable directed graph without repeated arcs.
type Graph struct {
	out, in      Adjacency
	names        *Names
	domainFinder DomainFinder
}

// ErrOutOfMemory is matched by every error of this module that says that some work
// would not fit in memory, whichever package returns it. Test with [errors.Is].
var ErrOutOfMemory = mem.ErrShortage

// Options are the settings shared by this package's long operations.
type Options struct {
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// New returns the graph whose outgoing arcs are out, and takes over its slices.
// With nil names the nodes are called 0, 1, 2 and so on.
func New(ctx context.Context, out Adjacency, names *Names, opts Options) (*Graph, error) {
	if len(out.Offsets) == 0 {
		out.Offsets = []int64{0}
	}
	names, err := namesFor(int64(out.Nodes()), names)
	if err != nil {
		return nil, err
	}
	if err := out.validate(ctx, 0, out.Nodes(), opts.Threads); err != nil {
		return nil, err
	}
	return assemble(ctx, out, names, opts)
}

// assemble is New for arguments that are known to be valid.
func assemble(ctx context.Context, out Adjacency, names *Names, opts Options) (*Graph, error) {
	in, err := transpose(ctx, out, opts)
	if err != nil {
		return nil, err
	}
	return &Graph{out: out, in: in, names: names}, nil
}

// Nodes returns the number of nodes.
func (g *Graph) Nodes() int { return g.out.Nodes() }

// Arcs returns the number of distinct arcs.
func (g *Graph) Arcs() int64 { return g.out.Arcs() }

// Weighted reports whether the graph stores weights.
func (g *Graph) Weighted() bool { return g.out.Weights != nil }

// Out returns the arcs by source: row u lists the nodes that u links to.
func (g *Graph) Out() Adjacency { return g.out }

// In returns the arcs by target: row v lists the nodes that link to v.
func (g *Graph) In() Adjacency { return g.in }

// Names returns the names of the nodes. It is never nil.
func (g *Graph) Names() *Names { return g.names }

// Reverse returns the graph with every arc turned round. It shares all storage.
func (g *Graph) Reverse() *Graph {
	return &Graph{out: g.in, in: g.out, names: g.names, domainFinder: g.domainFinder}
}
