package pseudoflow

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Work is counted in arcs scanned.
const (
	visitWork     = 8       // for coming to a node
	dischargeWork = 32      // for coming to an active node
	pushWork      = 48      // for a push and its delivery
	blockWork     = 16      // for each block, in each round or step of a search
	exchangeWork  = 1 << 15 // for each process, in each round that it shares with peers

	// notLive is the label of a node that takes no part in the cut, or no longer.
	notLive = math.MaxUint8
	// maxLabel is the highest label of a live node.
	maxLabel = notLive - 1
)

const (
	// Rounds give up when a node is maxDistance from the targets, or after
	// maxRelabellings global relabellings. Both mean long paths, where forests are faster.
	maxDistance     = 250
	maxRelabellings = 100
	// Turning pays if the excess would fill turnRatio deficits for each active node,
	// and one in turnShare of all deficits.
	turnRatio = 4
	turnShare = 8
	// A descent carries along the excess that is at most descentLag labels behind it.
	// What is further behind is stuck, and would only circle until the next relabelling.
	descentLag = 8
)

// outcome tells what is left when no more excess can reach a deficit.
type outcome uint8

const (
	nothingLeft outcome = 0
	excessLeft  outcome = 1
	deficitLeft outcome = 2
	bothLeft            = excessLeft | deficitLeft
	tooSlow     outcome = 4 // the cut was given up
)

// heading tells what rounds move. The two cases are mirror images, and the comments
// describe the first.
type heading struct {
	sign int64     // +1 moves excesses to deficits, and -1 deficits to excesses
	fill direction // a push along an arc of this direction adds to its flow
	// from and to select the arcs along which a node can push, and can be pushed to.
	from, to [2]arcFilter
	// What the active nodes and the targets have.
	moves, stays outcome
}

var (
	movingExcess   = heading{+1, outward, residualFrom, residualTo, excessLeft, deficitLeft}
	movingDeficits = heading{-1, inward, residualTo, residualFrom, deficitLeft, excessLeft}
)

// blockProgress is the part of a cut's state that belongs to one block.
type blockProgress struct {
	size   int64   // the work of visiting its live nodes and their arcs
	work   int64   // done since the last delivery
	resume int     // the word of the active nodes at which this round goes on
	active int     // the number of its active nodes
	left   outcome // what its nodes had when they stopped being live
	raised []raisedLabel
}

// cut moves the excess of a group to its deficits, and leaves the sink side of a minimum
// cut in r.sinkSide. If mayTurn is set, it may also move deficits.
func (r *rounds) cut(ctx context.Context, members nodeset.Set, mayTurn bool) outcome {
	r.startCut(ctx, members)
	defer r.eachBlock(ctx, func(block int) {
		for u := range r.inBlock(r.live, block) {
			r.label[u] = notLive
		}
	})
	for relabellings := 0; r.allActive > 0; relabellings++ {
		if mayTurn && (r.alternates() || r.turningPays(ctx)) {
			r.turn(ctx)
		}
		depth := r.relabelAll(ctx)
		r.deep = r.deep || depth > shallowDepth
		if depth == maxDistance || relabellings == maxRelabellings {
			return tooSlow
		}
		// The descent goes from the highest label down, so that excesses merge on their way.
		for floor := depth; floor > 0 && r.allActive > 0; floor-- {
			r.round(ctx, band{floor, floor + descentLag})
		}
		// Further rounds may cost as much as the relabelling did, or half that if they are deep.
		budget := total(ctx, r.peers, sum(r.search.work))
		if r.deep {
			budget /= 2
		}
		for budget >= 0 && r.allActive > 0 && ctx.Err() == nil {
			budget -= r.round(ctx, allLabels)
		}
	}
	return r.endCut(ctx)
}

func (r *rounds) startCut(ctx context.Context, members nodeset.Set) {
	if r.label == nil {
		r.label = par.Filled[uint8](r.threads, r.localIDs(), notLive)
		r.active, r.targets = nodeset.New(r.nodes), nodeset.New(r.nodes)
		r.progress = make([]blockProgress, r.blocks())
		r.buckets = make([][][]push, len(r.team.alive))
		for worker := range r.buckets {
			r.buckets[worker] = make([][]push, r.blocks()+1)
		}
	}
	r.heading, r.deep = movingExcess, false
	r.live, r.sinkSide = slices.Clone(members), nodeset.New(r.nodes)
	r.eachBlock(ctx, func(block int) {
		start, end := r.words(block)
		clear(r.active[start:end])
		clear(r.targets[start:end])
		p := blockProgress{raised: r.progress[block].raised[:0]}
		for u := range r.inBlock(members, block) {
			p.size += visitWork + int64(r.degree(u))
			if r.excess[u] > 0 {
				r.active.Add(u)
				p.active++
			} else if r.excess[u] < 0 {
				r.targets.Add(u)
			}
		}
		r.progress[block] = p
	})
	r.countAllActive(ctx)
}

