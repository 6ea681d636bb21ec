package removal

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/optimize/convex/lp"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// The figures come from HiGHS and SciPy.
func TestFacebook(t *testing.T) {
	g, _, err := formats.Read(t.Context(), []string{realdata.Path(t, "removal/facebook_combined.txt")}, formats.Options{Undirected: true})
	if err != nil {
		t.Fatal(err)
	}
	values, err := formats.ReadValues(t.Context(), realdata.Path(t, "removal/facebook-probabilities.csv"), g.Names(), formats.ValueOptions{Kind: formats.Probabilities})
	if err != nil {
		t.Fatal(err)
	}
	for _, c := range []struct {
		alpha            [3]float64
		optimum          [2]float64 // by Loss
		count            [2]int
		relaxation, mint float64
	}{
		{[3]float64{0.1, 0.2, 0.7}, [2]float64{4194.7996, 381.2128}, [2]int{255, 4039}, -19116.6722, 433.2453},
		{[3]float64{0.2, 0.7, 0.1}, [2]float64{882.5754, 702.7349}, [2]int{23, 2896}, -74992.1885, 7694.2870},
		{[3]float64{}, [2]float64{2530.4928, 1224.0515}, [2]int{103, 2881}, -33824.2790, 2969.5793},
	} {
		p := Problem{Graph: g, Probabilities: values.Value, Alpha: c.alpha}
		for _, p.Loss = range []Loss{LinksLoss, PaperLoss} {
			if r := solve(t, p, Options{}); !r.Optimal || math.Abs(r.Loss-c.optimum[p.Loss]) > 1e-4 || r.Count != c.count[p.Loss] {
				t.Errorf("%v, %v: loss %v, bound %v, %d removed", c.alpha, p.Loss, r.Loss, r.LowerBound, r.Count)
			}
		}
		if r := solve(t, p, Options{Method: MINT}); !near(r.LowerBound, c.relaxation, 1e-8) || math.Abs(r.Loss-c.mint) > 1e-4 {
			t.Errorf("%v, MINT: loss %v, bound %v", c.alpha, r.Loss, r.LowerBound)
		}
	}
}

func TestMINTsSolversAgree(t *testing.T) {
	sizes := slices.Repeat([]int{3, 30}, 30)
	if testgraph.Full() {
		sizes = append(sizes, 500, 500, 500)
	}
	for seed, n := range sizes {
		p := randomProblem(rand.New(rand.NewPCG(uint64(seed), 3)), n, 4)
		a, b := solve(t, p, Options{Method: MINT, Solver: SDP}), solve(t, p, Options{Method: MINT, Solver: Lanczos})
		if math.Abs(a.LowerBound-b.LowerBound) > 1e-6*(1+math.Abs(a.LowerBound)) || a.Status != krylov.Converged || b.Status != krylov.Converged {
			t.Errorf("seed %d: SDP %v (%v), Lanczos %v (%v)", seed, a.LowerBound, a.Status, b.LowerBound, b.Status)
		}
		if n == 500 && !slices.Equal(a.Removed, b.Removed) {
			t.Errorf("seed %d: SDP removes %d nodes and Lanczos %d", seed, a.Count, b.Count)
		}
	}
}

// independentSet is the paper's reduction: the best decision keeps a largest
// independent set, and each removal costs 0.05.
func independentSet(g *csr.Graph) Problem {
	return Problem{Graph: g, Probabilities: slices.Repeat([]float64{0.5}, g.Nodes()), Alpha: [3]float64{0.1, 0, 0.9}}
}

// torus returns the product of two cycles.
func torus(rows, cols uint32) *csr.Graph {
	return testgraph.Build(0, func(b *csr.Builder) {
		for u := range rows * cols {
			b.Add(u, (u+cols)%(rows*cols))
			b.Add(u, u/cols*cols+(u+1)%cols)
		}
	})
}

