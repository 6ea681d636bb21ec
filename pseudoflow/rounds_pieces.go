package pseudoflow

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// pieces lists the groups that are left for forests.
type pieces struct {
	order  []uint32 // their nodes; each piece is an ascending run
	leader []uint32 // by node: the first of its piece
	place  []uint32 // by node: its index in its piece, and anything at other nodes
	runs   []pieceRun
}

// pieceRun is a part of pieces.order: whole pieces that have the same interval.
type pieceRun struct {
	nodes []uint32
	interval
}

// reserve extends the order for so many nodes of each block. It replaces the counts,
// which end with a spare zero, by where each block's nodes start in the extension.
func (p *pieces) reserve(counts []int) []uint32 {
	start := len(p.order)
	p.order = p.order[:start+par.Prefix(1, counts)]
	return p.order[start:]
}

// firstPiece returns the piece with which a run of whole pieces starts.
func firstPiece(nodes, leader []uint32) []uint32 {
	end := 1
	for end < len(nodes) && leader[nodes[end]] == leader[nodes[0]] {
		end++
	}
	return nodes[:end:end]
}

// leaveWhole makes a group one piece, or with peers leaves it to be gathered.
func (r *rounds) leaveWhole(ctx context.Context, g largeGroup) {
	if r.peers != nil {
		r.toGather = append(r.toGather, g)
		return
	}
	p := &r.pieces
	starts := make([]int, r.blocks()+1)
	r.eachBlock(ctx, func(block int) {
		start, end := r.words(block)
		starts[block] = g.members[start:end].Count()
	})
	nodes, first := p.reserve(starts), g.members.First()
	r.eachBlock(ctx, func(block int) {
		at := starts[block]
		for u := range r.inBlock(g.members, block) {
			nodes[at], p.leader[u], p.place[u] = u, first, uint32(at)
			at++
		}
	})
	p.runs = append(p.runs, pieceRun{nodes, g.interval})
}

// splitIntoPieces replaces a group by its connected pieces. Each finds its own level
// sooner, and the small ones fit the cache. It is a counting sort by leader.
func (r *rounds) splitIntoPieces(ctx context.Context, g largeGroup) {
	p := &r.pieces
	r.findLeaders(ctx, g.members)
	// Until the pieces are listed, the places of the leaders serve as counters.
	size := p.place
	r.countMembers(ctx, g.members, size)
	if r.peers != nil {
		r.markSharedPieces(ctx, g.members, size)
	}

	starts := make([]int, r.blocks()+1)
	largeIn := make([][]uint32, r.blocks())
	r.eachBlock(ctx, func(block int) {
		finished := 0
		for u := range r.inBlock(g.members, block) {
			switch {
			case p.leader[u] != u:
			case size[u] == 1:
				v := newSurvey()
				r.addNode(&v, u)
				r.levels[u], _ = r.commonLevel(v, g.interval)
				g.members.Delete(u)
				finished++
			case int(size[u]) >= r.largeNodes:
				largeIn[block] = append(largeIn[block], u)
			default:
				starts[block] += int(size[u])
			}
		}
		r.meter.Add(int64(finished))
	})
	if r.peers != nil {
		r.takeSharedPieces(ctx, g, size)
	} else {
		r.takeLargePieces(ctx, g, slices.Concat(largeIn...), size)
	}
	r.listSmallPieces(ctx, g, starts)
}

// countMembers sets the size of each leader, which must be zero, to that of its piece.
func (r *rounds) countMembers(ctx context.Context, members nodeset.Set, size []uint32) {
	sets := disjointSets(r.pieces.leader)
	r.eachBlock(ctx, func(block int) {
		// Most nodes are in one piece, whose counter all threads would contend for.
		var leader, count uint32
		for u := range r.inBlock(members, block) {
			own := sets.flatten(u)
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
func (r *rounds) takeLargePieces(ctx context.Context, g largeGroup, leaders, size []uint32) {
	if len(leaders) == 0 {
		return
	}
	first := len(r.waiting)
	for _, leader := range leaders {
		piece := g.part(nodeset.New(r.nodes), g.interval)
		piece.sizeAtSplit = int(size[leader])
		r.waiting = append(r.waiting, piece)
	}
	r.eachBlock(ctx, func(block int) {
		for u := range r.inBlock(g.members, block) {
			if i, large := slices.BinarySearch(leaders, r.pieces.leader[u]); large {
				r.waiting[first+i].members.Add(u)
				g.members.Delete(u)
			}
		}
	})
}

// listSmallPieces makes a run of the pieces whose leaders are in one block, given how many
// nodes each run has.
func (r *rounds) listSmallPieces(ctx context.Context, g largeGroup, starts []int) {
	p := &r.pieces
	nodes := p.reserve(starts)
	size, next := p.place, p.place // a leader's size gives way to the next free index for its piece
	r.eachBlock(ctx, func(block int) {
		at := uint32(starts[block])
		for u := range r.inBlock(g.members, block) {
			if p.leader[u] == u {
				next[u], at = at, at+size[u]
			}
		}
	})
	r.eachBlock(ctx, func(block int) {
		for u := range r.inBlock(g.members, block) {
			nodes[atomic.AddUint32(&next[p.leader[u]], 1)-1] = u
		}
	})
	r.eachBlock(ctx, func(block int) {
		for run := nodes[starts[block]:starts[block+1]]; len(run) > 0; {
			piece := firstPiece(run, p.leader)
			slices.Sort(piece)
			for i, u := range piece {
				p.place[u] = uint32(i)
			}
			run = run[len(piece):]
		}
	})
	for block := range r.blocks() {
		if run := nodes[starts[block]:starts[block+1]]; len(run) > 0 {
			p.runs = append(p.runs, pieceRun{run, g.interval})
		}
	}
}
