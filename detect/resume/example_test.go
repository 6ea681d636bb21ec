package resume_test

import (
	"context"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/detect/resume"
)

// The first run may take only two steps, and the second goes on from them.
func ExampleOptions() {
	ctx := context.Background()
	g, err := csr.New(ctx, csr.Adjacency{Offsets: []int64{0, 1, 2, 3}, Neighbors: []uint32{1, 2, 1}}, nil, csr.Options{})
	if err != nil {
		log.Fatal(err)
	}
	dir, err := os.MkdirTemp("", "progress")
	if err != nil {
		log.Fatal(err)
	}
	defer os.RemoveAll(dir)

	saving := resume.Options{Dir: dir, Resumed: func(path string, iterations int) {
		fmt.Println("resuming from", filepath.Base(path), "after", iterations)
	}}
	for _, limit := range []int{2, 0} {
		opts := cluster.RankOptions{Options: rank.Options{Solver: rank.Power, MaxIterations: limit}, Checkpoints: saving}
		r, err := cluster.Rank(ctx, cluster.Whole(g), rank.Problem{}, opts)
		fmt.Println(r.Status, err)
	}
	// Output:
	// iteration limit <nil>
	// resuming from rank.checkpoint after 2
	// converged <nil>
}
