package pseudoflow

import (
	"context"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// A step goes bottom-up when its frontier has more than one in bottomUpShare of the
// arcs that are left.
const bottomUpShare = 3

// localSteps is the most steps that a block of an unordered search takes at once.
const localSteps = 32

// search is a parallel breadth-first search along or against the residual arcs. Each step
// is top-down or bottom-up, as in Beamer, Asanović and Patterson, "Direction-optimizing
// breadth-first search".
type search struct {
	*solver
	// onward selects the arcs by which the search leaves a node.
	onward [2]arcFilter

	// topDown rules out bottom-up steps, so the arcs of a frontier need not be counted. Such
	// steps cannot see the frontiers of peers. And where most arcs join nearby nodes, searches
	// are deep and no frontier is wide enough.
	topDown bool
	// unordered tells that distances do not matter. A block may then take several top-down
	// steps within itself at once, while its rows are in the cache.
	unordered bool

	closed   nodeset.Set // found so far, or out of bounds
	known    nodeset.Set // closed before the last step
	nearby   nodeset.Set // found from their own block, which needs no atomic operations
	frontier nodeset.Set // found in the last step
	size     []int64     // by block: the work of visiting its part of the frontier
	work     []int64     // by block: the work done

	// By their number among the ghosts: those found so far, and those whose owners know it.
	ghostsFound, ghostsSent nodeset.Set
}

func (s *solver) newSearch() *search {
	return &search{
		solver: s, topDown: s.peers != nil || s.isLocal(), closed: nodeset.New(s.nodes), known: nodeset.New(s.nodes), frontier: nodeset.New(s.nodes),
		nearby: nodeset.New(s.nodes),
		size:   make([]int64, s.blocks()), work: make([]int64, s.blocks()),
		ghostsFound: nodeset.New(s.peers.ghosts()), ghostsSent: nodeset.New(s.peers.ghosts()),
	}
}

// reset begins a search along some arcs. Each block must then be started.
func (s *search) reset(onward [2]arcFilter) {
	s.onward = onward
	clear(s.ghostsFound)
	clear(s.ghostsSent)
}

// start sets a block's part of the nodes to start from, and of the nodes to stay within.
func (s *search) start(block int, from, within nodeset.Set) {
	for w, end := s.words(block); w < end; w++ {
		s.known[w], s.nearby[w] = ^within[w], 0
		s.closed[w] = ^within[w] | from[w]
	}
	s.work[block] = 0
}

// run searches up to maxDistance, and returns how far it got. If that is maxDistance, the
// arcs of the frontier have not been followed. Left is about the work of visiting all nodes
// within bounds. If found is set, it is called whenever a block has a new frontier.
func (s *search) run(ctx context.Context, left int64, found func(block, distance int)) (depth int) {
	size := left
	for distance := 0; ctx.Err() == nil; distance++ {
		s.runPass(ctx, size+int64(len(s.closed)), func(_, block int) {
			if s.advance(block) && found != nil {
				found(block, distance)
			}
		})
		size = sum(s.size)
		left -= size
		switch {
		case distance == maxDistance && total(ctx, s.peers, size) > 0:
			return distance
		case size == 0:
		case !s.topDown && size*bottomUpShare > left && size > int64(s.nodes):
			s.runPass(ctx, max(left, size), s.stepBottomUp)
		default:
			s.runPass(ctx, size, s.stepTopDown)
		}
		if s.peers != nil {
			s.exchangeFound(ctx, &size)
		}
		if size == 0 {
			return distance - 1
		}
	}
	return maxDistance
}

func sum(values []int64) (total int64) {
	for _, value := range values {
		total += value
	}
	return total
}

// advance makes the nodes that the last step found the frontier, and tells whether there are any.
func (s *search) advance(block int) bool {
	start, end := s.words(block)
	closed, known, frontier := s.closed[start:end], s.known[start:end], s.frontier[start:end]
	size := 0
	for i, nearby := range s.nearby[start:end] {
		word := closed[i] | nearby
		found := word &^ known[i]
		closed[i], frontier[i], known[i] = word, found, word
		if s.topDown {
			size += bits.OnesCount64(found) * visitWork
			continue
		}
		for u := range inWord(start+i, found) {
			size += visitWork + s.degree(u)
		}
	}
	s.size[block] = int64(size)
	s.work[block] += blockWork
	return size > 0
}

// stepTopDown follows the arcs of the block's part of the frontier.
func (s *search) stepTopDown(_, block int) {
	if s.size[block] == 0 {
		return
	}
	s.followFrontier(block)
	for step := 1; s.unordered && s.topDown && step < localSteps && s.advanceNearby(block); step++ {
		s.followFrontier(block)
	}
}

// advanceNearby is advance for only those nodes that the block has found itself.
func (s *search) advanceNearby(block int) bool {
	var all uint64
	for w, end := s.words(block); w < end; w++ {
		found := s.nearby[w] &^ s.known[w]
		s.frontier[w] = found
		s.known[w] |= found
		all |= found
	}
	return all != 0
}

func (s *search) followFrontier(block int) {
	var batch nodeBatch
	var buffer [batchSize]uint32
	work := 0
	for w, end := s.words(block); w < end; {
		w = batch.fill(s.frontier, w, end)
		work += visitWork * batch.count
		for d := outward; d <= inward; d++ {
			r, nodes := &s.rows[d], batch.nodes()
			if s.onward[d] == withFlow {
				nodes = r.keepUsed(&buffer, nodes)
			}
			r.prefetch(block, nodes)
			work += s.followArcs(d, block, nodes)
		}
	}
	s.work[block] += int64(work)
}

// keepUsed copies to a buffer those of some nodes whose rows have been used.
func (r *rows) keepUsed(buffer *[batchSize]uint32, nodes []uint32) []uint32 {
	count := 0
	for _, u := range nodes {
		buffer[count] = u
		// count++ if r.used.Has(u), without a branch
		count += int(r.used[u/64] >> (u % 64) & 1)
	}
	return buffer[:count]
}

// followArcs finds the far ends of the onward arcs of some nodes, and counts the arcs.
// If those are the arcs with flow, the nodes' rows must all have been used.
func (s *search) followArcs(d direction, block int, nodes []uint32) (arcs int) {
	r, onward := &s.rows[d], s.onward[d]
	var ends [32]uint32 // of the selected arcs of one word
	for _, u := range nodes {
		if !r.used.Has(u) {
			s.find(block, r.Row(u))
			arcs += r.Degree(u)
			continue
		}
		for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = nextWord(at) {
			count := 0
			for m := r.selected(onward, block, at, end); m != 0; m = m.rest() {
				ends[count] = r.Neighbors[at+m.first()]
				count++
			}
			if count > 0 {
				s.find(block, ends[:count])
				arcs += count
			}
		}
	}
	return arcs
}

// find records nodes that a block has found.
func (s *search) find(block int, nodes []uint32) {
	closed, nearby := s.closed, s.nearby
	first, last := s.nodeRange(block)
	for _, v := range nodes {
		switch {
		case v-first < last-first:
			nearby.Add(v)
		case s.isGhost(v):
			s.ghostsFound.AddShared(v - uint32(s.nodes))
		default:
			closed.AddShared(v)
		}
	}
}

// stepBottomUp lets each of the block's open nodes look for an arc from the frontier.
func (s *search) stepBottomUp(_, block int) {
	var buffer [batchSize]uint32
	work := 0
	for w, end := s.words(block); w < end; {
		open := buffer[:0]
		for ; w < end && len(open) <= batchSize-64; w++ {
			for u := range inWord(w, ^s.closed[w]) {
				open = append(open, u)
			}
		}
		work += visitWork * len(open)
		for d := outward; d <= inward; d++ {
			s.rows[d].prefetch(block, open)
			var arcs int
			open, arcs = s.rows[d].closeIfAdjacent(s.closed, s.frontier, s.onward[d.opposite()], block, open)
			work += arcs
		}
	}
	s.work[block] += int64(work)
}

// closeIfAdjacent closes those of some nodes that have a selected arc to the frontier. It
// returns the others, and how many arcs it looked at.
func (r *rows) closeIfAdjacent(closed, frontier nodeset.Set, f arcFilter, block int, nodes []uint32) (open []uint32, arcs int) {
	neighbors := r.Neighbors
	open = nodes[:0]
nodes:
	for _, u := range nodes {
		for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = nextWord(at) {
			for m := r.selected(f, block, at, end); m != 0; m = m.rest() {
				arcs++
				if frontier.Has(neighbors[at+m.first()]) {
					closed.Add(u)
					continue nodes
				}
			}
		}
		open = append(open, u)
	}
	return open, arcs
}
