package rounds

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// Work is counted in arcs scanned, as in a search.
const (
	dischargeWork = 32      // for coming to an active node
	pushWork      = 48      // for a push and its delivery
	exchangeWork  = 1 << 15 // for each process, in each round that it shares with peers

	// notLive is the label of a node that takes no part in the cut, or no longer.
	notLive = math.MaxUint8
	// maxLabel is the highest label of a live node.
	maxLabel = notLive - 1
)

const (
	// maxRelabellings is the most global relabellings in a cut. Rounds give up after so many,
	// or when a search reaches its greatest distance. Both mean long paths.
	maxRelabellings = 100
	// Turning pays if the excess would fill turnRatio deficits for each active node.
	turnRatio = 4
)

// heading tells what rounds move. The two cases are mirror images, and the comments
// describe the first.
type heading struct {
	sign int64             // +1 moves excesses to deficits, and -1 deficits to excesses
	fill network.Direction // a push along an arc of this direction adds to its flow
	// from and to select the arcs along which a node can push, and can be pushed to.
	from, to [2]network.ArcFilter
	// What the active nodes and the targets have.
	moves, stays Outcome
}

var (
	movingExcess   = heading{+1, network.Outward, network.ResidualFrom, network.ResidualTo, ExcessLeft, DeficitLeft}
	movingDeficits = heading{-1, network.Inward, network.ResidualTo, network.ResidualFrom, DeficitLeft, ExcessLeft}
)

// blockProgress is the part of a cut's state that belongs to one block.
type blockProgress struct {
	size   int64   // the work of visiting its live nodes and their arcs
	work   int64   // done since the last delivery
	resume int     // the word of the active nodes at which this round goes on
	active int     // the number of its active nodes
	left   Outcome // what its nodes had when they stopped being live
	raised []raisedLabel
}

// Cut moves the excess of a group to its deficits. If mayTurn is set, it may also move
// deficits. It gives up after the work of about maxPasses passes over the group, which must
// be infinite if there are peers. Once ctx is cancelled it leaves its work incomplete.
func (r *Rounds) Cut(ctx context.Context, members nodeset.Set, mayTurn bool, maxPasses float64) Result {
	r.startCut(ctx, members)
	defer r.EachBlock(ctx, func(block int) {
		for u := range r.InBlock(r.live, block) {
			r.label[u] = notLive
		}
	})
	passWork, passes := float64(max(r.liveSize(), 1)), 0.0
	for relabellings := 0; r.allActive > 0; relabellings++ {
		if mayTurn && r.turningPays(ctx) {
			r.turn(ctx)
		}
		depth := r.relabelAll(ctx)
		if depth == network.MaxDistance || relabellings == maxRelabellings || passes > maxPasses && r.allActive > 0 {
			return Result{Left: TooSlow}
		}
		passes += float64(r.search.WorkDone()+r.pushDown(ctx, depth)) / passWork
	}
	return Result{Left: r.endCut(ctx), SinkSide: r.sinkSide, Passes: passes}
}

// pushDown runs the rounds between two relabellings, and returns their work.
func (r *Rounds) pushDown(ctx context.Context, depth int) (work int64) {
	// The descent goes from the highest label down, so that excesses merge on their way.
	for label := depth; label > 0 && r.allActive > 0; label-- {
		work += r.round(ctx, band{label, label})
	}
	// Further rounds may cost as much as the relabelling did.
	budget := peers.Total(ctx, r.Peers, r.search.WorkDone())
	for limit := work + budget; work <= limit && r.allActive > 0 && ctx.Err() == nil; {
		work += r.round(ctx, allLabels)
	}
	return work
}

// liveSize returns the work of visiting the live nodes of this process and their arcs.
func (r *Rounds) liveSize() (size int64) {
	for i := range r.progress {
		size += r.progress[i].size
	}
	return size
}

func (r *Rounds) startCut(ctx context.Context, members nodeset.Set) {
	r.heading = movingExcess
	r.live, r.sinkSide = slices.Clone(members), nodeset.New(r.Nodes)
	r.EachBlock(ctx, func(block int) {
		start, end := r.Words(block)
		clear(r.active[start:end])
		clear(r.targets[start:end])
		p := blockProgress{raised: r.progress[block].raised[:0]}
		for u := range r.InBlock(members, block) {
			p.size += network.VisitWork + int64(r.Degree(u))
			if r.Excess[u] > 0 {
				r.active.Add(u)
				p.active++
			} else if r.Excess[u] < 0 {
				r.targets.Add(u)
			}
		}
		r.progress[block] = p
	})
	r.countAllActive(ctx)
}

