package detect

import (
	"context"
	"fmt"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/scan"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// SignalOptions are the settings of Signals.
type SignalOptions struct {
	// Threads is the number of goroutines to use, also in SignalTable.Rows; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
}

// SignalTable has a row for each node and a column for each signal. It computes rows when they
// are asked for, and is safe for concurrent use.
type SignalTable struct {
	// Names are those of the columns. Later releases may have other signals, so find them by name.
	Names []string
	// Status is Converged unless a walk fell short of its tolerance.
	Status krylov.Status

	table          *scan.Table
	nodes, threads int
}

// Signals returns the signals of every node in the result of Scan, to train another model on.
//
// All nodes are dealt into five folds by their names and the scan's Seed, and the nodes of one entry of a
// list stay together. A node's row is computed without the labels of its fold. So no row has seen its
// own label, and the rows of labelled and unlabelled nodes are made alike. That holds whatever
// folds or model the scan had. Features that repeat the labels are left out.
//
// It runs the walks of five folds, and holds up to about 200 bytes a node.
func Signals(ctx context.Context, r Result, opts SignalOptions) (*SignalTable, error) {
	if r.outcome == nil {
		return nil, errNoEvidence
	}
	table, err := r.outcome.NewTable(ctx, r.features, csr.Options{Threads: opts.Threads, Progress: opts.Progress})
	if err != nil {
		return nil, err
	}
	t := &SignalTable{Status: table.Status, table: table, nodes: r.graph.Nodes(), threads: opts.Threads}
	for _, s := range table.Signals {
		t.Names = append(t.Names, s.Name)
	}
	return t, nil
}

// Rows returns the rows of count nodes from first on, in a new slice: column j of node first+i is at
// i*len(Names)+j. The values are finite, and have seven significant digits. They are on the scale of
// Term.Value, except that a share of spam is given less the mean label, so that 0 says nothing.
func (t *SignalTable) Rows(ctx context.Context, first uint32, count int) ([]float64, error) {
	if count < 0 || count > t.nodes-int(first) {
		return nil, fmt.Errorf("there are no %d nodes from %d on in a graph of %d nodes", count, first, t.nodes)
	}
	return t.table.Rows(ctx, first, count, t.threads)
}
