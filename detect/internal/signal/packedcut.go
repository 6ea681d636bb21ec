package signal

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// packedCut holds a cut without loss. A cut has few different scores, so that takes little more than two bytes a node.
type packedCut struct {
	// ranges lists the different ones in each par.Block of nodes, and places has each node's index in its block's list.
	ranges [][]scoreRange
	places []uint16
}

// scoreRange is the least and the greatest score of a node.
type scoreRange struct{ low, high float64 }

// The build fails if a block can have more ranges than a place can tell apart.
const _ uint16 = par.Block - 1

func packCut(cut backend.Cut, threads int) packedCut {
	n := len(cut.Low)
	p := packedCut{make([][]scoreRange, (n+par.Block-1)/par.Block), mem.Make[uint16](n)}
	par.Blocks(threads, n, func(lo, hi int) {
		var ranges []scoreRange
		var place uint16
		placeOf := map[scoreRange]uint16{}
		for u := lo; u < hi; u++ {
			if r := (scoreRange{cut.Low[u], cut.High[u]}); u == lo || r != ranges[place] {
				var listed bool
				place, listed = placeOf[r]
				if !listed {
					place = uint16(len(ranges))
					placeOf[r], ranges = place, append(ranges, r)
				}
			}
			p.places[u] = place
		}
		p.ranges[lo/par.Block] = ranges
	})
	return p
}

func (p packedCut) unpack(threads int) backend.Cut {
	n := len(p.places)
	cut := backend.Cut{Low: mem.Make[float64](n), High: mem.Make[float64](n)}
	par.Blocks(threads, n, func(lo, hi int) {
		ranges := p.ranges[lo/par.Block]
		for u := lo; u < hi; u++ {
			r := ranges[p.places[u]]
			cut.Low[u], cut.High[u] = r.low, r.high
		}
	})
	return cut
}
