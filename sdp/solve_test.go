package sdp_test

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/sdp"
)

func solve(t *testing.T, p sdp.Problem, opts sdp.Options) sdp.Result {
	t.Helper()
	r, err := sdp.Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	if err := sdp.Check(t.Context(), p, r); (err == nil) != (r.Status != sdp.Stalled && r.Status != sdp.IterationLimit) {
		t.Fatalf("status %q, but Check says: %v", r.Status, err)
	}
	return r
}

func parse(t *testing.T, text string) sdp.Problem {
	t.Helper()
	p, err := sdp.ReadSDPA(t.Context(), strings.NewReader(strings.ReplaceAll(text, ";", "\n")), sdp.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func near(got, want, tolerance float64) bool {
	return math.Abs(got-want) <= tolerance*(1+math.Abs(want))
}

// planted returns a random problem and its optimum. It draws x and a pair of
// complementary S and Y, and derives F₀ and c from them.
func planted(rng *rand.Rand) (p sdp.Problem, optimum float64) {
	var slack, dual []*mat.Dense
	for range 1 + rng.IntN(4) {
		b := sdp.Block{Size: 1 + rng.IntN(1<<rng.IntN(6)), Diagonal: rng.IntN(3) == 0}
		n := b.Size
		s, y := mat.NewDense(n, n, nil), mat.NewDense(n, n, nil)
		for i := range n {
			[]*mat.Dense{s, y}[rng.IntN(2)].Set(i, i, 0.5+rng.Float64())
		}
		for range rng.IntN(2 * n) { // plane rotations keep them complementary
			if i, j := rng.IntN(n), rng.IntN(n); i != j && !b.Diagonal {
				q := mat.DenseCopyOf(mat.NewDiagDense(n, slices.Repeat([]float64{1}, n)))
				sin, cos := math.Sincos(rng.Float64())
				q.Set(i, i, cos)
				q.Set(j, j, cos)
				q.Set(i, j, sin)
				q.Set(j, i, -sin)
				s.Product(q, mat.DenseCopyOf(s), q.T())
				y.Product(q, mat.DenseCopyOf(y), q.T())
			}
		}
		s.Scale(-1, s) // becomes F₀ = ΣxᵢFᵢ − S
		p.Blocks, slack, dual = append(p.Blocks, b), append(slack, s), append(dual, y)
	}
	p.Cost = make([]float64, 1+rng.IntN(25))
	for k := range p.Cost {
		x, density := rng.NormFloat64(), math.Pow(rng.Float64(), 4)
		eachUpper(p.Blocks, func(b, i, j int) {
			v := rng.NormFloat64()
			switch first := b == 0 && j == 0; {
			case k == 0 && i == j: // F₁ = I gives the primal an interior
				v = 1
			case k == 0 || !first && rng.Float64() > density:
				return
			}
			p.Entries = append(p.Entries, sdp.Entry{Matrix: k + 1, Block: b, Row: j, Col: i, Value: v})
			slack[b].Set(i, j, slack[b].At(i, j)+x*v)
			p.Cost[k] += float64(1+min(1, j-i)) * v * dual[b].At(i, j)
		})
		optimum += x * p.Cost[k]
	}
	eachUpper(p.Blocks, func(b, i, j int) {
		p.Entries = append(p.Entries, sdp.Entry{Block: b, Row: i, Col: j, Value: slack[b].At(i, j)})
	})
	rng.Shuffle(len(p.Entries), func(i, j int) { p.Entries[i], p.Entries[j] = p.Entries[j], p.Entries[i] })
	return p, optimum
}

func eachUpper(blocks []sdp.Block, do func(block, row, col int)) {
	for k, b := range blocks {
		for i := range b.Size {
			for j := i; j < b.Size && (j == i || !b.Diagonal); j++ {
				do(k, i, j)
			}
		}
	}
}

// Many of these problems have dependent constraints, or no interior in the dual.
func TestPlantedOptima(t *testing.T) {
	seeds := uint64(500)
	if testing.Short() {
		seeds = 100
	}
	for seed := range seeds {
		p, want := planted(rand.New(rand.NewPCG(seed, 0)))
		r := solve(t, p, sdp.Options{Threads: 1 + int(seed%3)})
		if r.Status != sdp.Solved || !near(r.Objective, want, 1e-6) {
			t.Errorf("seed %d: %v with objective %v and errors %.1e, want %v", seed, r.Status, r.Objective, r.Errors, want)
		}
	}
}

// cycleTheta is the program of the Lovász number of a cycle.
func cycleTheta(n int) sdp.Problem {
	p := sdp.Problem{Blocks: []sdp.Block{{Size: n}}, Cost: make([]float64, n+1)}
	p.Cost[n] = 1
	eachUpper(p.Blocks, func(_, i, j int) { p.Entries = append(p.Entries, sdp.Entry{Row: i, Col: j, Value: 1}) })
	for i := range n {
		p.Entries = append(p.Entries,
			sdp.Entry{Matrix: i + 1, Row: i, Col: (i + 1) % n, Value: 1}, sdp.Entry{Matrix: n + 1, Row: i, Col: i, Value: 1})
	}
	return p
}

// cycleCut is the Goemans-Williamson relaxation of the maximum cut of a cycle.
func cycleCut(n int) sdp.Problem {
	p := sdp.Problem{Blocks: []sdp.Block{{Size: n}}, Cost: slices.Repeat([]float64{1}, n)}
	for i := range n {
		p.Entries = append(p.Entries, sdp.Entry{Row: i, Col: i, Value: 0.5},
			sdp.Entry{Row: i, Col: (i + 1) % n, Value: -0.25}, sdp.Entry{Matrix: i + 1, Row: i, Col: i, Value: 1})
	}
	return p
}

func TestOddCyclesMatchTheirClosedForms(t *testing.T) {
	for _, n := range []int{5, 31, 151} {
		cos := math.Cos(math.Pi / float64(n))
		if r, want := solve(t, cycleTheta(n), sdp.Options{}), float64(n)*cos/(1+cos); !near(r.Objective, want, 3e-7) {
			t.Errorf("the Lovász number of C%d is %v, want %v", n, r.Objective, want)
		}
		if r, want := solve(t, cycleCut(n), sdp.Options{}), float64(n)*(1+cos)/2; !near(r.Objective, want, 3e-7) {
			t.Errorf("the cut bound of C%d is %v, want %v", n, r.Objective, want)
		}
	}
}

func TestSmallCases(t *testing.T) {
	for _, c := range []struct {
		name, text string
		status     sdp.Status
		objective  float64
	}{
		{"rows without entries", "1;2;3 -2;1;0 1 2 2 4;1 1 2 2 2", sdp.Solved, 2},
		{"a block of constants", "1;2;2 1;1;0 1 1 1 -2;0 1 1 2 1;0 1 2 2 -2;1 2 1 1 1", sdp.Solved, 0},
		{"no costs", "1;1;2;0;0 1 1 2 1;1 1 1 1 1;1 1 2 2 1", sdp.Solved, 0},
		{"a repeated constraint", "2;1;-1;1 1;0 1 1 1 3;1 1 1 1 1;2 1 1 1 1", sdp.Solved, 3},
		{"a huge optimum", "1;1;1;1;0 1 1 1 1e12;1 1 1 1 1", sdp.Solved, 1e12},
		{"huge costs", "1;1;-2;-1e12;0 1 2 2 -1;1 1 1 1 1;1 1 2 2 -1", sdp.Solved, -1e12},
		{"a tiny matrix", "1;1;1;1;0 1 1 1 1;1 1 1 1 1e-10", sdp.Solved, 1e10},
		{"unbounded", "1;1;1;-1;1 1 1 1 1", sdp.DualInfeasible, -1},
		{"contradictory costs", "2;1;1;1 2;1 1 1 1 1;2 1 1 1 1", sdp.DualInfeasible, -1},
		{"a negative determinant", "1;1;2;0;0 1 1 2 1;1 1 1 1 1;1 1 2 2 -1", sdp.PrimalInfeasible, 0},
	} {
		t.Run(c.name, func(t *testing.T) {
			if r := solve(t, parse(t, c.text), sdp.Options{}); r.Status != c.status || !near(r.Objective, c.objective, 1e-6) {
				t.Errorf("%v with objective %v, want %v with %v", r.Status, r.Objective, c.status, c.objective)
			}
		})
	}
}

// scaled returns the problem with c, F₀, and F₁ to Fₘ multiplied by three factors.
func scaled(p sdp.Problem, cost, constant, terms float64) sdp.Problem {
	p.Cost, p.Entries = slices.Clone(p.Cost), slices.Clone(p.Entries)
	for i := range p.Cost {
		p.Cost[i] *= cost
	}
	for i, e := range p.Entries {
		if e.Matrix == 0 {
			p.Entries[i].Value *= constant
		} else {
			p.Entries[i].Value *= terms
		}
	}
	return p
}

func TestSmallDataKeepTheirDigits(t *testing.T) {
	unbounded, infeasible := parse(t, "1;1;1;-1;0 1 1 1 1;1 1 1 1 1"), parse(t, "1;1;2;1;0 1 1 2 1;1 1 1 1 1;1 1 2 2 -1")
	for _, f := range [][3]float64{{1e-12, 1, 1}, {1, 1e-12, 1}, {1e-5, 1e-9, 1}, {1e-12, 1e-12, 1e-12}, {1e-9, 1, 1e-9}, {1, 1e-9, 1e-9}, {1e-100, 1e-100, 1e-100}} {
		cost, constant, terms := f[0], f[1], f[2]
		p := scaled(cycleTheta(5), cost, constant, terms)
		r := solve(t, p, sdp.Options{})
		if want := math.Sqrt(5) * cost * constant / terms; r.Status != sdp.Solved || !near(r.Objective/want, 1, 1e-6) {
			t.Errorf("factors %v: %v with objective %v, want %v", f, r.Status, r.Objective, want)
		}
		if gap := (r.Objective - r.DualObjective) / (1 + r.Objective + r.DualObjective); math.Abs(r.Errors[4]-gap) > 1e-6*math.Abs(gap) {
			t.Errorf("factors %v: the fifth error is %v, want %v", f, r.Errors[4], gap)
		}
		if given := scaled(cycleTheta(5), cost, constant, terms); !slices.Equal(p.Cost, given.Cost) || !slices.Equal(p.Entries, given.Entries) {
			t.Errorf("factors %v: Solve changed the problem", f)
		}
		if r := solve(t, scaled(unbounded, cost, constant, terms), sdp.Options{}); r.Status != sdp.DualInfeasible || !near(cost*r.X[0], 1, 1e-9) {
			t.Errorf("factors %v: an unbounded problem is %v with x = %v", f, r.Status, r.X)
		}
		if r := solve(t, scaled(infeasible, cost, constant, terms), sdp.Options{}); r.Status != sdp.PrimalInfeasible || !near(2*constant*r.Dual[0].At(0, 1), 1, 1e-9) {
			t.Errorf("factors %v: an infeasible problem is %v with Y = %v", f, r.Status, r.Dual[0])
		}
	}
}

func TestTooFewIterationsAreNotSolved(t *testing.T) {
	if r := solve(t, cycleCut(9), sdp.Options{MaxIterations: 2}); r.Status != sdp.IterationLimit || r.Iterations != 2 {
		t.Errorf("%v after %d iterations", r.Status, r.Iterations)
	}
	if r := solve(t, cycleTheta(9), sdp.Options{Tolerance: 1e-30}); r.Status > sdp.IterationLimit || !(r.Errors[5] < 1e-9) {
		t.Errorf("%v with errors %v at an unattainable tolerance", r.Status, r.Errors)
	}
}

func TestCheckFindsFaults(t *testing.T) {
	p := cycleTheta(5)
	for name, spoil := range map[string]func(*sdp.Result){
		"x":          func(r *sdp.Result) { r.X[0] += 1e-5 },
		"NaN":        func(r *sdp.Result) { r.X[0] = math.NaN() },
		"objective":  func(r *sdp.Result) { r.Objective += 1e-5 },
		"shape":      func(r *sdp.Result) { r.Dual = nil },
		"infeasible": func(r *sdp.Result) { r.Status = sdp.PrimalInfeasible },
		"unbounded":  func(r *sdp.Result) { r.Status = sdp.DualInfeasible },
		"indefinite": func(r *sdp.Result) { // keeps every Fᵢ•Y
			y := r.Dual[0].(*mat.SymDense)
			y.SetSym(0, 2, y.At(0, 2)+1)
			y.SetSym(0, 3, y.At(0, 3)-1)
		},
	} {
		r := solve(t, p, sdp.Options{})
		spoil(&r)
		if sdp.Check(t.Context(), p, r) == nil {
			t.Errorf("%s: the fault passed", name)
		}
	}
}

func TestResultsRepeat(t *testing.T) {
	p := cycleCut(151)
	a, b := solve(t, p, sdp.Options{Threads: 3}), solve(t, p, sdp.Options{Threads: 3})
	if !slices.Equal(a.X, b.X) {
		t.Error("two runs differ")
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	last := int64(0)
	_, err := sdp.Solve(ctx, cycleCut(151), sdp.Options{Progress: func(_ string, done, _ int64) {
		last = done
		if done == 2 {
			cancel()
		}
	}})
	if !errors.Is(err, context.Canceled) || last != 2 {
		t.Errorf("stopped after %d iterations with %v", last, err)
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]struct {
		p    sdp.Problem
		opts sdp.Options
	}{
		"at least one variable": {},
		"memory":                {p: parse(t, "1;1;900000000;1;1 1 1 1 1")},
		"the tolerance":         {cycleCut(3), sdp.Options{Tolerance: math.NaN()}},
		"iteration limit":       {cycleCut(3), sdp.Options{MaxIterations: -1}},
		"entry 0 lies outside":  {p: sdp.Problem{Blocks: []sdp.Block{{Size: 1}}, Cost: []float64{1}, Entries: []sdp.Entry{{Row: -1}}}},
	} {
		if _, err := sdp.Solve(t.Context(), c.p, c.opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
