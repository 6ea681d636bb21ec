package conformance

import (
	"math"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/removal"
)

func labels() []float64 { return []float64{1, math.NaN(), 0, 0.5, math.NaN(), 0.25, 1} }

func TestWalks(t *testing.T) {
	for method := range rank.SpamMass + 1 {
		t.Run(method.String(), contract[rank.Problem, rank.Options, rank.Result]{
			solve: rank.Solve, check: rank.Check,
			problem: func() rank.Problem {
				p := rank.Problem{Graph: graph(), Method: method, Labels: labels(), Confidence: ones(), Teleport: ones()}
				if method != rank.SpamMass {
					p.Start = ones()
				}
				return p
			},
			variants: []rank.Options{{}, {Solver: rank.Power}, {Solver: rank.IDR}},
			forgeries: map[string]func(*rank.Result){
				"score":  func(r *rank.Result) { r.Scores[2] += 1e-4 },
				"NaN":    func(r *rank.Result) { r.Scores[2] = math.NaN() },
				"length": func(r *rank.Result) { r.Scores = r.Scores[1:] },
				"bound":  func(r *rank.Result) { r.ErrorBound = math.NaN() },
			},
		}.run)
	}
}

func TestHarmonic(t *testing.T) {
	contract[rank.HarmonicProblem, rank.HarmonicOptions, rank.HarmonicResult]{
		solve: rank.Harmonic, check: rank.CheckHarmonic,
		problem:  func() rank.HarmonicProblem { return rank.HarmonicProblem{Graph: graph()} },
		variants: []rank.HarmonicOptions{{}, {Registers: 96, Passes: 3, Seed: 1}},
		forgeries: map[string]func(*rank.HarmonicResult){
			"score":  func(r *rank.HarmonicResult) { r.Scores[2] *= 2 },
			"NaN":    func(r *rank.HarmonicResult) { r.Scores[2] = math.NaN() },
			"length": func(r *rank.HarmonicResult) { r.Scores = r.Scores[1:] },
			"error":  func(r *rank.HarmonicResult) { r.RelativeError = math.NaN() },
		},
	}.run(t)
}

func TestFarms(t *testing.T) {
	contract[farm.Problem, farm.Options, farm.Result]{
		solve: farm.Solve, check: farm.Check,
		problem:  func() farm.Problem { return farm.Problem{Graph: graph()} },
		variants: []farm.Options{{}, {Method: farm.Tarjan}, {Method: farm.Eigenvector}},
		forgeries: map[string]func(*farm.Result){
			"omission":     func(r *farm.Result) { r.Farms = r.Farms[1:] },
			"member":       func(r *farm.Result) { r.Farms[0].Nodes[1] = 2 },
			"period":       func(r *farm.Result) { r.Farms[0].Period++ },
			"links":        func(r *farm.Result) { r.Farms[0].InLinks++ },
			"distribution": func(r *farm.Result) { copy(r.Farms[0].Stationary, []float64{0.4, 0.6}) },
			"irreducible":  func(r *farm.Result) { r.Farms, r.Irreducible = nil, true },
		},
	}.run(t)
}

func searchProblem() farm.SearchProblem {
	return farm.SearchProblem{Graph: graph(), PageRank: ones(), Domains: []uint32{0, 1, 2, 3, 4, 5, 6}}
}

func TestLeakyGroups(t *testing.T) {
	contract[farm.SearchProblem, farm.SearchOptions, farm.GroupResult]{
		solve: farm.FindGroups, check: farm.CheckGroups, problem: searchProblem,
		variants: []farm.SearchOptions{{}},
		forgeries: map[string]func(*farm.GroupResult){
			"repeat":    func(r *farm.GroupResult) { r.Groups = append(r.Groups, r.Groups[0]) },
			"member":    func(r *farm.GroupResult) { r.Groups[0].Nodes[1] = 5 },
			"share":     func(r *farm.GroupResult) { r.Groups[0].Kept -= 1e-6 },
			"gain":      func(r *farm.GroupResult) { r.Groups[0].Gain += 1e-4 },
			"target":    func(r *farm.GroupResult) { r.Groups[0].Target = 5 },
			"suspicion": func(r *farm.GroupResult) { r.Groups[0].Suspicion = math.NaN() },
		},
	}.run(t)
}

