package cluster

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Scatter returns to each process its range of the leader's values, of which there
// is one for each node of the graph. If those are nil, all get nil. What the other
// processes pass is ignored.
func (g *Graph) Scatter(values []float64) ([]float64, error) {
	if g.split.group.Leads() && values != nil && len(values) != g.split.nodes() {
		return nil, fmt.Errorf("there are %d values for %d nodes", len(values), g.split.nodes())
	}
	if present, err := g.split.group.Decide(values != nil); !present {
		return nil, err
	}
	return group.Deal(g.split.group, func(q int) ([]float64, error) { return values[g.split.bounds[q]:g.split.bounds[q+1]], nil })
}

// Gather is the inverse of Scatter: it returns to the leader the values of all
// nodes, and to the others none.
func (g *Graph) Gather(values []float64) ([]float64, error) {
	if err := g.split.checkOwned(values); err != nil {
		return nil, err
	}
	return group.Gather(g.split.group, values)
}

// checkOwned refuses values that are not one for each node of this process.
func (p partition) checkOwned(values []float64) error {
	if lo, hi := p.owned(); len(values) != int(hi-lo) {
		return fmt.Errorf("there are %d values for the %d nodes of this process", len(values), hi-lo)
	}
	return nil
}

// Ranking lists nodes from the highest score down. Entry i of each field is about
// the same node.
type Ranking struct {
	Nodes  []uint32
	Names  *csr.Names
	Scores []float64
}

// Top returns to the leader the k nodes with the highest scores, and to the others
// none. NaN comes last, and ties go to the lower node. Each process sends only its
// own k highest.
func (g *Graph) Top(ctx context.Context, scores []float64, k int, opts csr.Options) (Ranking, error) {
	own, err := g.ownNames(ctx, opts)
	if err := cmp.Or(err, g.split.checkOwned(scores)); err != nil {
		return Ranking{}, err
	}
	first, _ := g.split.owned()
	mine := par.Top(opts.Threads, k, scores, nil)
	// After a failure every collective call returns the same error, so only the last is checked.
	nodes, _ := group.Gather(g.split.group, shifted(mine, first))
	candidates, _ := group.Gather(g.split.group, pick(scores, mine))
	names, err := gatherNames(g.split.group, own, mine)
	if err != nil {
		return Ranking{}, err
	}
	// Equal scores arrive in the order of their nodes, which Top keeps.
	best := par.Top(opts.Threads, k, candidates, nil)
	text, lengths := packNames(names, best)
	return Ranking{Nodes: pick(nodes, best), Names: csr.PackedNames(text, offsetsOf(lengths)), Scores: pick(candidates, best)}, nil
}

// pick returns the values at some places.
func pick[T uint32 | float64](values []T, places []uint32) []T {
	picked := make([]T, len(places))
	for i, place := range places {
		picked[i] = values[place]
	}
	return picked
}

// shifted returns the nodes at some places of a range that starts at first.
func shifted(places []uint32, first uint32) []uint32 {
	nodes := make([]uint32, len(places))
	for i, place := range places {
		nodes[i] = first + place
	}
	return nodes
}

// gatherNames returns to the leader the names that each process lists by their
// places among its own, one list after another.
func gatherNames(g *group.Group, own *csr.Names, places []uint32) (*csr.Names, error) {
	text, lengths := packNames(own, places)
	text, err := group.Gather(g, text)
	if err != nil {
		return nil, err
	}
	lengths, err = group.Gather(g, lengths)
	return csr.PackedNames(text, offsetsOf(lengths)), err
}

// packNames returns the names at some places as one text, and the length of each.
func packNames(names *csr.Names, places []uint32) (text []byte, lengths []int64) {
	lengths = make([]int64, len(places))
	for i, u := range places {
		start := len(text)
		text = names.Append(text, u)
		lengths[i] = int64(len(text) - start)
	}
	return text, lengths
}

// offsetsOf returns where each item starts, and the last ends.
func offsetsOf(lengths []int64) []int64 {
	offsets := slices.Concat(lengths, []int64{0})
	par.Prefix(1, offsets)
	return offsets
}
