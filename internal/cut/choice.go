package cut

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// This file alone chooses between rounds and forests. Rounds use all threads, and are also
// the cheaper of the two where a cut takes few passes over its group. So every large group
// starts with rounds, and goes to forests once its cuts prove slow. Passes are counted work
// and not time, so the choice is the same on every machine and for any number of threads.

// Only tests change these.
var (
	// LargeArcs is about the least number of arcs in a large group.
	LargeArcs int64 = 1 << 17
	// ExactPasses is the most passes over its group that rounds may spend on an exact cut.
	ExactPasses = 24.0
)

const (
	// largeShare bounds a large group from below: it has at least 1/largeShare of all
	// nodes, since each pass of rounds goes over all blocks.
	largeShare = 32
	// With a tolerance, rounds need far fewer cuts, but forests need as many. So each cut by
	// rounds may take toleranceFactor times as many passes.
	toleranceFactor = 4
	// gatherShare bounds a group that is gathered in one process: it has less than
	// 1/gatherShare of a process's nodes and arcs.
	gatherShare = 32
)

// leastLargeGroup returns the fewest nodes of a group that rounds cut.
func (s *solver) leastLargeGroup() int {
	n := s.Nodes
	return max(int(LargeArcs*int64(n)/(s.Arcs()+int64(n)+1)), n/largeShare, 2)
}

// maxPasses returns the passes after which rounds give up a cut. Several processes set no
// such limit, as one of them would have to hold the whole group.
func (s *solver) maxPasses() float64 {
	switch {
	case s.Peers != nil:
		return math.Inf(1)
	case s.Tolerance > 0:
		return toleranceFactor * ExactPasses
	}
	return ExactPasses
}

// suitsForests tells whether to leave a group to forests, rather than cut it by rounds. Its
// next cut is expected to take as many passes as its last. The passes that it is allowed fall
// with the square of its share of the work: a forest for most of the network would leave the
// other threads idle, while several lesser ones run side by side.
func (dv *divider) suitsForests(ctx context.Context, g largeGroup, v family.Survey) bool {
	if dv.Peers != nil {
		return peers.Total(ctx, dv.Peers, dv.passWork(ctx, g.members)*gatherShare*int64(dv.Peers.Group.Size())-dv.wholeWork) < 0
	}
	share := float64(dv.passWork(ctx, g.members)) / float64(dv.wholeWork)
	return v.Nodes < dv.largeNodes || g.passes > dv.maxPasses()*share*share
}

// passWork returns the work of one pass over some own nodes and their arcs.
func (s *solver) passWork(ctx context.Context, members nodeset.Set) int64 {
	var work atomic.Int64
	s.EachBlock(ctx, func(block int) {
		part := 0
		for u := range s.InBlock(members, block) {
			part += network.VisitWork + s.Degree(u)
		}
		work.Add(int64(part))
	})
	return work.Load()
}
