package rank_test

import (
	"context"
	"fmt"
	"log"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/rank"
)

// Node 0 is trusted and links to 1. Nodes 2 and 3 only praise each other.
func Example() {
	ctx := context.Background()
	var b csr.Builder
	for _, arc := range [][2]uint32{{0, 1}, {1, 0}, {2, 3}, {3, 2}} {
		b.Add(arc[0], arc[1])
	}
	g, err := b.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	none := math.NaN()
	labels := []float64{0, none, none, none}
	problems := []rank.Problem{
		{Graph: g, Method: rank.PageRank, Damping: new(0.5)},
		{Graph: g, Method: rank.TrustRank, Labels: labels, Damping: new(0.5)},
		{Graph: g, Method: rank.SpamMass, Labels: labels, Damping: new(0.5)},
	}
	results, err := rank.SolveAll(ctx, problems, rank.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for i, res := range results {
		fmt.Printf("%-9v %.3f %v\n", problems[i].Method, res.Scores, res.Status)
	}
	// Output:
	// pagerank  [0.250 0.250 0.250 0.250] converged
	// trustrank [0.667 0.333 0.000 0.000] converged
	// spam-mass [0.333 0.667 1.000 1.000] converged
}

// On the path 0, 1, 2, 3 the exact scores are 0, 1, 1 + 1/2 and 1 + 1/2 + 1/3.
func ExampleHarmonic() {
	ctx := context.Background()
	var b csr.Builder
	for u := range uint32(3) {
		b.Add(u, u+1)
	}
	g, err := b.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	p := rank.HarmonicProblem{Graph: g}
	r, err := rank.Harmonic(ctx, p, rank.HarmonicOptions{Registers: 512})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%.1f, to about %.0f%%, check: %v\n", r.Scores, 100*r.RelativeError, rank.CheckHarmonic(ctx, p, r))
	// Output: [0.0 1.0 1.5 1.8], to about 3%, check: <nil>
}
