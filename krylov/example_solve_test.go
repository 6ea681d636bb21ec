package krylov_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/krylov"
)

// How long does a walker on a line of five cells take to step off either end?
// The times t satisfy t[i] = 1 + (t[i-1] + t[i+1])/2.
func ExampleSolve() {
	balance := func(_ context.Context, dst, t []float64) error {
		copy(dst, t)
		for i := 1; i < len(t); i++ {
			dst[i] -= t[i-1] / 2
			dst[i-1] -= t[i] / 2
		}
		return nil
	}
	problem := krylov.Problem{A: balance, B: []float64{1, 1, 1, 1, 1}}
	res, err := krylov.Solve(context.Background(), problem, krylov.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.3f\n", res.Status, res.X)
	// Output: converged: [5.000 8.000 9.000 8.000 5.000]
}
