package network

import (
	"context"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

// Work is counted in arcs scanned.
const (
	VisitWork = 8  // for coming to a node
	BlockWork = 16 // for each block, in each pass
)

// MaxDistance is the most steps that a search takes.
const MaxDistance = 250

// bottomUpShare decides the kind of a step. It goes bottom-up when its frontier has more than
// one in bottomUpShare of the arcs that are left.
const bottomUpShare = 2

// batchSize is the most nodes whose rows a step reads in one direction before the other.
const batchSize = 128

// localSteps is the most steps that a block of an unordered search takes at once.
const localSteps = 32

// Search is a parallel breadth-first search along or against the residual arcs. Each step
// is top-down or bottom-up, as in Beamer, Asanović and Patterson, "Direction-optimizing
// breadth-first search". With peers all are top-down, as their frontiers cannot be seen.
type Search struct {
	*Network
	// onward selects the arcs by which the search leaves a node.
	onward [2]ArcFilter

	// Unordered tells that distances do not matter. A block may then take several top-down
	// steps within itself at once, while its rows are in the cache.
	Unordered bool

	Closed   nodeset.Set // found so far, or out of bounds
	known    nodeset.Set // closed before the last step
	nearby   nodeset.Set // found from their own block, in an unordered search
	Frontier nodeset.Set // found in the last step
	size     []int64     // by block: the work of visiting its part of the frontier
	work     []int64     // by block: the work done

	// By their number among the ghosts: those found so far, and those whose owners know it.
	ghostsFound, ghostsSent nodeset.Set
}

// NewSearch returns a search that is to be reset and started before each run.
func (net *Network) NewSearch() *Search {
	n, ghosts := net.Nodes, net.Peers.GhostCount()
	return &Search{
		Network: net,
		Closed:  nodeset.New(n), known: nodeset.New(n), Frontier: nodeset.New(n), nearby: nodeset.New(n),
		size: make([]int64, net.Blocks()), work: make([]int64, net.Blocks()),
		ghostsFound: nodeset.New(ghosts), ghostsSent: nodeset.New(ghosts),
	}
}

// Reset begins a search along some arcs. Each block must then be started.
func (s *Search) Reset(onward [2]ArcFilter) {
	s.onward = onward
	clear(s.ghostsFound)
	clear(s.ghostsSent)
}

// Start sets a block's part of the nodes to start from, and of the nodes to stay within.
func (s *Search) Start(block int, from, within nodeset.Set) {
	for w, end := s.Words(block); w < end; w++ {
		s.known[w], s.nearby[w] = ^within[w], 0
		s.Closed[w] = ^within[w] | from[w]
	}
	s.work[block] = 0
}

// Run searches up to MaxDistance, and returns how far it got. If that is MaxDistance, the
// arcs of the frontier have not been followed. Left is about the work of visiting all nodes
// within bounds. If found is set, it is called whenever a block has a new frontier.
func (s *Search) Run(ctx context.Context, left int64, found func(block, distance int)) (depth int) {
	size := left
	for distance := 0; ctx.Err() == nil; distance++ {
		s.RunPass(ctx, size+int64(len(s.Closed)), func(_, block int) {
			if s.advance(block) && found != nil {
				found(block, distance)
			}
		})
		size = sum(s.size)
		left -= size
		switch {
		case distance == MaxDistance && peers.Total(ctx, s.Peers, size) > 0:
			return distance
		case size == 0:
		case s.Peers == nil && size*bottomUpShare > left && size > int64(s.Nodes):
			s.RunPass(ctx, max(left, size), s.stepBottomUp)
		default:
			s.RunPass(ctx, size, s.stepTopDown)
		}
		if s.Peers != nil {
			s.exchangeFound(ctx, &size)
		}
		if size == 0 {
			return distance - 1
		}
	}
	return MaxDistance
}

// WorkDone returns the work of the last run in this process.
func (s *Search) WorkDone() int64 { return sum(s.work) }

func sum(values []int64) (total int64) {
	for _, value := range values {
		total += value
	}
	return total
}

// advance makes the nodes that the last step found the frontier, and tells whether there are any.
func (s *Search) advance(block int) bool {
	start, end := s.Words(block)
	closed, known, frontier := s.Closed[start:end], s.known[start:end], s.Frontier[start:end]
	size := 0
	for i, nearby := range s.nearby[start:end] {
		word := closed[i] | nearby
		found := word &^ known[i]
		closed[i], frontier[i], known[i] = word, found, word
		if s.Peers != nil { // every step is top-down, so the arcs need not be counted
			size += bits.OnesCount64(found) * VisitWork
			continue
		}
		for u := range InWord(start+i, found) {
			size += VisitWork + s.Degree(u)
		}
	}
	s.size[block] = int64(size)
	s.work[block] += BlockWork
	return size > 0
}

// stepTopDown follows the arcs of the block's part of the frontier.
func (s *Search) stepTopDown(_, block int) {
	if s.size[block] == 0 {
		return
	}
	s.followFrontier(block)
	for step := 1; s.Unordered && step < localSteps && s.advanceNearby(block); step++ {
		s.followFrontier(block)
	}
}

// advanceNearby is advance for only those nodes that the block has found itself.
func (s *Search) advanceNearby(block int) bool {
	var all uint64
	for w, end := s.Words(block); w < end; w++ {
		found := s.nearby[w] &^ s.known[w]
		s.Frontier[w] = found
		s.known[w] |= found
		all |= found
	}
	return all != 0
}

func (s *Search) followFrontier(block int) {
	var all, buffer [batchSize]uint32
	work := 0
	for w, end := s.Words(block); w < end; {
		batch := all[:0]
		for ; w < end && len(batch) <= batchSize-64; w++ {
			for u := range InWord(w, s.Frontier[w]) {
				batch = append(batch, u)
			}
		}
		work += VisitWork * len(batch)
		for d := Outward; d <= Inward; d++ {
			r, nodes := &s.Rows[d], batch
			if s.onward[d] == WithFlow {
				nodes = r.keepUsed(&buffer, nodes)
			}
			work += s.followArcs(d, block, nodes)
		}
	}
	s.work[block] += int64(work)
}

// keepUsed copies to a buffer those of some nodes whose rows have been used.
func (r *Rows) keepUsed(buffer *[batchSize]uint32, nodes []uint32) []uint32 {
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
func (s *Search) followArcs(d Direction, block int, nodes []uint32) (arcs int) {
	r, onward := &s.Rows[d], s.onward[d]
	var ends [32]uint32 // of the selected arcs of one word
	for _, u := range nodes {
		if !r.used.Has(u) {
			s.find(block, r.Row(u))
			arcs += r.Degree(u)
			continue
		}
		for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = NextWord(at) {
			count := 0
			for m := r.Selected(onward, block, at, end); m != 0; m = m.Rest() {
				ends[count] = r.Neighbors[at+m.First()]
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
func (s *Search) find(block int, nodes []uint32) {
	closed, own := s.Closed, uint32(s.Nodes)
	var first, last uint32
	if s.Unordered {
		first, last = s.NodeRange(block)
	}
	for _, v := range nodes {
		switch {
		case v-first < last-first:
			s.nearby.Add(v)
		case v >= own:
			s.ghostsFound.AddShared(v - own)
		default:
			closed.AddShared(v)
		}
	}
}

// stepBottomUp lets each of the block's open nodes look for an arc from the frontier.
func (s *Search) stepBottomUp(_, block int) {
	var buffer [batchSize]uint32
	work := 0
	for w, end := s.Words(block); w < end; {
		open := buffer[:0]
		for ; w < end && len(open) <= batchSize-64; w++ {
			for u := range InWord(w, ^s.Closed[w]) {
				open = append(open, u)
			}
		}
		work += VisitWork * len(open)
		for d := Outward; d <= Inward; d++ {
			var arcs int
			open, arcs = s.Rows[d].closeIfAdjacent(s.Closed, s.Frontier, s.onward[d.Opposite()], block, open)
			work += arcs
		}
	}
	s.work[block] += int64(work)
}

// closeIfAdjacent closes those of some nodes that have a selected arc to the frontier. It
// returns the others, and how many arcs it looked at.
func (r *Rows) closeIfAdjacent(closed, frontier nodeset.Set, f ArcFilter, block int, nodes []uint32) (open []uint32, arcs int) {
	neighbors := r.Neighbors
	open = nodes[:0]
nodes:
	for _, u := range nodes {
		for at, end := r.Offsets[u], r.Offsets[u+1]; at < end; at = NextWord(at) {
			for m := r.Selected(f, block, at, end); m != 0; m = m.Rest() {
				arcs++
				if frontier.Has(neighbors[at+m.First()]) {
					closed.Add(u)
					continue nodes
				}
			}
		}
		open = append(open, u)
	}
	return open, arcs
}

// exchangeFound tells the owners of the ghosts that the last step found. It replaces the
// size of that step's frontier by its sum over the processes.
func (s *Search) exchangeFound(ctx context.Context, size *int64) {
	p := s.Peers
	for w, found := range s.ghostsFound {
		for i := range InWord(w, found&^s.ghostsSent[w]) {
			q, u := p.Address(p.Own + i)
			p.Send(q, uint64(u))
		}
		s.ghostsSent[w] = found
	}
	p.Post(ctx, size)
	for _, words := range p.Inbox {
		for _, u := range words {
			s.Closed.Add(uint32(u))
		}
	}
}
