package removal

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

func solve(t *testing.T, p Problem, opts Options) Result {
	t.Helper()
	r, err := Solve(t.Context(), p, opts)
	if err == nil {
		err = Check(t.Context(), p, r)
	}
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func near(got, want, tolerance float64) bool { return math.Abs(got-want) <= tolerance*math.Abs(want) }

// randomProblem draws from every variation of the model. A third of its problems
// are frustrated: they have even odds, and nothing to lose by cutting a link.
func randomProblem(rng *rand.Rand, n int, degree float64) Problem {
	weights, undirected := rng.IntN(4), rng.IntN(2) == 0
	p := Problem{Loss: Loss(rng.IntN(2)), Probabilities: make([]float64, n)}
	p.Graph = testgraph.Build(n, func(b *csr.Builder) {
		for range int(degree * float64(n)) {
			u, v := uint32(rng.IntN(n)), uint32(rng.IntN(n))
			w := []float64{1, 1, 3 * rng.Float64(), math.Pow(10, 6*rng.Float64()-3)}[weights]
			b.AddWeighted(u, v, w)
			if undirected {
				b.AddWeighted(v, u, w)
			}
		}
	})
	for i := range p.Alpha {
		p.Alpha[i] = max(rng.Float64()-0.1, 0)
	}
	kind := rng.IntN(6)
	for u := range p.Probabilities {
		x := rng.Float64()
		p.Probabilities[u] = []float64{0.5, 0.5, 0.4 + x/5, x, x * x * x, math.Round(2*x) / 2}[kind]
	}
	if kind < 2 {
		p.Alpha[1] = 0
	}
	if sum := p.Alpha[0] + p.Alpha[1] + p.Alpha[2]; sum > 0 {
		p.Alpha = [3]float64{p.Alpha[0] / sum, p.Alpha[1] / sum, p.Alpha[2] / sum}
	}
	if rng.IntN(4) == 0 {
		for u, pu := range p.Probabilities {
			for _, v := range p.Graph.Out().Row(uint32(u)) {
				pv := p.Probabilities[v]
				least, most := max(0, pu+pv-1), min(pu, pv)
				p.Covariances = append(p.Covariances, least+rng.Float64()*(most-least)-pu*pv)
			}
		}
	}
	return p
}

// lossOf follows Eq. (2) for the decision that removes the nodes in a bit set.
func lossOf(p Problem, set uint) (loss float64) {
	alpha, out := p.alpha(), p.Graph.Out()
	for u, pu := range p.Probabilities {
		su := float64(set >> u & 1)
		loss += alpha[0] * su * (1 - pu)
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			v := out.Neighbors[arc]
			sv, pv := float64(set>>v&1), p.Probabilities[v]
			both := pu * pv
			if p.Covariances != nil {
				both += p.Covariances[arc]
			}
			lost := (1 - (1-su)*(1-sv)) / 2
			if p.Loss == PaperLoss {
				lost = su * (1 - sv)
			}
			if int(v) != u {
				loss += out.Weight(arc) * (alpha[1]*lost*(1-pu-pv+both) + alpha[2]*(1-su)*(1-sv)*(pu-both))
			}
		}
	}
	return loss
}

// bruteForce returns the least loss for every budget.
func bruteForce(p Problem) []float64 {
	n := p.Graph.Nodes()
	least := slices.Repeat([]float64{math.Inf(1)}, n+1)
	var spared uint
	for u, pu := range p.Probabilities {
		if pu < p.MinProbability {
			spared |= 1 << u
		}
	}
	for set := range uint(1) << n {
		if set&spared != 0 {
			continue
		}
		k := bits.OnesCount(set)
		least[k] = min(least[k], lossOf(p, set))
	}
	for k := range n {
		least[k+1] = min(least[k+1], least[k])
	}
	return least
}

func TestExactEqualsBruteForce(t *testing.T) {
	for seed := range uint64(900) {
		rng := rand.New(rand.NewPCG(seed, 0))
		p := randomProblem(rng, 1+rng.IntN(11), 3*rng.Float64())
		if seed >= 600 {
			p.MinProbability = 0.5
		}
		for budget, want := range bruteForce(p) {
			p.MaxRemove = &budget
			r := solve(t, p, Options{})
			// Rounding blurs the bound on a loss that is tiny beside the weights.
			provable := want > 1e-4*max(floats.Sum(p.Graph.Out().Weights), 1)
			if provable && !r.Optimal || !near(r.Loss, want, 1e-9) || r.LowerBound > want {
				t.Fatalf("seed %d, budget %d: loss %v, bound %v, optimal %v; want %v", seed, budget, r.Loss, r.LowerBound, r.Optimal, want)
			}
		}
	}
}

func TestEveryBoundHolds(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 1))
		p := randomProblem(rng, 1+rng.IntN(10), 3*rng.Float64())
		if seed >= 200 {
			p.MinProbability = 0.5
		}
		least := bruteForce(p)
		p.MaxRemove = new(min(rng.IntN(2*len(least)), len(least)-1))
		for _, opts := range []Options{{Method: MINT}, {Method: MINT, Solver: SDP}, {Method: LESS}, {Method: Threshold}} {
			r, want := solve(t, p, opts), least[*p.MaxRemove]
			if r.LowerBound > want || r.Optimal && !near(r.Loss, want, 1e-9) || r.Status != krylov.Converged {
				t.Fatalf("seed %d, %v by %v: %v with loss %v and bound %v, beside the minimum %v", seed, opts.Method, opts.Solver, r.Status, r.Loss, r.LowerBound, want)
			}
		}
	}
}

// Without branch and bound, the bounds of the roof dual and of the semidefinite
// relaxation stand alone.
func TestBoundsHoldWithoutBranching(t *testing.T) {
	improved := 0
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 2))
		p := randomProblem(rng, 11, 3)
		want := slices.Min(bruteForce(p))
		m, err := newModel(t.Context(), p, Options{})
		if err != nil {
			t.Fatal(err)
		}
		roof, err1 := m.minimize(t.Context(), 0, effort{visits: -1e6})
		relaxed, err2 := m.minimize(t.Context(), 0, effort{visits: -1e6, cubes: 1e9})
		if err1 != nil || err2 != nil || roof.LowerBound > relaxed.LowerBound+1e-9*want || relaxed.LowerBound > want {
			t.Fatalf("seed %d: bounds %v and %v beside the minimum %v; %v, %v", seed, roof.LowerBound, relaxed.LowerBound, want, err1, err2)
		}
		if relaxed.LowerBound > 1.01*roof.LowerBound {
			improved++
		}
	}
	if improved < 20 {
		t.Errorf("the relaxation raised only %d bounds", improved)
	}
}
