package removal

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/krylov"
	"github.com/linkwinnow/linkwinnow/sdp"
)

// mintTolerance is the accuracy asked of both solvers.
const mintTolerance = 1e-9

// relaxation is the minimiser over the ball around the cube of decisions.
type relaxation struct {
	removal []float64 // the paper's s: 1 − k, not clipped
	bound   float64   // on the loss, less that of removing every node
	status  krylov.Status
}

func (m *model) mint(ctx context.Context, solver Solver) (Result, error) {
	solve := m.relaxByLanczos
	if solver == SDP {
		solve = m.relaxBySDP
	}
	relaxed, err := solve(ctx)
	if err != nil {
		return Result{}, err
	}
	origin, err := m.evaluate(ctx, par.Filled(m.threads, m.nodes, true))
	if err != nil {
		return Result{}, err
	}
	r, err := m.removeAbove(ctx, relaxed.removal, math.Nextafter(0.5, 0))
	r.LowerBound = origin.Loss + relaxed.bound
	r.Status = relaxed.status
	if err != nil || r.LowerBound <= 0 {
		return r, err
	}
	// No loss is negative, so only a positive bound rests on the solver's accuracy.
	// Exact's is proved, and nearly always larger.
	proof, err := m.minimize(ctx, 0, thorough)
	r.LowerBound = min(r.LowerBound, proof.LowerBound)
	return r, err
}

// relaxBySDP solves the paper's (15), moved to the centre of the cube: Y stands for
// yyᵀ, its last element is 1, and the trace of the rest is at most n.
func (m *model) relaxBySDP(ctx context.Context) (relaxation, error) {
	n := m.nodes
	if err := mem.Check("MINT by the interior-point solver (unlike Lanczos)", int64(min(80*float64(n)*float64(n), 1<<62))); err != nil {
		return relaxation{}, err
	}
	var q quadratic
	states := make([]state, n)
	nodes := m.openNodes(states)
	q.load(ctx, m, states, 0, nodes, nodes)
	w := q.spins()
	p := sdp.Problem{
		Blocks:  []sdp.Block{{Size: n + 1}, {Size: 1, Diagonal: true}},
		Cost:    []float64{1, 1},
		Entries: append(w.entries, sdp.Entry{Matrix: 1, Row: n, Col: n, Value: 1}, sdp.Entry{Matrix: 2, Block: 1, Value: 1}),
	}
	for i := range n {
		p.Entries = append(p.Entries, sdp.Entry{Matrix: 2, Row: i, Col: i, Value: 1 / float64(n)})
	}
	r, err := sdp.Solve(ctx, p, sdp.Options{Tolerance: mintTolerance, Threads: m.threads, Progress: m.progress})
	if err != nil {
		return relaxation{}, err
	}
	relaxed := relaxation{removal: make([]float64, n), bound: w.constant - w.scale*r.Objective, status: krylov.Converged}
	if r.Status != sdp.Solved && r.Status != sdp.AlmostSolved {
		relaxed.status = krylov.Stalled
	}
	for i := range n {
		relaxed.removal[i] = (1 - r.Dual[0].At(i, n)) / 2
	}
	return relaxed, nil
}

// relaxByLanczos solves the paper's (9) for x = k − ½.
func (m *model) relaxByLanczos(ctx context.Context) (relaxation, error) {
	gradient := mem.Make[float64](m.nodes)
	centre := make([]float64, m.tasks())
	err := m.eachOpen(ctx, make([]state, m.nodes), 0, func(task int, u uint32, l *local) {
		coupled := 0.0
		for _, c := range l.couplings {
			coupled += c.value()
		}
		gradient[u] = l.linear + coupled/2
		centre[task] += l.linear/2 + coupled/8
	})
	if err != nil {
		return relaxation{}, err
	}
	r, err := krylov.SolveTrustRegion(ctx,
		krylov.TrustRegionProblem{A: m.hessian(), Gradient: gradient, Radius: math.Sqrt(float64(m.nodes)) / 2},
		krylov.LanczosOptions{Tolerance: mintTolerance, Threads: m.threads, Progress: m.progress})
	if err != nil {
		return relaxation{}, err
	}
	par.Blocks(m.threads, m.nodes, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			r.X[u] = 0.5 - r.X[u]
		}
	})
	return relaxation{removal: r.X, bound: total(centre) + r.LowerBound, status: r.Status}, nil
}

// hessian returns the matrix of the couplings. Without covariances an arc u→v
// adds w·tail[u]·head[v], so a product needs no number for each arc.
func (m *model) hessian() krylov.Operator {
	if m.out.covariances != nil || m.hasSelfLoops() {
		return m.applyCouplings
	}
	factors := func(u uint32) (tail, head float64) { return m.alpha[2]*m.p[u] - m.lost*(1-m.p[u]), 1 - m.p[u] }
	tails := mem.Make[float64](m.nodes)
	heads := mem.Make[float64](m.nodes)
	return func(ctx context.Context, dst, x []float64) error {
		par.Blocks(m.threads, m.nodes, func(lo, hi int) {
			for u := lo; u < hi; u++ {
				tail, head := factors(uint32(u))
				tails[u] = tail * x[u]
				heads[u] = head * x[u]
			}
		})
		return par.Run(ctx, m.threads, m.tasks(), func(_, task int) {
			for u := m.bounds[task]; u < m.bounds[task+1]; u++ {
				tail, head := factors(u)
				dst[u] = tail*m.out.gather(u, heads) + head*m.in.gather(u, tails)
			}
		})
	}
}

func (m *model) hasSelfLoops() bool {
	return par.Count(m.threads, m.nodes, func(u uint32) bool { return slices.Contains(m.out.Row(u), u) }) > 0
}

// applyCouplings is the product with the Hessian for any model.
func (m *model) applyCouplings(ctx context.Context, dst, x []float64) error {
	return m.eachOpen(ctx, make([]state, m.nodes), 0, func(_ int, u uint32, l *local) {
		sum := 0.0
		for _, c := range l.couplings {
			sum += c.value() * x[c.node]
		}
		dst[u] = sum
	})
}

// gather returns the sum of x over the neighbours of u, each times its arc's weight.
func (s *side) gather(u uint32, x []float64) (sum float64) {
	if s.Weights == nil {
		for _, v := range s.Row(u) {
			sum += x[v]
		}
		return sum
	}
	weights := s.Weights[s.Offsets[u]:]
	for i, v := range s.Row(u) {
		sum += weights[i] * x[v]
	}
	return sum
}
