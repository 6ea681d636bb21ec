package farm_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
)

// Node 0 links to a dangling node and into a group that links only to itself.
func Example() {
	ctx := context.Background()
	var b csr.Builder
	for _, arc := range [][2]uint32{{0, 1}, {0, 2}, {2, 3}, {2, 4}, {3, 2}, {4, 2}} {
		b.Add(arc[0], arc[1])
	}
	g, err := b.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	res, err := farm.Solve(ctx, farm.Problem{Graph: g}, farm.Options{})
	if err != nil {
		log.Fatal(err)
	}
	for _, f := range res.Farms {
		fmt.Printf("nodes %v, period %d, %d link in, stationary %.2f\n", f.Nodes, f.Period, f.InLinks, f.Stationary)
	}
	// Output: nodes [2 3 4], period 2, 1 link in, stationary [0.50 0.25 0.25]
}

// Nodes 0 to 7 form a star with one link out. Nodes 8 to 19 form a path into it.
func ExampleFindGroups() {
	ctx := context.Background()
	var b csr.Builder
	for u := uint32(1); u < 8; u++ {
		b.Add(0, u)
		b.Add(u, 0)
	}
	b.Add(1, 20)
	for u := uint32(8); u < 20; u++ {
		b.Add(u, u-1)
		b.Add(u, 20)
	}
	g, err := b.Build(ctx, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	res, err := farm.FindGroups(ctx, farm.SearchProblem{Graph: g}, farm.SearchOptions{})
	if err != nil {
		log.Fatal(err)
	}
	for _, group := range res.Groups {
		fmt.Printf("nodes %v keep %.0f%% of their flow, and node %d profits most\n", group.Nodes, 100*group.Kept, group.Target)
	}
	// Output: nodes [0 1 2 3 4 5 6 7] keep 96% of their flow, and node 0 profits most
}
