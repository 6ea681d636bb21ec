package removal_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/removal"
)

// Nodes 0 and 1 are equally suspect, but only node 0 has links with which to do harm.
func Example() {
	ctx := context.Background()
	var b csr.Builder
	for v := uint32(2); v < 6; v++ {
		b.Add(0, v)
		b.Add(v, 1)
	}
	g, err := b.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	r, err := removal.Solve(ctx, removal.Problem{
		Graph:         g,
		Probabilities: []float64{0.6, 0.6, 0, 0, 0, 0},
		Alpha:         [3]float64{0.2, 0.3, 0.5},
	}, removal.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v, loss %.2f, optimal: %v\n", r.Removed, r.Loss, r.Optimal)
	// Output: [true false false false false false], loss 0.32, optimal: true
}
