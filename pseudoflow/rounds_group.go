package pseudoflow

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// Tests change these.
var (
	// largeArcs is about the least number of arcs in a large group.
	largeArcs int64 = 1 << 17
	// A group is deep if a node is more than shallowDepth from the targets.
	shallowDepth = 20
)

const (
	// A large group also has one in largeShare of all nodes, since each pass of rounds
	// goes over all blocks.
	largeShare = 32
	// A group is split into its pieces once it has lost one in splitShare of its nodes.
	splitShare = 32
	// A deep group is faster in a forest if more than one in exactShare of its nodes are
	// anchors; with fewer, few nodes have anything to push. A tolerance spares rounds most
	// of their cuts, and then it takes one in tolerantShare.
	exactShare    = 50
	tolerantShare = 2
)

// largeGroup is a group for rounds.
type largeGroup struct {
	members nodeset.Set
	interval
	sizeAtSplit int  // how many nodes it had when it was last split, or at the start
	cuts        int  // how many cuts it has been through
	deep        bool // as the last of those found
}

// part returns a group of some of the members.
func (g largeGroup) part(members nodeset.Set, bounds interval) largeGroup {
	g.members, g.interval = members, bounds
	return g
}

// rounds cuts large groups, one at a time, on all threads. Every pass gives each block of
// nodes to one goroutine, and none depends on which.
type rounds struct {
	*solver
	largeNodes int          // the least size of a large group
	waiting    []largeGroup // the groups that are yet to be cut
	pieces     pieces       // what is left for forests

	// If there are peers:
	toGather []largeGroup // the groups that are left for the forests of one process
	index    []uint32     // the storage of numberMembers

	// The state of the present cut.
	heading
	live      nodeset.Set // the members whose side is not known yet
	sinkSide  nodeset.Set // the members that are known to be on the sink side
	active    nodeset.Set // the live nodes with an excess
	targets   nodeset.Set // the live nodes with a deficit, and some that have had one
	allActive int64       // how many nodes are active, in all processes
	label     []uint8     // at a live node, a lower bound on its distance to a target; elsewhere notLive
	cursor    []uint32    // at a live node, how many of its arcs are known not to lead to a lower label
	progress  []blockProgress
	buckets   [][][]push // by the goroutine that sends, and by the block that receives; the last is for ghosts
	deep      bool       // as a global relabelling has found
	search    *search
}

func (s *solver) newRounds() *rounds {
	r := &rounds{solver: s, cursor: mem.Make[uint32](s.localIDs())}
	r.pieces = pieces{order: mem.Make[uint32](s.nodes)[:0], leader: mem.Make[uint32](s.nodes), place: r.cursor}
	return r
}

// cutLargeGroups cuts until only small pieces are left, or groups for which rounds are too slow.
func (s *solver) cutLargeGroups(ctx context.Context) (*pieces, error) {
	n, r := s.nodes, s.newRounds()
	r.search = s.newSearch()
	r.largeNodes = max(int(largeArcs*int64(n)/(s.out.Arcs()+int64(n)+1)), n/largeShare, 2)
	if s.peers == nil && (n < r.largeNodes || !s.suitsRounds()) {
		r.largeNodes = n + 1
	}
	r.waiting = []largeGroup{{members: nodeset.All(n), interval: interval{s.From, s.To}, sizeAtSplit: int(total(ctx, s.peers, int64(n)))}}
	for len(r.waiting) > 0 && ctx.Err() == nil {
		g := r.waiting[len(r.waiting)-1]
		r.waiting = r.waiting[:len(r.waiting)-1]
		r.advance(ctx, g)
	}
	if s.peers != nil {
		r.solveGathered(ctx)
	}
	left := r.pieces // a copy, so that the rest of r becomes garbage
	return &left, ctx.Err()
}

// advance finishes a group, or replaces it by smaller ones. Like all the passes of rounds,
// it leaves its work incomplete once ctx is cancelled.
func (r *rounds) advance(ctx context.Context, g largeGroup) {
	v := r.survey(ctx, g.members)
	level, done := r.commonLevel(v, g.interval)
	switch {
	case ctx.Err() != nil:
	case done:
		r.finish(ctx, g.members, level)
	case v.nodes < g.sizeAtSplit-g.sizeAtSplit/splitShare:
		r.splitIntoPieces(ctx, g)
	case r.suitsForests(ctx, g, v):
		r.leaveWhole(ctx, g)
	default:
		r.divide(ctx, g, v)
	}
}

