package scc_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/scc"
)

func Example() {
	ctx := context.Background()
	var b csr.Builder
	for _, arc := range [][2]uint32{{0, 1}, {1, 0}, {1, 2}, {2, 3}, {3, 4}, {4, 2}} {
		b.Add(arc[0], arc[1])
	}
	g, err := b.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	res, err := scc.Solve(ctx, scc.Problem{Graph: g}, scc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	closed, err := scc.Closed(ctx, g, res, scc.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("components:", res.Component, "closed:", closed)
	// Output: components: [0 0 1 1 1] closed: [1]
}
