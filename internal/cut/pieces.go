package cut

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/cut/forest"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/unionfind"
)

// leaveWhole makes a group one piece, or with peers leaves it to be gathered.
func (dv *divider) leaveWhole(ctx context.Context, g largeGroup) {
	if dv.Peers != nil {
		dv.toGather = append(dv.toGather, g)
		return
	}
	p := &dv.pieces
	starts := dv.countByBlock(ctx, g.members)
	nodes, first := p.Reserve(starts), g.members.First()
	dv.EachBlock(ctx, func(block int) {
		at := starts[block]
		for u := range dv.InBlock(g.members, block) {
			nodes[at], p.Leader[u], p.Place[u] = u, first, uint32(at)
			at++
		}
	})
	p.Runs = append(p.Runs, forest.Run{Nodes: nodes, Interval: g.Interval})
}

// countByBlock returns the number of members in each block, and a last entry of 0 for their prefix sums.
func (dv *divider) countByBlock(ctx context.Context, members nodeset.Set) []int {
	counts := make([]int, dv.Blocks()+1)
	dv.EachBlock(ctx, func(block int) {
		start, end := dv.Words(block)
		counts[block] = members[start:end].Count()
	})
	return counts
}

// splitIntoPieces replaces a group by its connected pieces. Each finds its own level
// sooner, and the small ones fit the cache. It is a counting sort by leader.
func (dv *divider) splitIntoPieces(ctx context.Context, g largeGroup) {
	p := &dv.pieces
	dv.findLeaders(ctx, g.members)
	// Until the pieces are listed, the places of the leaders serve as counters.
	size := p.Place
	dv.countMembers(ctx, g.members, size)
	if dv.Peers != nil {
		dv.markSharedPieces(ctx, g.members, size)
	}

	starts := make([]int, dv.Blocks()+1)
	largeIn := make([][]uint32, dv.Blocks())
	dv.EachBlock(ctx, func(block int) {
		finished := 0
		for u := range dv.InBlock(g.members, block) {
			switch {
			case p.Leader[u] != u:
			case size[u] == 1:
				v := family.NewSurvey()
				dv.AddNode(&v, u)
				dv.Levels[u], _ = dv.CommonLevel(v, g.Interval)
				g.members.Delete(u)
				finished++
			case int(size[u]) >= dv.largeNodes:
				largeIn[block] = append(largeIn[block], u)
			default:
				starts[block] += int(size[u])
			}
		}
		dv.Meter.Add(int64(finished))
	})
	if dv.Peers != nil {
		dv.takeSharedPieces(ctx, g, size)
	} else {
		dv.takeLargePieces(ctx, g, slices.Concat(largeIn...), size)
	}
	dv.listSmallPieces(ctx, g, starts)
}

// countMembers sets the size of each leader, which must be zero, to that of its piece.
func (dv *divider) countMembers(ctx context.Context, members nodeset.Set, size []uint32) {
	sets := unionfind.Sets(dv.pieces.Leader)
	dv.EachBlock(ctx, func(block int) {
		// Most nodes are in one piece, whose counter all threads would contend for.
		var leader, count uint32
		for u := range dv.InBlock(members, block) {
			own := sets.Flatten(u)
			if own == u {
				atomic.AddUint32(&size[u], 1)
				continue
			}
			if own != leader && count > 0 {
				atomic.AddUint32(&size[leader], count)
				count = 0
			}
			leader = own
			count++
		}
		if count > 0 {
			atomic.AddUint32(&size[leader], count)
		}
	})
}

// takeLargePieces moves the pieces of some leaders, in ascending order, out of a group.
func (dv *divider) takeLargePieces(ctx context.Context, g largeGroup, leaders, size []uint32) {
	if len(leaders) == 0 {
		return
	}
	first := len(dv.waiting)
	for _, leader := range leaders {
		piece := g.part(nodeset.New(dv.Nodes), g.Interval)
		piece.sizeAtSplit = int(size[leader])
		dv.waiting = append(dv.waiting, piece)
	}
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(g.members, block) {
			if i, large := slices.BinarySearch(leaders, dv.pieces.Leader[u]); large {
				dv.waiting[first+i].members.Add(u)
				g.members.Delete(u)
			}
		}
	})
}

// listSmallPieces makes a run of the pieces whose leaders are in one block, given how many
// nodes each run has.
func (dv *divider) listSmallPieces(ctx context.Context, g largeGroup, starts []int) {
	p := &dv.pieces
	nodes := p.Reserve(starts)
	size, next := p.Place, p.Place // a leader's size gives way to the next free index for its piece
	dv.EachBlock(ctx, func(block int) {
		at := uint32(starts[block])
		for u := range dv.InBlock(g.members, block) {
			if p.Leader[u] == u {
				next[u], at = at, at+size[u]
			}
		}
	})
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(g.members, block) {
			nodes[atomic.AddUint32(&next[p.Leader[u]], 1)-1] = u
		}
	})
	dv.EachBlock(ctx, func(block int) {
		for run := nodes[starts[block]:starts[block+1]]; len(run) > 0; {
			piece := forest.FirstPiece(run, p.Leader)
			slices.Sort(piece)
			for i, u := range piece {
				p.Place[u] = uint32(i)
			}
			run = run[len(piece):]
		}
	})
	for block := range dv.Blocks() {
		if run := nodes[starts[block]:starts[block+1]]; len(run) > 0 {
			p.Runs = append(p.Runs, forest.Run{Nodes: run, Interval: g.Interval})
		}
	}
}
