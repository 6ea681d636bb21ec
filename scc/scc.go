package scc

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// None is the component of a node that the problem leaves out.
const None = math.MaxUint32

// Method selects the algorithm of Solve.
type Method uint8

const (
	// Parallel finds the giant component by a search in each direction from a
	// well-connected node, and then runs Tarjan's algorithm from many nodes at once.
	Parallel Method = iota
	// Tarjan is one depth-first search on one thread.
	Tarjan
)

// String returns "parallel" or "tarjan".
func (m Method) String() string { return option.EnumName(m, "parallel", "tarjan") }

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
	// Progress, when set, is told how many nodes have their component.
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

// Solve finds the strong components. Beside the graph it needs about 9 bytes a
// node, and 16 more for each node on the deepest path of the search.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	if err := cmp.Or(p.validate(), option.CheckEnum(opts.Method, Tarjan, "a method")); err != nil {
		return Result{}, err
	}
	n := p.Graph.Nodes()
	if err := mem.Check("finding components", 9*int64(n)); err != nil {
		return Result{}, err
	}
	included := nodeset.All(n)
	if p.Within != nil {
		included = nodeset.Where(opts.Threads, p.Within, true)
	}
	s := &solver{
		ctx: ctx, threads: opts.Threads, graph: p.Graph,
		open: slices.Clone(included), toLeader: mem.Make[uint32](n),
	}
	s.meter = option.StartMeter(opts.Progress, "finding components", int64(s.open.Count()))

	var err error
	switch opts.Method {
	case Parallel:
		err = s.parallel()
	case Tarjan:
		err = s.searchOpen(1)
	default:
		err = fmt.Errorf("%v is not a method", opts.Method)
	}
	if err != nil {
		return Result{}, err
	}
	return s.number(included), nil
}

func (p Problem) validate() error {
	switch {
	case p.Graph == nil:
		return option.ErrNoGraph
	case p.Within != nil && len(p.Within) != p.Graph.Nodes():
		return fmt.Errorf("the subset has %d entries for %d nodes", len(p.Within), p.Graph.Nodes())
	}
	return nil
}

// solver is the state of Solve.
type solver struct {
	ctx     context.Context
	threads int
	graph   *csr.Graph
	meter   *option.Meter

	open nodeset.Set // the nodes that had no component when the present stage began
	// The leader of a component is its smallest node. toLeader holds each node's
	// number less its leader's, so the initial 0 is right for a node that is alone.
	toLeader []uint32
	index    []uint32 // the state of each node in the depth-first searches
}

// number gives each component the rank of its leader among the leaders. The result
// takes over the storage of toLeader.
func (s *solver) number(included nodeset.Set) Result {
	leaders := nodeset.New(len(s.toLeader))
	par.Each(s.threads, included.Tasks(), func(_, task int) {
		for u := range included.Part(task) {
			// Without a branch: if toLeader[u] == 0 { leaders.Add(u) }.
			leaders[u/64] |= (uint64(s.toLeader[u]) - 1) >> 63 << (u % 64)
		}
	})
	before := make([]uint32, len(leaders)) // the leaders in earlier words
	for w, word := range leaders {
		before[w] = uint32(bits.OnesCount64(word))
	}
	count := par.Prefix(s.threads, before)

	component := s.toLeader
	par.Blocks(s.threads, len(component), func(lo, hi int) {
		next := uint32(lo) // the first node that has no number yet
		for u := range included.InWords(lo/64, (hi+63)/64) {
			if next < u {
				fill(component[next:u], None)
			}
			leader := u - s.toLeader[u]
			earlierInWord := leaders[leader/64] & (1<<(leader%64) - 1)
			component[u] = before[leader/64] + uint32(bits.OnesCount64(earlierInWord))
			next = u + 1
		}
		fill(component[next:hi], None)
	})
	return Result{Component: component, Count: int(count)}
}

// fill sets all entries of s to one value.
func fill(s []uint32, value uint32) {
	if len(s) > 0 {
		s[0] = value
	}
	for done := 1; done < len(s); done *= 2 {
		copy(s[done:], s[:done])
	}
}
