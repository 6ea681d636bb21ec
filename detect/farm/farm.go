package farm

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/scc"
)

// Method selects how Solve finds the farms. None ever reports a false one.
type Method uint8

const (
	// Auto discards the nodes that reach a dangling node, by a parallel search,
	// and finds the strong components of the few that remain.
	Auto Method = iota
	// Tarjan finds the strong components of the whole graph by Tarjan's
	// algorithm (section 5.1 of the paper).
	Tarjan
	// Eigenvector computes a steady state of the walk without restarts, and looks
	// for farms where that is large, in its support (section 5.2). It is much
	// slower, needs more memory, and may miss farms if it does not converge.
	//
	// It runs IDR(s) to a residual. From 2^22 nodes and arcs it first runs parallel
	// Gauss-Seidel sweeps, and stops if the support settles, unless Tolerance,
	// Shadow or Unpreconditioned is set.
	Eigenvector
)

// String returns "auto", "tarjan" or "eigenvector".
func (m Method) String() string { return option.EnumName(m, "auto", "tarjan", "eigenvector") }

// Problem is the graph to search.
type Problem struct {
	Graph *csr.Graph
}

// Options are the settings of Solve. The zero value works.
type Options struct {
	Method Method
	// SkipStationary leaves out the stationary distributions.
	SkipStationary bool

	// Tolerance is the relative residual that the Eigenvector method must reach;
	// 0 means 1e-12, or on a large graph a settled support.
	Tolerance float64
	// MaxIterations limits its products and rounds of sweeps; 0 means 1000.
	MaxIterations int
	// Shadow is the s of its IDR(s), at most 64; 0 means 4.
	Shadow int
	// Unpreconditioned keeps it to plain IDR(s), as in the paper. Otherwise it
	// turns to an incomplete factorisation after 40 products.
	Unpreconditioned bool

	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

func (o Options) validate() error {
	return cmp.Or(option.CheckEnum(o.Method, Eigenvector, "a method"), option.CheckStopping(o.Tolerance, o.MaxIterations), option.CheckShadow(o.Shadow))
}

// Farm is one irreducible closed subset.
type Farm struct {
	// Nodes lists the members in ascending order.
	Nodes []uint32
	// Period is the greatest common divisor of the lengths of its cycles.
	Period int
	// InLinks counts the arcs that enter it from outside.
	InLinks int64
	// Stationary runs beside Nodes: the share of its time that a walker inside
	// the farm, never restarting, spends at each member.
	Stationary []float64
	// Residual is the L1 distance that one step of that walk moves Stationary.
	Residual float64
}

// Mass returns the sum of the members' scores, such as the PageRank that the farm
// holds. There is one score for each node of the graph.
func (f Farm) Mass(scores []float64) float64 {
	sum := 0.0
	for _, u := range f.Nodes {
		sum += scores[u]
	}
	return sum
}

// Result is the outcome of Solve.
type Result struct {
	// Farms are in the order of their smallest nodes.
	Farms []Farm
	// Irreducible reports that the whole graph is one closed component, which is
	// not counted as a farm.
	Irreducible bool
	// Status is Converged unless the Eigenvector method fell short, when farms
	// may be missing, or some Farm.Residual is above 1e-12.
	Status krylov.Status
	// Iterations and Residual describe the solve of the Eigenvector method.
	Iterations int
	Residual   float64
	// Support counts the nodes at which its steady state is large. Settled reports
	// that it stopped because their number had settled, whatever the Residual.
	Support int
	Settled bool
}

// Membership returns, for each node of a graph with the given number of them, the
// index of its farm or -1.
func (r Result) Membership(nodes int) []int32 {
	member := slices.Repeat([]int32{-1}, nodes)
	for i, f := range r.Farms {
		for _, u := range f.Nodes {
			member[u] = int32(i)
		}
	}
	return member
}

// Demote multiplies the restart weight of every farm member by factor, which is
// the remedy of the paper's section 7. There is one weight for each node.
func (r Result) Demote(weights []float64, factor float64) {
	for _, f := range r.Farms {
		for _, u := range f.Nodes {
			weights[u] *= factor
		}
	}
}

// Vector is a sparse eigenvector of the Google matrix whose eigenvalue is the
// damping factor p, whatever p and the restart distribution are.
type Vector struct {
	// Values runs beside Nodes, which is not sorted. Other entries are zero.
	Nodes  []uint32
	Values []float64
	// Residual is the L1 norm of A x − p x for the Google matrix A, divided by p.
	Residual float64
}

// Eigenvectors yields a complete set of second eigenvectors, one fewer than there
// are farms: each is the stationary distribution of a farm less that of the next.
// It yields none if the distributions were skipped.
func (r Result) Eigenvectors() iter.Seq2[int, Vector] {
	return func(yield func(int, Vector) bool) {
		for i := 0; i+1 < len(r.Farms) && r.Farms[i].Stationary != nil; i++ {
			a, b := r.Farms[i], r.Farms[i+1]
			x := Vector{slices.Concat(a.Nodes, b.Nodes), slices.Concat(a.Stationary, b.Stationary), a.Residual + b.Residual}
			vec.Scale(x.Values[len(a.Nodes):], -1, b.Stationary)
			if !yield(i, x) {
				return
			}
		}
	}
}

// Solve finds the farms of a graph.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	g := p.Graph
	if g == nil {
		return Result{}, option.ErrNoGraph
	}
	if err := cmp.Or(opts.validate(), mem.Check("finding farms", Memory(int64(g.Nodes()), g.Arcs(), g.Weighted(), opts)), markov.CheckWeights(ctx, g, opts.Threads)); err != nil {
		return Result{}, err
	}
	res, part, components, err := findFarms(ctx, g, opts)
	if err != nil {
		return Result{}, err
	}
	if len(res.Farms) == 1 && len(res.Farms[0].Nodes) == g.Nodes() {
		res.Farms, res.Irreducible = nil, true
	}
	if err := setPeriods(ctx, part.graph, components, res.Farms, opts.Threads); err != nil {
		return Result{}, err
	}
	if !opts.SkipStationary {
		status, err := solveStationary(ctx, part.graph, res.Farms, components.Component, opts)
		if err != nil {
			return Result{}, err
		}
		res.Status = min(res.Status, status)
	}
	err = par.Run(ctx, opts.Threads, len(res.Farms), func(_, i int) {
		f := &res.Farms[i]
		part.restore(f.Nodes)
		f.InLinks = linksInto(g, f.Nodes)
	})
	if err != nil {
		return Result{}, err
	}
	return res, nil
}

// findFarms lists the members by the chosen method. It returns the part of g that it searched
// and the components that it found there. The members have their numbers in that part.
func findFarms(ctx context.Context, g *csr.Graph, opts Options) (res Result, part closedPart, components scc.Result, err error) {
	part = closedPart{graph: g}
	switch opts.Method {
	case Eigenvector:
		res, components, err = byEigenvector(ctx, g, opts)
		return res, part, components, err
	case Auto:
		part, err = trappedPart(ctx, g, opts)
		if err != nil {
			return Result{}, closedPart{}, scc.Result{}, err
		}
	}
	farms, components, err := farmsAmong(ctx, part.graph, part.candidates, opts)
	return Result{Farms: farms, Status: krylov.Converged}, part, components, err
}
