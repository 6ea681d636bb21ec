package gonumgraph_test

import (
	"context"
	"fmt"
	"log"

	"gonum.org/v1/gonum/graph/path"
	"gonum.org/v1/gonum/mat"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/csr/gonumgraph"
	"github.com/linkwinnow/linkwinnow/krylov"
)

func Example() {
	ctx := context.Background()
	g, err := generate.Cycle(5).Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	view := gonumgraph.Directed(g)
	nodes, _ := path.DijkstraFrom(view.Node(3), view).To(1)
	fmt.Println(nodes, mat.Sum(gonumgraph.Matrix(g)))
	// Output: [3 4 0 1] 5
}

func ExampleOperator() {
	ctx := context.Background()
	a := mat.NewDense(2, 2, []float64{4, 1, 2, 3})
	p := krylov.Problem{A: gonumgraph.Operator(a, csr.Options{}), B: []float64{6, 8}}
	r, err := krylov.Solve(ctx, p, krylov.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Printf("%v: %.3f\n", r.Status, r.X)
	// Output: converged: [1.000 2.000]
}
