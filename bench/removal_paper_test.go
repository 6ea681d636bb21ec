package bench

import (
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
	"github.com/linkwinnow/linkwinnow/detect/removal"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/dev/realdata"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// pool holds two classifiers' probabilities for held-out examples: the estimate on
// which decisions are made, and the reference on which they are scored.
type pool struct {
	file      string
	threshold float64 // of the baseline, fitted on the classifier's training data
	examples  [2][][2]float64
}

var (
	spambase   = pool{file: "spambase-pool.csv", threshold: 0.374954}
	hateSpeech = pool{file: "hatespeech-pool.csv", threshold: 0.245409}
)

func readPool(tb testing.TB, p pool) pool {
	text, err := os.ReadFile(realdata.Path(tb, "removal/"+p.file))
	check(tb, err)
	for _, line := range strings.Fields(string(text))[1:] {
		var label int
		var example [2]float64
		_, err := fmt.Sscanf(line, "%d,%g,%g", &label, &example[0], &example[1])
		check(tb, err)
		p.examples[label] = append(p.examples[label], example)
	}
	return p
}

// draw gives a random tenth of n nodes malicious examples, and the rest benign ones.
func (p pool) draw(rng *rand.Rand, n int) (estimated, reference []float64) {
	estimated, reference = make([]float64, n), make([]float64, n)
	for i, u := range rng.Perm(n) {
		from := p.examples[0]
		if i < (n+5)/10 {
			from = p.examples[1]
		}
		example := from[rng.IntN(len(from))]
		estimated[u], reference[u] = example[0], example[1]
	}
	return estimated, reference
}

// network draws the edges of an undirected graph.
type network func(rng *rand.Rand, n int) [][2]int

// barabasiAlbert links each new node to 3 earlier ones, chosen by their degree.
func barabasiAlbert(rng *rand.Rand, n int) (edges [][2]int) {
	targets := []int{0, 1, 2}
	for u := 3; u < n; u++ {
		for len(targets) < 3 {
			if v := edges[rng.IntN(len(edges))][rng.IntN(2)]; !slices.Contains(targets, v) {
				targets = append(targets, v)
			}
		}
		for _, v := range targets {
			edges = append(edges, [2]int{u, v})
		}
		targets = targets[:0]
	}
	return edges
}

// wattsStrogatz links each node of a ring to its 10 nearest, and rewires a fifth of the edges.
func wattsStrogatz(rng *rand.Rand, n int) (edges [][2]int) {
	present := map[[2]int]bool{}
	key := func(u, v int) [2]int { return [2]int{min(u, v), max(u, v)} }
	for i := range 5 * n {
		u, v := i%n, (i%n+1+i/n)%n
		edges, present[key(u, v)] = append(edges, [2]int{u, v}), true
	}
	for i, e := range edges {
		if rng.Float64() >= 0.2 {
			continue
		}
		u, v := e[0], e[0]
		for v == u || present[key(u, v)] {
			v = rng.IntN(n)
		}
		edges[i][1], present[key(u, v)], present[key(u, e[1])] = v, true, false
	}
	return edges
}

// subgraphsOf draws the subgraphs that random nodes induce.
func subgraphsOf(g *csr.Graph) network {
	return func(rng *rand.Rand, n int) (edges [][2]int) {
		number := rng.Perm(g.Nodes())
		for u := range uint32(g.Nodes()) {
			for _, v := range g.Out().Row(u) {
				if number[u] < number[v] && number[v] < n {
					edges = append(edges, [2]int{number[u], number[v]})
				}
			}
		}
		return edges
	}
}

// setting is one cell of the paper's experiments.
type setting struct {
	network network
	nodes   int
	pool    pool
	alpha   [3]float64
	noise   float64
	trials  int
}

// score is a method's mean loss under the reference probabilities, its mean time
// and removals, and how many of its decisions it proved optimal.
type score struct {
	loss, seconds, removed float64
	proved                 int
}

// run scores each method on the same random problems.
func (s setting) run(b *testing.B, methods ...removal.Options) []score {
	scores := make([]score, len(methods))
	for trial := range s.trials {
		rng := rand.New(rand.NewPCG(uint64(trial), uint64(s.nodes)))
		g := testgraph.Build(s.nodes, func(arcs *csr.Builder) {
			for _, e := range s.network(rng, s.nodes) {
				arcs.Add(uint32(e[0]), uint32(e[1]))
				arcs.Add(uint32(e[1]), uint32(e[0]))
			}
		})
		estimated, reference := s.pool.draw(rng, s.nodes)
		for u := range estimated {
			estimated[u] = min(max(estimated[u]+s.noise*rng.NormFloat64(), 0), 1)
		}
		for i, opts := range methods {
			opts.Threshold = &s.pool.threshold
			p := removal.Problem{Graph: g, Probabilities: estimated, Alpha: s.alpha, Loss: removal.PaperLoss}
			start := time.Now()
			decided, err := removal.Solve(b.Context(), p, opts)
			check(b, err)
			scores[i].seconds += time.Since(start).Seconds() / float64(s.trials)
			scores[i].removed += float64(decided.Count) / float64(s.trials)
			p.Probabilities = reference
			scored, err := removal.Evaluate(b.Context(), p, decided.Removed, opts)
			check(b, err)
			scores[i].loss += scored.Loss / float64(s.trials)
			if decided.Optimal {
				scores[i].proved++
			}
		}
	}
	return scores
}

var (
	byThreshold = removal.Options{Method: removal.Threshold}
	byLESS      = removal.Options{Method: removal.LESS}
	bySDP       = removal.Options{Method: removal.MINT, Solver: removal.SDP}
	byLanczos   = removal.Options{Method: removal.MINT, Solver: removal.Lanczos}
	byExact     = removal.Options{Method: removal.Exact}
)

type namedNetwork struct {
	name string
	network
}

var syntheticNetworks = []namedNetwork{{"Barabási-Albert", barabasiAlbert}, {"Watts-Strogatz", wattsStrogatz}}

// BenchmarkRemovalPaper reruns the experiments of Yu and Vorobeychik, "Removing
// Malicious Nodes from Networks", with the paper's loss.
func BenchmarkRemovalPaper(b *testing.B) {
	spam := readPool(b, spambase)
	removalTables(b, spam)

	markdown.PrintHeader("Fig. 5: milliseconds against size, means of 15", "graph", "nodes", "LESS", "MINT by SDP", "MINT by Lanczos", "exact")
	for _, net := range syntheticNetworks {
		for _, nodes := range []int{64, 128, 256, 512} {
			scores := setting{network: net.network, nodes: nodes, pool: spam, trials: 15}.run(b, byLESS, bySDP, byLanczos, byExact)
			cells := []string{net.name, fmt.Sprint(nodes)}
			for _, s := range scores {
				cells = append(cells, fmt.Sprintf("%.2f", 1000*s.seconds))
			}
			markdown.PrintRow(cells...)
		}
	}

	markdown.PrintHeader("Fig. 6: loss against noise on the probabilities, α = (0.1, 0.2, 0.7), means of 15", "graph", "σ", "baseline", "MINT", "exact")
	for _, net := range syntheticNetworks {
		for _, noise := range []float64{0, 0.1, 0.2, 0.3, 0.4, 0.5} {
			scores := setting{net.network, 128, spam, [3]float64{0.1, 0.2, 0.7}, noise, 15}.run(b, byThreshold, byLanczos, byExact)
			cells := []string{net.name, fmt.Sprint(noise)}
			for _, s := range scores {
				cells = append(cells, fmt.Sprintf("%.2f", s.loss))
			}
			markdown.PrintRow(cells...)
		}
	}
}

func removalTables(b *testing.B, spam pool) {
	facebook, _, err := formats.Read(b.Context(), []string{realdata.Path(b, "removal/facebook_combined.txt")}, formats.Options{Undirected: true})
	check(b, err)
	alphas := [4][3]float64{{0.1, 0.2, 0.7}, {0.2, 0.7, 0.1}, {0.7, 0.2, 0.1}, {1.0 / 3, 1.0 / 3, 1.0 / 3}}
	markdown.PrintHeader("Tables 1 and 2: mean loss over 50 graphs, with the published figure in brackets",
		"graph", "α", "baseline", "LESS", "MINT", "exact", "exact removes", "exact proved optimal")
	for _, t := range []struct {
		namedNetwork
		nodes     int
		pool      pool
		published [4][4]float64 // by α and method; 0 for none
	}{
		{syntheticNetworks[0], 128, spam, [4][4]float64{{7.8403, 28.6337, 16.9782}, {14.6207, 82.0922, 1.8650}, {6.7699, 32.2678, 1.5342}, {5.8533, 44.1410, 4.3730}}},
		{syntheticNetworks[1], 128, spam, [4][4]float64{{8.7965, 12.5336, 24.7706}, {20.0915, 4.0273, 2.9719}, {8.2982, 4.3518, 1.8324}, {7.4418, 7.4027, 4.8369}}},
		{namedNetwork{"Facebook", subgraphsOf(facebook)}, 500, readPool(b, hateSpeech),
			[4][4]float64{{44.2784, 0, 56.1550}, {128.1051, 0, 41.7881}, {60.7507, 0, 5.9065}, {72.3060, 0, 39.5743}}},
	} {
		for row, alpha := range alphas {
			scores := setting{t.network, t.nodes, t.pool, alpha, 0, 50}.run(b, byThreshold, byLESS, byLanczos, byExact)
			cells := []string{t.name, fmt.Sprintf("%.2g, %.2g, %.2g", alpha[0], alpha[1], alpha[2])}
			for i, s := range scores {
				cell := fmt.Sprintf("%.2f", s.loss)
				if published := t.published[row][i]; published > 0 {
					cell += fmt.Sprintf(" (%.2f)", published)
				}
				cells = append(cells, cell)
			}
			markdown.PrintRow(append(cells, fmt.Sprintf("%.0f of %d", scores[3].removed, t.nodes), fmt.Sprintf("%d of 50", scores[3].proved))...)
		}
	}
}
