package farm

import (
	"math"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	sizeClasses = 34  // class k has the sizes above 2^(k−1) and up to 2^k
	shareBins   = 128 // the resolution of a profile
)

var (
	usualQuantile = float64(0.75)
	halfSize      = float64(2)
	midExcess     = float64(0.45)
)

// profile holds, for each k, the share of its flow that an ordinary community of up
// to 2^k nodes keeps.
type profile [sizeClasses]float64

func sizeClass(size uint32) int { return bits.Len32(size - 1) }

// newProfile gives each node, for each k, the share kept by its largest community
// of up to 2^k nodes, and takes a quantile over the nodes.
func newProfile(h *louvain.Hierarchy, kept [][]float32, threads int) *profile {
	// changes[k] is the histogram of class k less that of class k−1.
	changes := make([][sizeClasses + 1][shareBins + 1]int64, par.Workers(threads))
	for i, level := range h.Levels {
		par.Each(threads, (len(level.Size)+par.Block-1)/par.Block, func(worker, task int) {
			for c := task * par.Block; c < min(len(level.Size), (task+1)*par.Block); c++ {
				size, bin, until := level.Size[c], int(min(kept[i][c], 1)*shareBins), sizeClasses
				if i+1 < len(h.Levels) {
					above := &h.Levels[i+1]
					until = sizeClass(above.Size[above.Parent[c]])
				}
				changes[worker][sizeClass(size)][bin] += int64(size)
				changes[worker][until][bin] -= int64(size)
			}
		})
	}
	var usual profile
	var histogram [shareBins + 1]int64
	for k := range usual {
		above := int64(0)
		for bin := shareBins; bin >= 0; bin-- {
			for worker := range changes {
				histogram[bin] += changes[worker][k][bin]
			}
			if float64(above) < (1-usualQuantile)*float64(len(h.Order)) && histogram[bin] > 0 {
				usual[k] = float64(bin) / shareBins
			}
			above += histogram[bin]
		}
		if float64(above) < (1-usualQuantile)*float64(len(h.Order)) {
			usual[k] = 0 // the other nodes are alone at this size
		}
	}
	return &usual
}

// at interpolates between the classes.
func (p *profile) at(size int) float64 {
	k, fraction := math.Modf(math.Log2(float64(size)) + 0.5)
	return p[int(k)] + fraction*(p[int(k)+1]-p[int(k)])
}

// suspicion scores a group that keeps the given share, where usual is ordinary.
func suspicion(kept, usual float64, owners int) float64 {
	if kept <= usual || owners < 2 {
		return 0
	}
	excess := (kept - usual) / (1 - usual + 0.05)
	size := float64(owners-1) * float64(owners-1)
	excess *= size / (size + halfSize*halfSize*2)
	return squash(excess, midExcess)
}

// squash maps 0, middle and 1 to 0, 0.5 and 1, along an S-shaped curve.
func squash(x, middle float64) float64 {
	above, below := x*(1-middle), (1-x)*middle
	return above * above / (above*above + below*below)
}

// choose labels the nodes of each community that is more suspicious than all those
// inside it, unless a larger one is chosen. A label is one of the members.
func (f *flow) choose(h *louvain.Hierarchy, kept [][]float32, usual *profile) []uint32 {
	best := make([][]float32, len(h.Levels)) // the highest Suspicion in or of each community
	chosen := make([][]uint32, len(h.Levels))
	for i, level := range h.Levels {
		best[i], chosen[i] = mem.Make[float32](len(level.Size)), mem.Make[uint32](len(level.Size))
		par.Blocks(f.threads, len(level.Size), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				var own, inner float32
				if size := int(level.Size[c]); size > 2 && size <= f.largest {
					own = float32(suspicion(float64(kept[i][c]), usual.at(size), size))
				}
				if i > 0 {
					for _, child := range level.Children(uint32(c)) {
						inner = max(inner, best[i-1][child])
					}
				}
				best[i][c], chosen[i][c] = max(own, inner), louvain.None
				if own >= inner && own >= float32(leastChosen) {
					chosen[i][c] = h.Order[level.Start[c]]
				}
			}
		})
	}
	labels := par.Filled[uint32](f.threads, f.Graph.Nodes(), louvain.None)
	for i := len(h.Levels) - 1; i >= 0; i-- {
		below := labels
		if i > 0 {
			below = chosen[i-1]
		}
		par.Blocks(f.threads, len(below), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				if parent := h.Levels[i].Parent[c]; parent != louvain.None && chosen[i][parent] != louvain.None {
					below[c] = chosen[i][parent]
				}
			}
		})
	}
	return labels
}

var leastChosen = float64(0.02)
