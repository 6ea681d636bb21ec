package sdp

import (
	"math"
	"sync/atomic"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/dense"
)

// solver is the state of the iteration. Between steps S and Y are positive
// definite, and the cones hold their factors.
type solver struct {
	*program
	termination
	restarts   restarts
	team       *dense.Team
	cones      []cone // beside blocks
	schur      *schur
	groups     []int        // see groupBlocks
	searches   []stepSearch // by worker
	iterations int

	x, dx          []float64 // by variable
	slack, dSlack  []float64 // slots of S and dS
	dual, dDual    []float64 // samples of Y and dY
	primalResidual []float64 // slots of x₁F₁ + … + xₘFₘ − F₀ − S
	dualResidual   []float64 // by variable: cᵢ − Fᵢ•Y
	rightSide      []float64 // by variable: of the Newton equations
	scratch        []float64 // by slot
}

func newSolver(g *program, team *dense.Team, tolerance float64) *solver {
	variables := func() []float64 { return make([]float64, len(g.cost)) }
	slots := func() []float64 { return make([]float64, len(g.constant)) }
	s := &solver{
		program: g, termination: newTermination(g, tolerance), team: team,
		groups: groupBlocks(g.blocks), searches: make([]stepSearch, team.Size()),
		x: variables(), dx: variables(), dualResidual: variables(), rightSide: variables(),
		slack: slots(), dSlack: slots(), dual: slots(), dDual: slots(), primalResidual: slots(), scratch: slots(),
	}
	for _, b := range g.blocks {
		if b.diagonal {
			s.cones = append(s.cones, newOrthant(b))
		} else {
			s.cones = append(s.cones, newSemidefinite(b))
		}
	}
	s.schur = newSchur(g, s.cones, team.Size())
	s.start(1)
	return s
}

// start makes x zero, and S and Y multiples of the identity that should dominate the
// solution. They are sized as by Toh, Todd and Tütüncü in "SDPT3", and S is then
// multiplied by slackFactor.
func (s *solver) start(slackFactor float64) {
	for _, v := range [][]float64{s.x, s.dx, s.slack, s.dSlack} {
		clear(v)
	}
	for k, b := range s.blocks {
		n := float64(b.size())
		slack := max(10, math.Sqrt(n), floats.Norm(b.of(s.constant), 2))
		dual := max(10, math.Sqrt(n))
		for _, p := range b.parts {
			cost := math.Abs(s.cost[p.variable])
			slack = max(slack, p.norm)
			dual = max(dual, n*(1+cost)/(1+p.norm), cost/s.norm[p.variable])
		}
		floats.AddConst(slackFactor*slack, b.of(s.slack)[:b.size()])
		s.cones[k].start(s.team, dual)
	}
	s.advance(0, 0)
}

// eachCone calls do for every cone: the large ones in turn with the whole team,
// then the small ones in parallel.
func (s *solver) eachCone(do func(t *dense.Team, c cone, b *block)) {
	const large = 128
	k, work := 0, 0
	for ; k < len(s.blocks) && s.blocks[k].size() >= large; k++ {
		do(s.team, s.cones[k], s.blocks[k])
	}
	for _, b := range s.blocks[k:] {
		if n := b.size(); !b.diagonal {
			work += n * n * (n + 8*sparseCost)
		}
	}
	s.team.For(work).Each(len(s.blocks)-k, func(t *dense.Team, i int) { do(t, s.cones[k+i], s.blocks[k+i]) })
}

// everyCone reports whether holds is true of all cones.
func (s *solver) everyCone(holds func(t *dense.Team, c cone, b *block) bool) bool {
	var count atomic.Int64
	s.eachCone(func(t *dense.Team, c cone, b *block) {
		if holds(t, c, b) {
			count.Add(1)
		}
	})
	return int(count.Load()) == len(s.cones)
}

func (s *solver) computeResiduals() {
	s.combine(s.primalResidual, s.x)
	floats.Sub(s.primalResidual, s.constant)
	floats.Sub(s.primalResidual, s.slack)
	s.innerProducts(s.dualResidual, s.dual)
	floats.SubTo(s.dualResidual, s.cost, s.dualResidual)
}

// factorize prepares the Newton equations, and reports whether it could.
func (s *solver) factorize() bool {
	s.eachCone(func(t *dense.Team, c cone, _ *block) { c.invert(t) })
	s.schur.proximal = s.proximalWeight()
	return s.schur.factorize(s.team)
}

// gapAfter returns S•Y after steps of the given lengths.
func (s *solver) gapAfter(primal, dual float64) (gap float64) {
	for k := range s.slack {
		gap += (s.slack[k] + primal*s.dSlack[k]) * (s.dual[k] + dual*s.dDual[k])
	}
	return gap
}

// advance takes the step, shortened where it would leave a cone, and reports
// whether it could.
func (s *solver) advance(primal, dual float64) bool {
	primal, ok := backtrack(primal, func(alpha float64) bool {
		floats.AddScaledTo(s.scratch, s.slack, alpha, s.dSlack)
		return s.everyCone(func(t *dense.Team, c cone, b *block) bool { return c.factorSlack(t, b.of(s.scratch)) })
	})
	if !ok {
		return false
	}
	dual, ok = backtrack(dual, func(alpha float64) bool {
		return s.everyCone(func(t *dense.Team, c cone, _ *block) bool { return c.factorDual(t, alpha) })
	})
	if !ok {
		return false
	}
	floats.AddScaled(s.x, primal, s.dx)
	copy(s.slack, s.scratch)
	s.eachCone(func(t *dense.Team, c cone, b *block) { c.advance(t, b.of(s.dual), dual) })
	return true
}

// backtrack shortens a step, by ever larger factors, until it stays inside the cones.
func backtrack(alpha float64, inside func(alpha float64) bool) (float64, bool) {
	for _, share := range [...]float64{1, 0.9, 0.7, 0.5, 0.25, 0.1, 0.01} {
		if inside(share * alpha) {
			return share * alpha, true
		}
	}
	return 0, false
}
