package removal

import (
	"context"
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/sdp"
)

// spins is a quadratic in the variables yᵢ = ±1, with one more, the last, that says
// which sign means kept. Its value is constant + scale·yᵀWy. W has a zero diagonal,
// and the entries are those of F₀ = −W in a program for package sdp.
type spins struct {
	order           int
	constant, scale float64
	entries         []sdp.Entry
}

func (q *quadratic) spins() spins {
	n := q.nodes()
	s := spins{order: n + 1}
	var constant vec.Total
	for i, linear := range q.linear {
		var field vec.Total
		field.Add(linear / 4)
		constant.Add(linear / 2)
		for _, l := range q.row(i) {
			field.Add(l.value / 8)
			constant.Add(l.value / 8)
			if int(l.node) > i {
				s.entries = append(s.entries, sdp.Entry{Row: i, Col: int(l.node), Value: -l.value / 8})
			}
		}
		s.entries = append(s.entries, sdp.Entry{Row: i, Col: n, Value: -field.Value()})
	}
	// A power of two scales without rounding.
	_, exponent := math.Frexp(q.size / float64(8*n))
	s.constant = constant.Value()
	s.scale = math.Ldexp(1, exponent)
	for i := range s.entries {
		s.entries[i].Value /= s.scale
	}
	return s
}

// bound returns a proved lower bound on the value, or −∞. If W + diag(x) is
// semidefinite, then yᵀWy ≥ −Σx. A Cholesky factorisation that succeeds in floating
// point shows that, up to a small multiple of the trace (Rump, "Verification of
// Positive Definiteness").
func (s spins) bound(team *dense.Team, x []float64) float64 {
	n := float64(s.order)
	margin := 2 * (n + 4) * 0x1p-52 * vec.AbsSum(x)
	matrix := dense.New(s.order)
	for _, e := range s.entries {
		matrix.Row(e.Row)[e.Col] = -e.Value
	}
	for i, v := range x {
		matrix.Row(i)[i] = v + margin
	}
	if !team.Cholesky(matrix) {
		return math.Inf(-1)
	}
	return s.constant - s.scale*(total(x)+3*n*margin)
}

// hyperplanes is the number of random roundings of a relaxation.
const hyperplanes = 64

// relax solves the relaxation in which each yᵢ is a unit vector, which is the
// paper's (15) with diag(S) = s. It rounds the solution to improve keep (Goemans
// and Williamson), and returns what is then left of keep's gap.
func (s *searcher) relax(ctx context.Context, keep []bool, gap float64, threads int) (float64, error) {
	w := s.spins()
	p := sdp.Problem{Blocks: []sdp.Block{{Size: w.order}}, Cost: make([]float64, w.order), Entries: w.entries}
	for i := range w.order {
		p.Cost[i] = 1
		p.Entries = append(p.Entries, sdp.Entry{Matrix: i + 1, Row: i, Col: i, Value: 1})
	}
	r, err := sdp.Solve(ctx, p, sdp.Options{Threads: threads})
	if err != nil {
		return 0, err
	}
	team := dense.NewTeam(ctx, threads)
	bound := max(s.value(keep)-gap, w.bound(team, r.X))
	s.round(ctx, team, r.Dual[0], keep)
	return max(s.value(keep)-bound, 0), ctx.Err()
}

// round cuts the vectors that have the given Gram matrix by random hyperplanes.
func (s *searcher) round(ctx context.Context, team *dense.Team, gram mat.Symmetric, keep []bool) {
	n := len(keep)
	u := dense.New(n + 1)
	for i := range n + 1 {
		for j := i; j <= n; j++ {
			u.Row(i)[j] = gram.At(i, j)
		}
		u.Row(i)[i] += 1e-9
	}
	if !team.Cholesky(u) {
		return
	}
	rng := rand.New(rand.NewPCG(2, uint64(n)))
	side := make([]float64, n+1)
	s.trial = resize(s.trial, n)
	for range hyperplanes {
		clear(side)
		for i := range side {
			vec.AddScaled(side[i:], rng.NormFloat64(), u.Row(i)[i:])
		}
		for i := range s.trial {
			s.trial[i] = side[i]*side[n] > 0
		}
		s.adoptTrial(ctx, keep)
	}
}
