package krylov

import (
	"context"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/internal/linalg/tridiag"
)

// TrustRegionProblem is to minimise ½xᵀAx + Gradientᵀx over ‖x‖₂ ≤ Radius.
// A is symmetric, and may be indefinite.
type TrustRegionProblem struct {
	A        Operator
	Gradient []float64
	Radius   float64
}

// TrustRegionResult is the outcome of SolveTrustRegion. X is a global minimiser
// if (A + λI)X = −Gradient, A + λI is positive semidefinite, and λ is 0 or X lies
// on the boundary.
type TrustRegionResult struct {
	X      []float64
	Status Status
	// Objective is the value at X, and Multiplier is λ.
	Objective, Multiplier float64
	// LowerBound is the dual bound on the minimum, lowered to allow for the
	// residuals. Products cannot prove that no eigenvalue lies below −λ; for a result
	// that has Converged, the chance that one was missed is about 1 in 10,000.
	LowerBound float64
	// Residual is ‖(A + λI)X + Gradient‖₂. The tolerance for it is relative to
	// ‖Gradient‖₂ + ‖A‖·Radius.
	Residual float64
	// Products counts the calls of the operator.
	Products int
}

const (
	// missChance is about how often a random vector is so nearly orthogonal to an
	// eigenvector that the probe overlooks it.
	missChance = 1e-4
	// hardMargin is the distance from −λ to the smallest eigenvalue, relative to
	// the norm of A, within which the length of X is set along the eigenvector.
	hardMargin = 1e-5
)

// SolveTrustRegion finds a global minimiser. It holds 6 vectors.
//
// It solves the problem in a growing Krylov space of the gradient, as Gould,
// Lucidi, Roma and Toint do in "Solving the Trust-Region Subproblem using the
// Lanczos Method". That space misses the eigenvectors to which the gradient is
// orthogonal, so a second run from a random start probes for an eigenvalue below
// −λ. If there is one, which is called the hard case, X reaches the boundary
// along its eigenvector.
func SolveTrustRegion(ctx context.Context, p TrustRegionProblem, opts LanczosOptions) (TrustRegionResult, error) {
	l, err := newLanczos(p.A, len(p.Gradient), opts)
	if err != nil {
		return TrustRegionResult{}, err
	}
	gradientNorm := l.norm(p.Gradient)
	if !(gradientNorm <= math.MaxFloat64 && p.Radius > 0 && p.Radius <= math.MaxFloat64) {
		return TrustRegionResult{}, fmt.Errorf("the gradient has length %v and the radius is %v; both must be finite, and the radius positive", gradientNorm, p.Radius)
	}
	projected := projection{gradientNorm: gradientNorm, radius: p.Radius}
	solved := true
	if gradientNorm > 0 {
		_, solved, err = l.run(ctx, p.Gradient, func(t tridiag.Matrix) bool {
			projected.minimize(t)
			return projectedResidual(t, projected.x) <= toleranceShare*l.tolerance*(gradientNorm+t.Norm()*p.Radius)
		})
		if err != nil {
			return TrustRegionResult{}, err
		}
	}
	lowest, eigenvector, probed, err := l.probe(ctx, projected.multiplier)
	if err != nil {
		return TrustRegionResult{}, err
	}
	if -lowest.value > projected.multiplier {
		projected.solveAt(-lowest.value)
		projected.multiplier = -lowest.value
	}

	r := TrustRegionResult{Multiplier: projected.multiplier}
	r.X, err = l.assemble(ctx, p.Gradient, projected.x)
	if err != nil {
		return TrustRegionResult{}, err
	}
	if r.Multiplier > 0 || l.norm(r.X) > p.Radius {
		l.moveToBoundary(r.X, eigenvector, p.Radius)
	}
	if err := l.evaluate(ctx, p, &r); err != nil {
		return TrustRegionResult{}, err
	}
	if eigenvector != nil { // A + λI may fall short of semidefinite by this much
		r.LowerBound -= 2 * p.Radius * p.Radius * max(0, lowest.residual-lowest.value-r.Multiplier)
	}
	r.Status = lanczosStatus(solved && probed, r.Residual <= l.tolerance*(gradientNorm+max(lowest.norm, projected.norm)*p.Radius))
	return r, nil
}