func TestIndependentSets(t *testing.T) {
	triangles := testgraph.Build(0, func(b *csr.Builder) {
		for u := range uint32(30000) {
			b.Add(u, u/3*3+(u+1)%3)
		}
	})
	for _, c := range []struct {
		name    string
		g       *csr.Graph
		largest int
		proved  bool
	}{
		{"a path", testgraph.Path(20000), 10000, true},
		{"an even torus", torus(40, 40), 800, true},
		{"triangles", triangles, 10000, true},
		{"a small odd torus", torus(7, 7), 21, true},
		{"an odd cycle", testgraph.Cycle(301), 150, true},
		{"a large odd torus", torus(15, 15), 105, false},
	} {
		if !c.proved && !testgraph.Full() {
			continue
		}
		r, want := solve(t, independentSet(c.g), Options{}), 0.05*float64(c.g.Nodes()-c.largest)
		if !near(r.Loss, want, 1e-9) || r.LowerBound > want || r.LowerBound < 0.94*want || c.proved && !r.Optimal {
			t.Errorf("%s: loss %v and bound %v, want %v", c.name, r.Loss, r.LowerBound, want)
		}
	}
}

func TestThreadsChangeNothing(t *testing.T) {
	rng := rand.New(rand.NewPCG(4, 4))
	p := Problem{Graph: testgraph.Sites(40000, true, 1)}
	for range p.Graph.Nodes() {
		p.Probabilities = append(p.Probabilities, math.Pow(rng.Float64(), 6))
	}
	a, b := solve(t, p, Options{Threads: 1}), solve(t, p, Options{Threads: 5})
	if !a.Optimal || a.Loss != b.Loss || a.LowerBound != b.LowerBound || !slices.Equal(a.Removed, b.Removed) {
		t.Errorf("losses %v and %v, bound %v", a.Loss, b.Loss, a.LowerBound)
	}
	p.MaxRemove = new(a.Count / 3)
	if r := solve(t, p, Options{}); r.Count != *p.MaxRemove || r.LowerBound <= a.Loss || !near(r.LowerBound, r.Loss, 1e-5) {
		t.Errorf("within a budget: %d removed, loss %v, bound %v", r.Count, r.Loss, r.LowerBound)
	}
}

// lessProgram returns the largest yᵀx with Σx ≤ size and a cut within the limit, by the simplex method.
func lessProgram(t *testing.T, s *scanner, size float64) float64 {
	t.Helper()
	n, arcs := s.nodes, int(s.out.Arcs())
	rows := arcs + n + 2 // the columns are x, the arcs' cuts, and a slack for each row
	a, b, c := mat.NewDense(rows, n+arcs+rows, nil), make([]float64, rows), make([]float64, n+arcs+rows)
	b[rows-2], b[rows-1] = size, s.limit
	for u := range n {
		c[u], b[arcs+u] = -s.y[u], 1
		a.Set(arcs+u, u, 1)
		a.Set(rows-2, u, 1)
		for arc := int(s.out.Offsets[u]); arc < int(s.out.Offsets[u+1]); arc++ {
			v := int(s.out.Neighbors[arc])
			a.Set(arc, u, 1)
			a.Set(arc, v, a.At(arc, v)-1)
			a.Set(arc, n+arc, -1)
			a.Set(rows-1, n+arc, s.out.Weight(int64(arc)))
			b[arc] = 1e-11 * float64(1+arc) // against cycling
		}
	}
	slacks := make([]int, rows)
	for row := range rows {
		slacks[row] = n + arcs + row
		a.Set(row, slacks[row], 1)
	}
	least, _, err := lp.Simplex(c, a, b, 1e-12, slacks)
	if err != nil {
		t.Fatal(err)
	}
	return -least
}

func TestLESSMatchesItsLinearProgram(t *testing.T) {
	for seed := range uint64(40) {
		rng := rand.New(rand.NewPCG(seed, 5))
		p := randomProblem(rng, 8, 1.2)
		p.Covariances = nil
		for u := range p.Probabilities {
			p.Probabilities[u] = rng.Float64()
		}
		m, _ := newModel(t.Context(), p, Options{})
		s := newScanner(m, 3*rng.Float64())
		best, err := s.scan(t.Context())
		if want := lessProgram(t, s, best.size); err != nil || math.Abs(best.gain-want) > 1e-7 {
			t.Fatalf("seed %d: gain %v at size %v, want %v; %v", seed, best.gain, best.size, want, err)
		}
		for size := 0.5; size <= 8; size += 0.5 {
			if other := lessProgram(t, s, size) / math.Sqrt(size); other > best.statistic()+1e-7 {
				t.Fatalf("seed %d: size %v gives %v, more than the statistic %v", seed, size, other, best.statistic())
			}
		}
	}
}

