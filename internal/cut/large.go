package cut

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/cut/fixed"
	"github.com/linkwinnow/linkwinnow/internal/cut/forest"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/cut/rounds"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// splitShare says when a group is split into its pieces: once it has lost 1/splitShare of its nodes.
const splitShare = 32

// largeGroup is a group for rounds.
type largeGroup struct {
	members nodeset.Set
	family.Interval
	sizeAtSplit int     // how many nodes it had when it was last split, or at the start
	cuts        int     // how many cuts it has been through
	passes      float64 // how many passes over its group the last of those took
}

// part returns a group of some of the members.
func (g largeGroup) part(members nodeset.Set, bounds family.Interval) largeGroup {
	g.members, g.Interval = members, bounds
	return g
}

// divider divides the large groups by rounds, until only pieces for forests are left.
type divider struct {
	*solver
	rounds     *rounds.Rounds // nil until the first cut
	largeNodes int            // the least size of a large group
	wholeWork  int64          // of one pass over the own nodes that trim has left
	waiting    []largeGroup   // the groups that are yet to be cut
	pieces     forest.Pieces  // what is left for forests

	// If there are peers:
	toGather []largeGroup // the groups that are left for the forests of one process
	index    []uint32     // the storage of numberMembers
}

func (s *solver) newDivider(largeNodes int) *divider {
	p := forest.Pieces{Order: mem.Make[uint32](s.Nodes)[:0], Leader: mem.Make[uint32](s.Nodes), Place: mem.Make[uint32](s.LocalIDs())}
	return &divider{solver: s, largeNodes: largeNodes, pieces: p}
}

// cutLargeGroups cuts until only small pieces are left, or groups for which rounds are too slow.
func (s *solver) cutLargeGroups(ctx context.Context) (*forest.Pieces, error) {
	dv := s.newDivider(s.leastLargeGroup())
	members := dv.trim(ctx)
	dv.wholeWork = dv.passWork(ctx, members)
	nodes := peers.Total(ctx, s.Peers, int64(s.Nodes))
	dv.waiting = []largeGroup{{members: members, Interval: s.Range(), sizeAtSplit: int(nodes)}}
	for len(dv.waiting) > 0 && ctx.Err() == nil {
		g := dv.waiting[len(dv.waiting)-1]
		dv.waiting = dv.waiting[:len(dv.waiting)-1]
		dv.advance(ctx, g)
	}
	if s.Peers != nil {
		dv.solveGathered(ctx)
	}
	left := dv.pieces // a copy, so that the rest of the divider becomes garbage
	return &left, ctx.Err()
}

// advance finishes a group, or replaces it by smaller ones. Like all methods of the divider,
// it leaves its work incomplete once ctx is cancelled.
func (dv *divider) advance(ctx context.Context, g largeGroup) {
	v := dv.survey(ctx, g.members)
	level, done := dv.CommonLevel(v, g.Interval)
	switch {
	case ctx.Err() != nil:
	case done:
		dv.finish(ctx, g.members, level)
	case v.Nodes < g.sizeAtSplit-g.sizeAtSplit/splitShare:
		dv.splitIntoPieces(ctx, g)
	case dv.suitsForests(ctx, g, v):
		dv.leaveWhole(ctx, g)
	default:
		dv.divide(ctx, g, v)
	}
}

// divide cuts a group, and finishes its sides or puts them back.
func (dv *divider) divide(ctx context.Context, g largeGroup, v family.Survey) {
	level, balanced, final := dv.nextLevel(g, v)
	found := dv.cutAt(ctx, g.members, v.Totals, level, balanced)
	g.cuts++
	g.passes = found.Passes
	sink, source := g.Split(level)
	switch {
	case ctx.Err() != nil:
	case found.Left == rounds.TooSlow:
		dv.leaveWhole(ctx, g)
	case found.Left == rounds.BothLeft && v.HasSlope():
		g.members.Remove(found.SinkSide)
		dv.waiting = append(dv.waiting, g.part(found.SinkSide, sink), g.part(g.members, source))
	case found.Left == rounds.BothLeft:
		g.members.Remove(found.SinkSide)
		dv.finish(ctx, found.SinkSide, g.Low)
		dv.finish(ctx, g.members, g.High)
	case found.Left == rounds.ExcessLeft && !v.HasSlope():
		dv.finish(ctx, g.members, g.High)
	case final || found.Left == rounds.NothingLeft:
		dv.finish(ctx, g.members, g.Clamp(level))
	case found.Left == rounds.ExcessLeft:
		dv.retry(ctx, g, source)
	default:
		dv.retry(ctx, g, sink)
	}
}

