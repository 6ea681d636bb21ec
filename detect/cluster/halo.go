package cluster

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// halo links the ghosts of every part with the nodes that they stand for. All its
// nodes are in the numbering of the part, unless they are called global.
type halo struct {
	group   *group.Group
	threads int

	lo, hi uint32   // the range of the owned nodes
	first  uint32   // the global number of lo
	ghosts []uint32 // the global number of each ghost
	// Process q owns the nodes in [bounds[q], bounds[q+1]). So the ghosts of one
	// owner lie together, and their values travel without being copied.
	bounds []uint32
	// borders[q] lists the owned nodes that are ghosts to process q, in its order,
	// and values[q] is room for one value each.
	borders [][]uint32
	values  [][]float64
}

// newHalo tells each process which of its nodes are ghosts to this one.
func newHalo(p partition, local nodeset.Numbering, threads int) (*halo, error) {
	first, end := p.owned()
	h := &halo{group: p.group, threads: threads, lo: local.Of(first), hi: local.Of(end), first: first, bounds: slices.Clone(p.bounds)}
	local.Apply(h.bounds, 1)
	global := local.List()
	h.ghosts = slices.Concat(global[:h.lo], global[h.hi:])

	wanted, borders, err := group.Post(h.group, ghostsByOwner(h, global))
	local.Apply(wanted, threads)
	h.borders = borders
	h.values = alongBorders[float64](h)
	return h, err
}

// nodes returns the number of nodes in the part, ghosts included.
func (h *halo) nodes() int { return int(h.bounds[len(h.bounds)-1]) }

// global returns the number of a node in the whole graph.
func (h *halo) global(u uint32) uint32 {
	switch {
	case u < h.lo:
		return h.ghosts[u]
	case u < h.hi:
		return h.first + (u - h.lo)
	}
	return h.ghosts[u-(h.hi-h.lo)]
}

// ghostsByOwner cuts x, which has an entry a node, into the ghosts of each process.
func ghostsByOwner[T group.Word](h *halo, x []T) [][]T {
	pieces := make([][]T, h.group.Size())
	for q := range pieces {
		if q != h.group.Index() {
			pieces[q] = x[h.bounds[q]:h.bounds[q+1]]
		}
	}
	return pieces
}

// alongBorders returns room for one value beside each entry of borders.
func alongBorders[T group.Word](h *halo) [][]T {
	pieces := make([][]T, len(h.borders))
	for q, border := range h.borders {
		pieces[q] = mem.Make[T](len(border))
	}
	return pieces
}

// push adds the value of every ghost to that of the node it stands for. The sums
// are taken in the order of the processes, so they are repeatable.
func (h *halo) push(x []float64) error {
	if err := group.Exchange(h.group, h.values, ghostsByOwner(h, x)); err != nil {
		return err
	}
	for q, border := range h.borders {
		par.Blocks(h.threads, len(border), func(lo, hi int) {
			for i, value := range h.values[q][lo:hi] {
				x[border[lo+i]] += value
			}
		})
	}
	return nil
}

// pull gives every ghost the value of the node it stands for.
func (h *halo) pull(x []float64) error { return pull(h, x, h.values) }

// pull is halo.pull for any Word, given room from alongBorders.
func pull[T group.Word](h *halo, x []T, room [][]T) error {
	for q, border := range h.borders {
		par.Blocks(h.threads, len(border), func(lo, hi int) {
			for i, u := range border[lo:hi] {
				room[q][lo+i] = x[u]
			}
		})
	}
	return group.Exchange(h.group, ghostsByOwner(h, x), room)
}
