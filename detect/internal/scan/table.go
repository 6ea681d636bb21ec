package scan

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/rounded"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// tableBytesPerNode is about the most that a Table holds, if labels lie near every node.
const tableBytesPerNode = 200

// Table gives the signals of every node, for a model that is fitted elsewhere.
//
// It does not use the folds of the scan, which hold only some nodes and are dealt by class. It deals
// all nodes, by their names alone. So a row depends neither on the node's label nor on whether it has one.
// If the unlabelled nodes saw all labels, their rows would have values that no labelled row has, and
// a model could tell the members of a blocklist by that.
type Table struct {
	Signals []signal.Signal
	Status  krylov.Status

	// foldOf gives each node's fold. The other two are by fold.
	foldOf   []uint8
	members  [][]uint32
	evidence []*signal.Evidence
}

// NewTable does the work on the arcs for the table of a scan by one process.
func (o *Outcome) NewTable(ctx context.Context, features []csr.Feature, opts csr.Options) (t *Table, err error) {
	in, settings := o.inputs, o.inputs.Backend.Settings()
	settings.Threads, settings.Progress = opts.Threads, opts.Progress
	in.Backend, in.Features = backend.New(in.Backend.Shard(), settings), features
	nodes := population{in.Backend.Shard(), in.Labels, opts.Threads}
	if err := mem.Check("the table of signals", tableBytesPerNode*int64(nodes.shard.Nodes)); err != nil {
		return nil, err
	}
	layout := signal.Layout{OmitSupport: o.Model != nil && o.Model.layout.OmitSupport}
	layout.Features, err = signal.NewEncodings(ctx, &in)
	if err != nil {
		return nil, err
	}
	t = &Table{Signals: layout.Signals(), foldOf: nodes.dealByName(o.seed)}
	for k := range uint8(defaultFolds) {
		t.members = append(t.members, par.Select(opts.Threads, len(t.foldOf), func(u uint32) bool { return t.foldOf[u] == k }))
	}
	t.evidence, t.Status, err = signal.CrossFit(ctx, in, layout, t.members)
	return t, err
}

// dealByName returns a fold for each node. The nodes of a list entry follow the one whose name has the least hash.
func (p population) dealByName(seed uint64) []uint8 {
	foldOfKey := func(key uint64) uint8 { return uint8(fraction(checkpoint.Mix(seed, key)) * defaultFolds) }
	foldOf := mem.Make[uint8](p.shard.Own)
	par.Blocks(p.threads, len(foldOf), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			foldOf[u] = foldOfKey(p.shard.NameHash(uint32(u)))
		}
	})
	entryKeys := map[uint32]uint64{}
	for _, l := range p.labels.All {
		if least, seen := entryKeys[l.Entry]; l.Entry != 0 && (!seen || p.shard.NameHash(l.Node) < least) {
			entryKeys[l.Entry] = p.shard.NameHash(l.Node)
		}
	}
	for _, l := range p.labels.All {
		if l.Entry != 0 {
			foldOf[l.Node] = foldOfKey(entryKeys[l.Entry])
		}
	}
	return foldOf
}

// Rows returns the rows of so many nodes from the first on, one after another.
func (t *Table) Rows(ctx context.Context, first uint32, count, threads int) ([]float64, error) {
	const taskSize = 256
	width := len(t.Signals)
	rows := make([]float64, count*width)
	return rows, par.Run(ctx, threads, (count+taskSize-1)/taskSize, func(_, task int) {
		var reader signal.Reader
		for i := task * taskSize; i < min(count, (task+1)*taskSize); i++ {
			u, row := first+uint32(i), rows[i*width:][:width]
			place, _ := slices.BinarySearch(t.members[t.foldOf[u]], u)
			reader.Evidence = t.evidence[t.foldOf[u]]
			reader.Read(u, uint32(place), row)
			for j, stored := range row {
				// The mean label differs from fold to fold, so it is not added back to a share.
				row[j] = rounded.Value(t.Signals[j].Value(stored, 0))
			}
		}
	})
}