func (r *rounds) suitsForests(ctx context.Context, g largeGroup, v survey) bool {
	if r.peers != nil {
		return r.isSmall(ctx, g.members)
	}
	share := exactShare
	if r.tolerance > 0 {
		share = tolerantShare
	}
	return v.nodes < r.largeNodes || g.deep && v.anchors*share > v.nodes
}

// nextLevel chooses where to cut a group. If final is set and the cut leaves the group on
// one side, that is its breakpoint.
func (r *rounds) nextLevel(g largeGroup, v survey) (level float64, balanced, final bool) {
	if hubs, far := r.hubLevel(v, g.interval); far && g.cuts == 1 && !g.deep {
		return hubs, false, false
	}
	if r.tolerance > 0 && v.hasSlope() {
		return r.levelWithin(v, g.interval), false, false
	}
	level, balanced = r.balance(v.totals)
	return level, balanced, true
}

// divide cuts a group, and finishes its sides or puts them back.
func (r *rounds) divide(ctx context.Context, g largeGroup, v survey) {
	level, balanced, final := r.nextLevel(g, v)
	outcome := r.cutAt(ctx, g.members, v.totals, level, balanced)
	g.cuts++
	g.deep = r.deep
	sink, source := g.split(level)
	switch {
	case ctx.Err() != nil:
	case outcome == tooSlow:
		r.leaveWhole(ctx, g)
	case outcome == bothLeft && v.hasSlope():
		g.members.Remove(r.sinkSide)
		r.waiting = append(r.waiting, g.part(r.sinkSide, sink), g.part(g.members, source))
	case outcome == bothLeft:
		g.members.Remove(r.sinkSide)
		r.finish(ctx, r.sinkSide, g.low)
		r.finish(ctx, g.members, g.high)
	case outcome == excessLeft && !v.hasSlope():
		r.finish(ctx, g.members, g.high)
	case final || outcome == nothingLeft:
		r.finish(ctx, g.members, g.clamp(level))
	case outcome == excessLeft:
		r.retry(ctx, g, source)
	default:
		r.retry(ctx, g, sink)
	}
}

// retry puts a group back with a narrower interval, or leaves it to a forest if the
// tolerance is too fine to narrow it.
func (r *rounds) retry(ctx context.Context, g largeGroup, narrower interval) {
	_, done := r.commonLevel(r.survey(ctx, g.members), narrower)
	if narrower == g.interval && !done {
		r.leaveWhole(ctx, g)
		return
	}
	g.interval = narrower
	r.waiting = append(r.waiting, g)
}

// cutAt adds the supplies of a level, cuts, and takes them away again. In a balanced group
// the steepest node takes up the rounding, so that the excesses sum to exactly zero.
func (r *rounds) cutAt(ctx context.Context, members nodeset.Set, t totals, level float64, balanced bool) outcome {
	all := r.addSupplies(ctx, members, level, +1)
	all.join(t.excess)
	remainder := -int64(all.low)
	if balanced {
		r.excess[t.steepest] += remainder
	}
	// A tolerance relies on a sink side whose deficits are all at their own nodes.
	outcome := r.cut(ctx, members, r.tolerance == 0 && !r.keepDeficits)
	if balanced {
		r.excess[t.steepest] -= remainder
	}
	r.addSupplies(ctx, members, level, -1)
	return outcome
}

// addSupplies adds the supplies of the sloped members, times a sign, and returns their sum.
func (r *rounds) addSupplies(ctx context.Context, members nodeset.Set, level float64, sign int64) (total wide) {
	sums := make([]wide, r.blocks())
	r.eachBlock(ctx, func(block int) {
		var sum wide
		for w, end := r.words(block); w < end; w++ {
			for u := range inWord(w, members[w]&r.sloped[w]) {
				supply := r.roundedSupply(u, level)
				r.excess[u] += sign * supply
				sum.add(supply)
			}
		}
		sums[block] = sum
	})
	for _, sum := range sums {
		total.join(sum)
	}
	return total
}

func (r *rounds) survey(ctx context.Context, members nodeset.Set) survey {
	parts := make([]survey, r.blocks())
	r.eachBlock(ctx, func(block int) {
		v := newSurvey()
		for u := range r.inBlock(members, block) {
			if r.isAnchor(u) {
				r.addNode(&v, u)
			} else {
				v.nodes++
			}
		}
		parts[block] = v
	})
	own := newSurvey()
	for _, part := range parts {
		own.join(part)
	}
	return r.peers.joinSurveys(ctx, own)
}

// finish gives all members one level.
func (r *rounds) finish(ctx context.Context, members nodeset.Set, level float64) {
	r.eachBlock(ctx, func(block int) {
		for u := range r.inBlock(members, block) {
			r.levels[u] = level
		}
	})
	r.meter.Add(int64(members.Count()))
}
