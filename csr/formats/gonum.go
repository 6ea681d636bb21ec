package formats

import (
	"context"

	"gonum.org/v1/gonum/graph"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/gonumgraph"
)

// FromGonum copies a gonum graph. It is [gonumgraph.Copy], whose package does not
// link this one's readers.
func FromGonum(ctx context.Context, g graph.Graph, opts csr.Options) (*csr.Graph, error) {
	return gonumgraph.Copy(ctx, g, opts)
}

// ToGonum returns a view of g for gonum's algorithms. It is [gonumgraph.Directed].
func ToGonum(g *csr.Graph) graph.WeightedDirected { return gonumgraph.Directed(g) }
