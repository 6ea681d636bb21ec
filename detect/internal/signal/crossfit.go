package signal

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/krylov"
)

// CrossFit returns the evidence for each of some folds, and whether all walks converged. A fold lists nodes in ascending
// order. Its evidence gives only their rows, and is that of a scan which never had their labels.
//
// The inputs are those of a finished scan by one process, and are not changed.
func CrossFit(ctx context.Context, in Inputs, layout Layout, folds [][]uint32) ([]*Evidence, krylov.Status, error) {
	m := *in.Methods
	m.walks, m.pageRanks[backend.Backward], in.Methods = map[*Shown]*seededWalks{}, new(keptWalk), &m
	sets := make([]*Shown, len(folds))
	for k, nodes := range folds {
		sets[k] = in.Labels.forget(nodes)
		sets[k].Sample, sets[k].Progress = &backend.Sample{Nodes: nodes}, in.Backend.Settings().Progress
	}
	if err := m.walkFrom(ctx, &in, sets, true); err != nil {
		return nil, m.Status, err
	}
	signals, err := Prepare(ctx, &in, layout)
	evidence := make([]*Evidence, len(sets))
	for k := 0; k < len(sets) && err == nil; k++ {
		evidence[k], err = signals.Under(ctx, sets[k])
	}
	return evidence, m.Status, err
}

// forget hides the labels of some nodes, which are in ascending order and need not be labelled. Unlike
// Hide, it also takes those labels out of the mean label and the totals that scale the signals.
func (l *Labels) forget(nodes []uint32) *Shown {
	isHidden := func(u uint32) bool {
		_, found := slices.BinarySearch(nodes, u)
		return found
	}
	var hidden []uint32
	for _, label := range l.All {
		if isHidden(label.Node) {
			hidden = append(hidden, label.Node)
		}
	}
	rest := *l
	shown := rest.Hide(hidden)
	rest.Good, rest.Bad = slices.DeleteFunc(slices.Clone(l.Good), isHidden), slices.DeleteFunc(slices.Clone(l.Bad), isHidden)
	rest.weight, rest.Mean = shown.total, shown.total.mean()
	return shown
}