// The graph is too small for a block, so package farm tests CheckBlocks itself.
func TestDenseBlocks(t *testing.T) {
	contract[farm.SearchProblem, farm.SearchOptions, farm.BlockResult]{
		solve: farm.FindBlocks, problem: searchProblem,
		variants: []farm.SearchOptions{{}},
	}.run(t)
}

func TestRandomField(t *testing.T) {
	contract[mrf.Problem, mrf.Options, mrf.Result]{
		solve: mrf.Solve, check: mrf.Check,
		problem: func() mrf.Problem {
			return mrf.Problem{Graph: graph(), Labels: labels(), Confidence: ones(), Lambda: 3}
		},
		variants: []mrf.Options{{Flow: true}, {Flow: true, Only: mrf.High}},
		forgeries: map[string]func(*mrf.Result){
			"score":          func(r *mrf.Result) { r.High[2] += 1e-3 },
			"length":         func(r *mrf.Result) { r.High = r.High[1:] },
			"objective":      func(r *mrf.Result) { r.Objective += 1e-6 },
			"zero objective": func(r *mrf.Result) { r.Objective = 0 },
			"levels":         func(r *mrf.Result) { r.Levels++ },
			"flow":           func(r *mrf.Result) { clear(r.Flow) },
		},
	}.run(t)
}

func removalProblem() removal.Problem {
	g := graph()
	return removal.Problem{Graph: g, Probabilities: []float64{0.9, 0.8, 0.1, 0.95, 0.2, 0.4, 0.3}, Covariances: make([]float64, g.Arcs())}
}

func TestRemoval(t *testing.T) {
	contract[removal.Problem, removal.Options, removal.Result]{
		solve: removal.Solve, check: removal.Check, problem: removalProblem,
		variants: []removal.Options{
			{}, {Method: removal.MINT}, {Method: removal.MINT, Solver: removal.SDP}, {Method: removal.LESS}, {Method: removal.Threshold},
		},
		forgeries: map[string]func(*removal.Result){
			"decision":    func(r *removal.Result) { slices.Reverse(r.Removed) },
			"length":      func(r *removal.Result) { r.Removed = r.Removed[1:] },
			"count":       func(r *removal.Result) { r.Count++ },
			"loss":        func(r *removal.Result) { r.Loss -= 1e-4 },
			"term":        func(r *removal.Result) { r.Terms[0] += 1e-4 },
			"lower bound": func(r *removal.Result) { r.LowerBound = r.Loss + 1e-4 },
			"optimality":  func(r *removal.Result) { r.LowerBound, r.Optimal = 0, true },
		},
	}.run(t)
}

func TestAudit(t *testing.T) {
	contract[audit.Problem, audit.Options, audit.Result]{
		solve: audit.Solve, check: audit.Check,
		problem: func() audit.Problem {
			marks := slices.Repeat([]audit.Mark{audit.Spam}, nodes)
			marks[2] = audit.Good
			return audit.Problem{Names: graph().Names(), Scores: labels(), PageRank: ones(), Marks: marks}
		},
		variants: []audit.Options{{}, {Precision: 0.5, Reviews: 3, Seed: 1}},
		forgeries: map[string]func(*audit.Result){
			"member": func(r *audit.Result) { r.Nodes[0] = 2 },
			"length": func(r *audit.Result) { r.Tested++ },
			"bound":  func(r *audit.Result) { r.Bound = math.NaN() },
			"status": func(r *audit.Result) { r.Status = audit.NotProven },
		},
	}.run(t)
}

func TestScan(t *testing.T) {
	contract[detect.Problem, detect.Options, detect.Result]{
		solve:    detect.Scan,
		problem:  func() detect.Problem { return detect.Problem{Graph: graph(), Labels: labels(), Confidence: ones()} },
		variants: []detect.Options{{}},
	}.run(t)
}
