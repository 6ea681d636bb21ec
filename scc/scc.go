package scc

import (
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/progress"
	"github.com/linkwinnow/linkwinnow/internal/reach"
)

// None is the component of a node that the problem leaves out.
const None = math.MaxUint32

// Method selects the algorithm of Solve.
type Method uint8

const (
	// Parallel finds the giant component by a search in each direction from a
	// well-connected node, and runs Tarjan's algorithm on the unconnected pieces
	// of what is left, side by side.
	Parallel Method = iota
	// Tarjan is one depth-first search on one thread.
	Tarjan
)

// String returns "parallel" or "tarjan".
func (m Method) String() string {
	switch m {
	case Parallel:
		return "parallel"
	case Tarjan:
		return "tarjan"
	}
	return fmt.Sprintf("Method(%d)", uint8(m))
}

// Problem is a graph, or the part of it that some nodes induce.
type Problem struct {
	Graph *csr.Graph
	// Within, when set, has one entry a node and leaves out those marked false.
	Within []bool
}

// Options are the settings of this package's functions.
type Options struct {
	Method Method
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how many nodes have been placed.
	Progress func(stage string, done, total int64)
}

// Result is a partition into strong components.
type Result struct {
	// Component holds the component of each node: a number below Count, or None.
	Component []uint32
	Count     int
}

// Sizes returns the number of nodes in each component.
func (r Result) Sizes() []uint32 {
	sizes := make([]uint32, r.Count)
	for _, c := range r.Component {
		if c != None {
			sizes[c]++
		}
	}
	return sizes
}

// Solve finds the strong components. Beside the graph it needs about 12 bytes a
// node, and up to 20 more for each node on the deepest path of the search.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if err := p.validate(); err != nil {
		return Result{}, err
	}
	n := p.Graph.Nodes()
	if err := mem.Check("finding components", 12*int64(n)); err != nil {
		return Result{}, err
	}
	s := &solver{ctx: ctx, threads: opts.Threads, graph: p.Graph, leader: mem.Make[uint32](n), index: mem.Make[uint32](n)}
	s.open = reach.Where(s.threads, n, func(u uint32) bool {
		if p.Within != nil && !p.Within[u] {
			s.place(u, None)
			return false
		}
		return true
	})
	s.meter = progress.Start(opts.Progress, "finding components", int64(s.open.Count()))

	var err error
	switch opts.Method {
	case Parallel:
		err = s.parallel()
	case Tarjan:
		err = s.serial()
	default:
		err = fmt.Errorf("%v is not a method", opts.Method)
	}
	if err != nil {
		return Result{}, err
	}
	return s.number(), nil
}

func (p Problem) validate() error {
	switch {
	case p.Graph == nil:
		return errors.New("the problem has no graph")
	case p.Within != nil && len(p.Within) != p.Graph.Nodes():
		return fmt.Errorf("the subset has %d entries for %d nodes", len(p.Within), p.Graph.Nodes())
	}
	return nil
}

// placed is the index of a node whose component is known. It exceeds every
// index of a search, so such a node never lowers a low link.
const placed = math.MaxUint32

// solver is the state of Solve.
type solver struct {
	ctx     context.Context
	threads int
	graph   *csr.Graph
	meter   *progress.Meter

	open   reach.Set // the nodes left for Tarjan's algorithm
	leader []uint32  // of a placed node: the smallest node of its component, or None
	index  []uint32  // 0 before a search meets the node, then its height on the stack, then placed
}

func (s *solver) place(u, leader uint32) { s.leader[u], s.index[u] = leader, placed }

// number turns the leaders into consecutive numbers.
func (s *solver) number() Result {
	n, before := len(s.leader), s.index
	par.Blocks(s.threads, n, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			before[u] = 0
			if s.leader[u] == uint32(u) {
				before[u] = 1
			}
		}
	})
	count := par.Prefix(s.threads, before)
	par.Blocks(s.threads, n, func(lo, hi int) {
		for u, leader := range s.leader[lo:hi] {
			if leader != None {
				s.leader[lo+u] = before[leader]
			}
		}
	})
	return Result{Component: s.leader, Count: int(count)}
}