// endCut puts the live nodes, none of which is active, on the side of the targets.
func (r *Rounds) endCut(ctx context.Context) (left Outcome) {
	r.EachBlock(ctx, func(block int) {
		r.updateTargets(block)
		for w, end := r.Words(block); w < end && r.stays == DeficitLeft; w++ {
			r.sinkSide[w] |= r.live[w]
		}
	})
	if r.targets.Count() > 0 {
		left = r.stays
	}
	for i := range r.progress {
		left |= r.progress[i].left
	}
	for _, theirs := range peers.AllGather(ctx, r.Peers, byte(left)) {
		left |= Outcome(theirs[0])
	}
	return left
}

// turningPays tells whether a few large excesses must be spread over many deficits.
// That takes many rounds, whereas moving the deficits merges them.
func (r *Rounds) turningPays(ctx context.Context) bool {
	type amounts struct{ moving, waiting, targets float64 }
	parts := make([]amounts, r.Blocks())
	r.EachBlock(ctx, func(block int) {
		var a amounts
		r.updateTargets(block)
		for u := range r.InBlock(r.active, block) {
			a.moving += math.Abs(float64(r.Excess[u]))
		}
		for u := range r.InBlock(r.targets, block) {
			a.waiting += math.Abs(float64(r.Excess[u]))
			a.targets++
		}
		parts[block] = a
	})
	var all amounts
	for _, a := range parts {
		all = amounts{all.moving + a.moving, all.waiting + a.waiting, all.targets + a.targets}
	}
	toFill := all.targets * min(all.moving/all.waiting, 1)
	return toFill > turnRatio*float64(r.activeNodes())
}

// turn exchanges the active nodes and the targets. The labels must be set anew.
func (r *Rounds) turn(ctx context.Context) {
	r.EachBlock(ctx, r.updateTargets)
	if r.heading == movingExcess {
		r.heading = movingDeficits
	} else {
		r.heading = movingExcess
	}
	r.active, r.targets = r.targets, r.active
}

// relabelAll sets each label to the distance to the nearest target, retires the nodes that
// reach none, and returns the greatest distance. It stops short at MaxDistance.
func (r *Rounds) relabelAll(ctx context.Context) (depth int) {
	s := r.search
	s.Reset(r.to)
	r.EachBlock(ctx, func(block int) {
		r.updateTargets(block)
		s.Start(block, r.targets, r.live)
	})
	depth = s.Run(ctx, r.liveSize(), func(block, distance int) {
		for u := range r.InBlock(s.Frontier, block) {
			r.label[u] = uint8(distance)
		}
	})
	if depth == network.MaxDistance {
		return depth
	}
	r.EachBlock(ctx, func(block int) {
		for w, end := r.Words(block); w < end; w++ {
			for u := range network.InWord(w, ^s.Closed[w]) {
				r.retire(block, u)
			}
			for u := range network.InWord(w, r.live[w]) {
				r.cursor[u] = 0
			}
		}
		r.countActive(block)
	})
	r.countAllActive(ctx)
	if p := r.Peers; p != nil {
		p.Try(ctx, func() error { return p.ShareBytes(r.label) })
	}
	return depth
}

// retire records that u can reach no target, which decides its side.
func (r *Rounds) retire(block int, u uint32) {
	p := &r.progress[block]
	p.size -= network.VisitWork + int64(r.Degree(u))
	if r.Excess[u] != 0 {
		p.left |= r.moves
	}
	if r.moves == DeficitLeft {
		r.sinkSide.Add(u)
	}
	r.label[u] = notLive
	r.live.Delete(u)
	r.active.Delete(u)
}

// updateTargets forgets the targets that have been filled.
func (r *Rounds) updateTargets(block int) {
	for u := range r.InBlock(r.targets, block) {
		if r.sign*r.Excess[u] >= 0 {
			r.targets.Delete(u)
		}
	}
}

func (r *Rounds) countActive(block int) {
	start, end := r.Words(block)
	r.progress[block].active = r.active[start:end].Count()
}

func (r *Rounds) countAllActive(ctx context.Context) {
	r.allActive = peers.Total(ctx, r.Peers, int64(r.activeNodes()))
}

// activeNodes counts those of this process.
func (r *Rounds) activeNodes() (count int) {
	for i := range r.progress {
		count += r.progress[i].active
	}
	return count
}