// projection is the problem within a Krylov space, where the gradient is gradientNorm·e₁.
type projection struct {
	gradientNorm, radius float64
	t                    tridiag.Matrix
	norm, multiplier     float64
	x                    []float64
}

// minimize finds by bisection the least multiplier that gives an x inside the region.
func (p *projection) minimize(t tridiag.Matrix) {
	p.t = t
	p.norm = t.Norm()
	if p.solveAt(0) {
		return
	}
	low, high := 0.0, 2*(p.norm+p.gradientNorm/p.radius)
	p.solveAt(high)
	for range 64 {
		if middle := (low + high) / 2; p.solveAt(middle) {
			high = middle
		} else {
			low = middle
		}
	}
}

// solveAt adopts a multiplier if it makes the problem convex and puts the
// minimiser inside the region.
func (p *projection) solveAt(multiplier float64) bool {
	x, ok := solveFirst(p.t, multiplier, -p.gradientNorm)
	ok = ok && floats.Norm(x, 2) <= p.radius
	if ok {
		p.x, p.multiplier = x, multiplier
	}
	return ok
}

// solveFirst solves (T + shift·I)x = first·e₁, if that matrix is positive definite.
func solveFirst(t tridiag.Matrix, shift, first float64) (x []float64, ok bool) {
	if len(t.Diag) == 0 {
		return nil, true
	}
	x = make([]float64, len(t.Diag))
	x[0] = first
	return x, t.Solve(shift, x)
}

// probe looks for an eigenvalue near or below −multiplier. The eigenvector is nil
// if there is none.
//
// While T + λI is definite, the residual of (A + λI)y = start keeps all of the
// start's component along such an eigenvector. Once the residual is far shorter
// than a random component should be, there is none (van Dorsselaer, Hochstenbach
// and van der Vorst, "Computing Probabilistic Bounds for Extreme Eigenvalues of
// Symmetric Matrices with the Lanczos Method").
func (l *lanczos) probe(ctx context.Context, multiplier float64) (lowest ritz, eigenvector []float64, finished bool, err error) {
	n := len(l.current)
	start := randomVector(n, l.threads)
	distant := func() bool { return lowest.value+multiplier > hardMargin*lowest.norm }
	_, finished, err = l.run(ctx, start, func(t tridiag.Matrix) bool {
		lowest = ritzOf(t)
		if !distant() {
			return lowest.within(l.tolerance)
		}
		y, ok := solveFirst(t, multiplier, 1)
		return ok && projectedResidual(t, y) <= missChance/math.Sqrt(float64(n))
	})
	if err == nil && !distant() {
		eigenvector, err = l.eigenvector(ctx, start, lowest)
	}
	return lowest, eigenvector, finished, err
}

// moveToBoundary gives x the length radius: by the shortest move along the unit
// vector v if there is one, and otherwise by scaling.
func (l *lanczos) moveToBoundary(x, v []float64, radius float64) {
	length := l.norm(x)
	if v != nil {
		// The move τ is the root of smaller size of τ² + 2·along·τ = room.
		along := l.dot(x, v)
		room := (radius - length) * (radius + length)
		if root := math.Sqrt(along*along + room); root > 0 {
			l.addScaled(x, room/(along+math.Copysign(root, along)), v)
			return
		}
	}
	l.scale(x, radius/length, x)
}

// evaluate fills in what follows from X and the multiplier. Over the region the
// objective is at least its Lagrangian, which is convex with slope Residual at X.
func (l *lanczos) evaluate(ctx context.Context, p TrustRegionProblem, r *TrustRegionResult) error {
	w, err := l.apply(ctx, r.X)
	if err != nil {
		return err
	}
	r.Objective = l.dot(w, r.X)/2 + l.dot(p.Gradient, r.X)
	l.addScaled(w, r.Multiplier, r.X)
	l.addScaled(w, 1, p.Gradient)
	r.Residual = l.norm(w)
	r.Products = l.products
	r.LowerBound = r.Objective - r.Multiplier/2*max(0, p.Radius*p.Radius-l.dot(r.X, r.X)) - 2*p.Radius*r.Residual
	return nil
}
