package cluster

import (
	"cmp"
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Scatter returns to each process its range of the leader's values, of which there
// is one for each node of the graph. If those are nil, all get nil. What the other
// processes pass is ignored.
func (g *Graph) Scatter(values []float64) ([]float64, error) {
	if g.outline.Group.Leads() && values != nil && len(values) != g.Nodes() {
		return nil, fmt.Errorf("there are %d values for %d nodes", len(values), g.Nodes())
	}
	return shard.Scatter(g.outline, values)
}

// Gather is the inverse of Scatter: it returns to the leader the values of all
// nodes, and to the others none.
func (g *Graph) Gather(values []float64) ([]float64, error) {
	if err := g.checkOwned(values); err != nil {
		return nil, err
	}
	return shard.Gather(g.outline, values)
}

// checkOwned refuses a slice that has not one value for each node of this process.
func (g *Graph) checkOwned(vectors ...[]float64) error {
	for _, values := range vectors {
		if len(values) != g.outline.Own {
			return fmt.Errorf("there are %d values for the %d nodes of this process", len(values), g.outline.Own)
		}
	}
	return nil
}

// Ranking lists nodes from the highest score down. Entry i of each field is about
// the same node.
type Ranking struct {
	Nodes  []uint32
	Names  *csr.Names
	Scores []float64
	// Others has the nodes' values in each further vector that Top was given.
	Others [][]float64
}

// Top returns to the leader the k nodes with the highest scores, and to the others
// none. NaN comes last, and ties go to the lower node. Each process sends only its
// own k highest.
func (g *Graph) Top(ctx context.Context, scores []float64, k int, opts csr.Options, others ...[]float64) (Ranking, error) {
	if err := cmp.Or(g.readOwnNames(ctx, opts), g.checkOwned(scores), g.checkOwned(others...)); err != nil {
		return Ranking{}, err
	}
	processes, mine := g.outline.Group, par.Top(opts.Threads, k, scores, nil)
	nodes, names := shard.GatherNodes(g.outline, mine)
	var columns [][]float64
	for _, values := range append([][]float64{scores}, others...) {
		columns = append(columns, group.Gather(processes, shard.Pick(values, mine)))
	}
	if err := processes.Err(); err != nil {
		return Ranking{}, err
	}
	// Equal scores arrive in the order of their nodes, which Top keeps.
	best := par.Top(opts.Threads, k, columns[0], nil)
	for i, values := range columns {
		columns[i] = shard.Pick(values, best)
	}
	return Ranking{Nodes: shard.Pick(nodes, best), Names: shard.PickNames(names, best), Scores: columns[0], Others: columns[1:]}, nil
}
