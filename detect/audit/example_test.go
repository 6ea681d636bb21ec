package audit_test

import (
	"context"
	"fmt"
	"log"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/audit"
)

// The first 5,000 of 100,000 nodes are spam, but for one in 50.
func Example() {
	const n = 100_000
	ctx := context.Background()
	p := audit.Problem{Names: csr.SequentialNames(0, n), Scores: make([]float64, n), Marks: make([]audit.Mark, n)}
	for u := range p.Scores {
		p.Scores[u] = float64(n - u)
	}
	review := func(u uint32) audit.Mark {
		if u < 5000 && u%50 != 0 {
			return audit.Spam
		}
		return audit.Good
	}

	for {
		r, err := audit.Solve(ctx, p, audit.Options{})
		if err != nil {
			log.Fatal(err)
		}
		if r.Status != audit.Waiting {
			fmt.Printf("%v: at least %.1f%% of the top %d are spam\n", r.Status, 100*r.Bound, r.Tested)
			fmt.Println(audit.Check(ctx, p, r))
			break
		}
		fmt.Printf("round %d: %d nodes to review\n", r.Round, len(r.Pending))
		for _, u := range r.Pending {
			p.Marks[u] = review(u)
		}
	}
	// Output:
	// round 1: 60 nodes to review
	// round 2: 90 nodes to review
	// proven: at least 93.2% of the top 4558 are spam
	// <nil>
}