// retry puts a group back with a narrower interval, or leaves it to a forest if the
// tolerance is too fine to narrow it.
func (dv *divider) retry(ctx context.Context, g largeGroup, narrower family.Interval) {
	_, done := dv.CommonLevel(dv.survey(ctx, g.members), narrower)
	if narrower == g.Interval && !done {
		dv.leaveWhole(ctx, g)
		return
	}
	g.Interval = narrower
	dv.waiting = append(dv.waiting, g)
}

// cutAt adds the supplies of a level, cuts, and takes them away again. In a balanced group
// the steepest node takes up the rounding, so that the excesses sum to exactly zero.
func (dv *divider) cutAt(ctx context.Context, members nodeset.Set, t family.Totals, level float64, balanced bool) rounds.Result {
	if dv.rounds == nil {
		dv.rounds = rounds.New(dv.Network, dv.pieces.Place) // a node has no place while it is in a large group
	}
	all := dv.addSupplies(ctx, members, level, +1)
	all.Join(t.Excess)
	remainder := -int64(all.Low)
	if balanced {
		dv.Excess[t.Steepest] += remainder
	}
	// A tolerance relies on a sink side whose deficits are all at their own nodes.
	found := dv.rounds.Cut(ctx, members, dv.Tolerance == 0 && !dv.KeepDeficits, dv.maxPasses())
	if balanced {
		dv.Excess[t.Steepest] -= remainder
	}
	dv.addSupplies(ctx, members, level, -1)
	return found
}

// addSupplies adds the supplies of the sloped members, times a sign, and returns their sum.
func (dv *divider) addSupplies(ctx context.Context, members nodeset.Set, level float64, sign int64) (total fixed.Wide) {
	sums := make([]fixed.Wide, dv.Blocks())
	dv.EachBlock(ctx, func(block int) {
		var sum fixed.Wide
		for w, end := dv.Words(block); w < end; w++ {
			for u := range network.InWord(w, members[w]&dv.Sloped[w]) {
				supply := dv.roundedSupply(u, level)
				dv.Excess[u] += sign * supply
				sum.Add(supply)
			}
		}
		sums[block] = sum
	})
	for _, sum := range sums {
		total.Join(sum)
	}
	return total
}

func (dv *divider) survey(ctx context.Context, members nodeset.Set) family.Survey {
	parts := make([]family.Survey, dv.Blocks())
	dv.EachBlock(ctx, func(block int) {
		v := family.NewSurvey()
		for u := range dv.InBlock(members, block) {
			if dv.IsAnchor(u) {
				dv.AddNode(&v, u)
			} else {
				v.Nodes++
			}
		}
		parts[block] = v
	})
	own := family.NewSurvey()
	for _, part := range parts {
		own.Join(part)
	}
	return joinSurveys(ctx, dv.Peers, own)
}

// finish gives all members one level.
func (dv *divider) finish(ctx context.Context, members nodeset.Set, level float64) {
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(members, block) {
			dv.Levels[u] = level
		}
	})
	dv.Meter.Add(int64(members.Count()))
}

// joinSurveys returns the survey of all shares of a group. It leaves out the steepest node,
// which only exact cuts need. Without peers it returns v.
func joinSurveys(ctx context.Context, p *peers.Peers, v family.Survey) family.Survey {
	if p == nil {
		return v
	}
	reals := peers.AllGather(ctx, p, v.Constant.Head, v.Constant.Tail, v.Slope.Head, v.Slope.Tail, v.Steepness,
		v.Implied.Low, v.Implied.High, v.Degrees, v.WeightedLevels)
	all := family.NewSurvey()
	for q, n := range peers.AllGather(ctx, p, v.Excess.High, int64(v.Excess.Low), int64(v.Nodes), int64(v.Anchors)) {
		x := reals[q]
		all.Join(family.Survey{
			Totals: family.Totals{
				Constant: fixed.Double{Head: x[0], Tail: x[1]}, Slope: fixed.Double{Head: x[2], Tail: x[3]},
				Steepness: x[4], Excess: fixed.Wide{High: n[0], Low: uint64(n[1])},
			},
			Implied: family.Interval{Low: x[5], High: x[6]}, Degrees: x[7], WeightedLevels: x[8], Nodes: int(n[2]), Anchors: int(n[3]),
		})
	}
	return all
}
