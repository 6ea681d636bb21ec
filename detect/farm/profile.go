package farm

import (
	"math"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// sizeClasses is the number of classes of size. Class k ends at 2^k nodes.
const sizeClasses = 34

func sizeClass(size uint32) int { return bits.Len32(size - 1) }

// profile holds, for each k, the share of its flow that an ordinary community of up
// to 2^k nodes keeps. Compare Leskovec, Lang, Dasgupta and Mahoney, "Community
// structure in large networks", who take the best community of each size instead.
type profile [sizeClasses]float64

// newProfile gives each node, for each k, the share kept by its largest community
// of up to 2^k nodes, and takes the median over the nodes.
func (f *flow) newProfile(h *louvain.Hierarchy, kept [][]float32) (*profile, error) {
	// Entry k of a worker is the histogram of class k less that of class k−1. The
	// counts are whole numbers, so their sums are exact in any order.
	changes := make([][sizeClasses + 1]histogram, par.Workers(f.threads))
	for i, level := range h.Levels {
		var sizesAbove *shard.Lookup[uint32]
		if i+1 < len(h.Levels) {
			sizesAbove = shard.Fetch(h.Levels[i+1].Up, h.Levels[i+1].Size)
		}
		if err := f.shard.Group.Err(); err != nil {
			return nil, err
		}
		par.Each(f.threads, (len(level.Size)+par.Block-1)/par.Block, func(worker, task int) {
			for c := task * par.Block; c < min(len(level.Size), (task+1)*par.Block); c++ {
				size, until := level.Size[c], sizeClasses
				if sizesAbove != nil {
					until = sizeClass(*sizesAbove.At(h.Levels[i+1].Parent[c]))
				}
				changes[worker][sizeClass(size)].add(float64(kept[i][c]), float64(size))
				changes[worker][until].add(float64(kept[i][c]), -float64(size))
			}
		})
	}
	for _, nodes := range f.closed {
		changes[0][sizeClass(uint32(len(nodes)))].add(1, float64(len(nodes)))
	}
	closed, _ := group.Total(f.shard.Group, int64(len(f.closedNodes)))
	counted := h.Placed + int(closed)

	// Where few nodes have links both in and out, the farms may be most of those. So
	// what is ordinary must also hold for an eighth of the whole graph, and in a small
	// graph for more nodes than one group can have.
	ordinary := float64(max(counted/2, f.shard.Nodes/8, min(f.largest+1, 256)))
	var usual profile
	var shares histogram
	for k := range usual {
		for worker := range changes {
			for bin, nodes := range &changes[worker][k] {
				shares[bin] += nodes
			}
		}
		everywhere := shares
		_ = group.Sum(f.shard.Group, everywhere[:])
		usual[k] = everywhere.reachedBy(ordinary)
	}
	return &usual, f.shard.Group.Err()
}

// at returns the usual share for a size. The communities counted in class k
// typically have 2^(k−½) nodes.
func (p *profile) at(size int) float64 {
	k, fraction := math.Modf(math.Log2(float64(size)) + 0.5)
	return p[int(k)] + fraction*(p[int(k)+1]-p[int(k)])
}

const (
	// spareLeak lowers the scores in a graph whose communities leak little anyway.
	spareLeak = 0.2
	// halfSites is the number of nodes or domains beyond the first that halves a score.
	halfSites = 3
	// largerPreferred is the part of the best score inside it that a community needs
	// to be chosen instead. The core of a farm often scores a little above the whole.
	largerPreferred = 0.75
)

// groupScore is about the part of the usual leak that a group avoids, and less for
// a group of few nodes or domains.
func groupScore(kept, usual float64, sites int) float64 {
	return max(kept-usual, 0) / (1 - usual + spareLeak) * saturate(float64(sites-1), halfSites)
}

// choice is the chosen community that a node or a smaller community is in.
type choice struct {
	label uint32 // one node of the community when it was chosen, or louvain.None
	score float32
}

// choose picks disjoint communities with high scores from the hierarchy. It returns
// the choice for each own node of the hierarchy. The caller checks the group's Err.
func (f *flow) choose(h *louvain.Hierarchy, kept [][]float32, usual *profile) []choice {
	// From the bottom up, compare each community with the best one inside it. An entry of best
	// has the community's label, and the highest score in it.
	var best []choice
	chosen := make([][]choice, len(h.Levels))
	for i, level := range h.Levels {
		var below *shard.Lookup[choice]
		if i > 0 {
			below = shard.Fetch(level.Down, best)
		}
		best, chosen[i] = mem.Make[choice](len(level.Size)), mem.Make[choice](len(level.Size))
		par.Blocks(f.threads, len(level.Size), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				var own, inner float32
				if size := int(level.Size[c]); size > 2 && size <= f.largest {
					own = float32(groupScore(float64(kept[i][c]), usual.at(size), size))
				}
				children := level.Children(uint32(c))
				label := children[0]
				if below != nil {
					label = below.At(label).label
					for _, child := range children {
						inner = max(inner, below.At(child).score)
					}
				}
				best[c], chosen[i][c] = choice{label, max(own, inner)}, choice{label: louvain.None}
				if own >= largerPreferred*inner && own >= leastScore {
					chosen[i][c] = choice{label, own}
				}
			}
		})
	}

	// From the top down, a chosen community overrules those inside it.
	choices := par.Filled(f.threads, h.Nodes.Own, choice{label: louvain.None})
	for i, level := range slices.Backward(h.Levels) {
		above, below := shard.Fetch(level.Up, chosen[i]), choices
		if i > 0 {
			below = chosen[i-1]
		}
		par.Blocks(f.threads, len(below), func(lo, hi int) {
			for c := lo; c < hi; c++ {
				if parent := level.Parent[c]; parent != louvain.None && above.At(parent).label != louvain.None {
					below[c] = *above.At(parent)
				}
			}
		})
	}
	return choices
}