// endCut puts the live nodes, none of which is active, on the side of the targets.
func (r *rounds) endCut(ctx context.Context) (left outcome) {
	r.eachBlock(ctx, func(block int) {
		r.updateTargets(block)
		for w, end := r.words(block); w < end && r.stays == deficitLeft; w++ {
			r.sinkSide[w] |= r.live[w]
		}
	})
	if r.targets.Count() > 0 {
		left = r.stays
	}
	for i := range r.progress {
		left |= r.progress[i].left
	}
	for _, theirs := range allGather(ctx, r.peers, byte(left)) {
		left |= outcome(theirs[0])
	}
	return left
}

// alternates tells whether to turn at every relabelling, as a deep group with few targets
// does. Whichever of excess and deficit is the scarcer arrives in one descent, while the
// other needs a relabelling for each bottleneck.
func (r *rounds) alternates() bool {
	return r.deep && r.targets.Count()*turnShare < r.live.Count()
}

// turningPays tells whether a few large excesses must be spread over a good part of the
// deficits. That takes many rounds, whereas moving the deficits merges them.
func (r *rounds) turningPays(ctx context.Context) bool {
	type amounts struct{ moving, waiting, targets float64 }
	parts := make([]amounts, r.blocks())
	r.eachBlock(ctx, func(block int) {
		var a amounts
		r.updateTargets(block)
		for u := range r.inBlock(r.active, block) {
			a.moving += math.Abs(float64(r.excess[u]))
		}
		for u := range r.inBlock(r.targets, block) {
			a.waiting += math.Abs(float64(r.excess[u]))
			a.targets++
		}
		parts[block] = a
	})
	var all amounts
	for _, a := range parts {
		all = amounts{all.moving + a.moving, all.waiting + a.waiting, all.targets + a.targets}
	}
	toFill := all.targets * min(all.moving/all.waiting, 1)
	return toFill > turnRatio*float64(r.activeNodes()) && toFill > all.targets/turnShare
}

// turn exchanges the active nodes and the targets. The labels must be set anew.
func (r *rounds) turn(ctx context.Context) {
	r.eachBlock(ctx, r.updateTargets)
	if r.heading == movingExcess {
		r.heading = movingDeficits
	} else {
		r.heading = movingExcess
	}
	r.active, r.targets = r.targets, r.active
}

// relabelAll sets each label to the distance to the nearest target, retires the nodes that
// reach none, and returns the greatest distance. It stops short at maxDistance.
func (r *rounds) relabelAll(ctx context.Context) (depth int) {
	s := r.search
	s.reset(r.to)
	r.eachBlock(ctx, func(block int) {
		r.updateTargets(block)
		s.start(block, r.targets, r.live)
	})
	var size int64
	for i := range r.progress {
		size += r.progress[i].size
	}
	depth = s.run(ctx, size, func(block, distance int) {
		for u := range r.inBlock(s.frontier, block) {
			r.label[u] = uint8(distance)
		}
	})
	if depth == maxDistance {
		return depth
	}
	r.eachBlock(ctx, func(block int) {
		for w, end := r.words(block); w < end; w++ {
			for u := range inWord(w, ^s.closed[w]) {
				r.retire(block, u)
			}
			for u := range inWord(w, r.live[w]) {
				r.cursor[u] = 0
			}
		}
		r.countActive(block)
	})
	r.countAllActive(ctx)
	if p := r.peers; p != nil {
		p.try(ctx, func() error { return p.ShareBytes(r.label) })
	}
	return depth
}

// retire records that u can reach no target, which decides its side.
func (r *rounds) retire(block int, u uint32) {
	p := &r.progress[block]
	p.size -= visitWork + int64(r.degree(u))
	if r.excess[u] != 0 {
		p.left |= r.moves
	}
	if r.moves == deficitLeft {
		r.sinkSide.Add(u)
	}
	r.label[u] = notLive
	r.live.Delete(u)
	r.active.Delete(u)
}

// updateTargets forgets the targets that have been filled.
func (r *rounds) updateTargets(block int) {
	for u := range r.inBlock(r.targets, block) {
		if r.sign*r.excess[u] >= 0 {
			r.targets.Delete(u)
		}
	}
}

func (r *rounds) countActive(block int) {
	start, end := r.words(block)
	r.progress[block].active = r.active[start:end].Count()
}

func (r *rounds) countAllActive(ctx context.Context) {
	r.allActive = total(ctx, r.peers, int64(r.activeNodes()))
}

// activeNodes counts those of this process.
func (r *rounds) activeNodes() (count int) {
	for i := range r.progress {
		count += r.progress[i].active
	}
	return count
}