func TestLESSPrefersAConnectedGroup(t *testing.T) {
	p := Problem{Graph: testgraph.Path(30), Probabilities: make([]float64, 30)}
	copy(p.Probabilities[10:], []float64{0.9, 0.8, 0.2, 0.9, 0.8})
	p.Probabilities[25] = 0.9
	r := solve(t, p, Options{Method: LESS, CutLimit: new(1.0)})
	if r.Count != 5 || count(r.Removed[10:15]) != 5 {
		t.Errorf("removed %v", r.Removed)
	}
}

func TestFitThreshold(t *testing.T) {
	// One false positive among four costs less than one false negative among two.
	got, err := FitThreshold(t.Context(), []float64{0.9, 0.7, 0.5, 0.3, 0.3, 0.1, 0.45}, []float64{1, 0, 1, 0, 0, 0, math.NaN()}, Options{})
	if err != nil || got != 0.4 {
		t.Errorf("got %v, %v", got, err)
	}
	if _, err := FitThreshold(t.Context(), []float64{0.1, 0.2}, []float64{1, 1}, Options{}); err == nil {
		t.Error("one class was enough")
	}
}

func TestRefusals(t *testing.T) {
	for want, spoil := range map[string]func(*Problem, *Options){
		"no graph":                       func(p *Problem, _ *Options) { p.Graph = nil },
		"2 probabilities for 3":          func(p *Problem, _ *Options) { p.Probabilities = p.Probabilities[1:] },
		`node "1" has the probability 2`: func(p *Problem, _ *Options) { p.Probabilities[1] = 2 },
		"probability NaN":                func(p *Problem, _ *Options) { p.Probabilities[1] = math.NaN() },
		"[1 1 -1]":                       func(p *Problem, _ *Options) { p.Alpha = [3]float64{1, 1, -1} },
		"[1 1 1]":                        func(p *Problem, _ *Options) { p.Alpha = [3]float64{1, 1, 1} },
		"1 covariances for 2":            func(p *Problem, _ *Options) { p.Covariances = []float64{0} },
		"allow only -0.25 to 0.25":       func(p *Problem, _ *Options) { p.Covariances = []float64{0, 0.3} },
		"removals is -1":                 func(p *Problem, _ *Options) { p.MaxRemove = new(-1) },
		"threshold is 2":                 func(_ *Problem, o *Options) { o.Threshold = new(2.0) },
		"cut is -1":                      func(_ *Problem, o *Options) { o.CutLimit = new(-1.0) },
		"not a method":                   func(_ *Problem, o *Options) { o.Method = 9 },
		"scale the weights": func(p *Problem, _ *Options) {
			p.Graph = testgraph.Build(3, func(b *csr.Builder) { b.AddWeighted(0, 1, 1e300) })
		},
		"memory": func(p *Problem, o *Options) {
			*p, *o = independentSet(testgraph.Path(1e6)), Options{Method: MINT, Solver: SDP}
		},
	} {
		p, opts := independentSet(testgraph.Path(3)), Options{}
		spoil(&p, &opts)
		if _, err := Solve(t.Context(), p, opts); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}

func TestEmptyGraphAndCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for method := range Threshold + 1 {
		if r := solve(t, Problem{Graph: testgraph.Of(0)}, Options{Method: method}); !r.Optimal || r.Loss != 0 {
			t.Errorf("%v on the empty graph: %+v", method, r)
		}
		if _, err := Solve(ctx, independentSet(torus(5, 5)), Options{Method: method}); !errors.Is(err, context.Canceled) {
			t.Errorf("%v, cancelled: %v", method, err)
		}
	}
}

func TestCheckFindsFaults(t *testing.T) {
	p := independentSet(testgraph.Path(5))
	for name, spoil := range map[string]func(*Result){
		"decision": func(r *Result) { r.Removed[0], r.Removed[1] = r.Removed[1], r.Removed[0] },
		"count":    func(r *Result) { r.Count++ },
		"loss":     func(r *Result) { r.Loss *= 0.99 },
		"bound":    func(r *Result) { r.LowerBound *= 1.01 },
		"claim":    func(r *Result) { r.LowerBound = 0 },
		"false proof": func(r *Result) {
			*r, _ = Evaluate(t.Context(), p, make([]bool, 5), Options{})
			r.LowerBound, r.Optimal = r.Loss, true
		},
	} {
		r := solve(t, p, Options{})
		spoil(&r)
		if Check(t.Context(), p, r) == nil {
			t.Errorf("%s: the fault passed", name)
		}
	}
}
