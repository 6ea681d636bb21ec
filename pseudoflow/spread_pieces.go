package pseudoflow

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// A forest needs its piece in one process. Most small pieces lie within one already. Those
// that do not stay together as a group for rounds, until that is small enough to gather.

// A group is small if it has less than one in gatherShare of a process's nodes and arcs.
const gatherShare = 32

// isSmall tells whether a group of all processes is small enough to gather.
func (r *rounds) isSmall(ctx context.Context, members nodeset.Set) bool {
	var size atomic.Int64
	r.eachBlock(ctx, func(block int) {
		part := 0
		for u := range r.inBlock(members, block) {
			part += visitWork + r.degree(u)
		}
		size.Add(int64(part))
	})
	whole := visitWork*int64(r.nodes) + r.out.Arcs() + r.in.Arcs()
	return total(ctx, r.peers, size.Load()*gatherShare*int64(r.peers.Group.Size())-whole) < 0
}

// numberMembers sets index, for each local id, to the number of the node among the members of
// all processes, or to none.
func (r *rounds) numberMembers(ctx context.Context, members nodeset.Set) (index []uint32) {
	if r.index == nil {
		r.index = mem.Make[uint32](r.nodes + r.peers.ghosts())
	}
	starts := make([]int, r.blocks()+1)
	r.eachBlock(ctx, func(block int) {
		start, end := r.words(block)
		starts[block] = members[start:end].Count()
	})
	before := 0
	for q, count := range allGather(ctx, r.peers, int64(par.Prefix(1, starts))) {
		if q < r.peers.Group.Index() {
			before += int(count[0])
		}
	}
	r.eachBlock(ctx, func(block int) {
		next := uint32(before + starts[block])
		for u, end := r.nodeRange(block); u < end; u++ {
			r.index[u] = none
			if members.Has(u) {
				r.index[u] = next
				next++
			}
		}
	})
	r.peers.try(ctx, func() error { return r.peers.ShareIntegers(r.index) })
	return r.index
}

// markSharedPieces makes the pieces that go on in another process count as large.
func (r *rounds) markSharedPieces(ctx context.Context, members nodeset.Set, size []uint32) {
	index := r.numberMembers(ctx, members)
	isMember := func(v uint32) bool { return index[v] != none }
	r.eachBlock(ctx, func(block int) {
		for u := range r.inBlock(members, block) {
			for d := range r.rows {
				rows := &r.rows[d]
				if slices.ContainsFunc(rows.Neighbors[r.peers.firstGhost(rows.Adjacency, u):rows.Offsets[u+1]], isMember) {
					atomic.StoreUint32(&size[r.pieces.leader[u]], maxNodes)
				}
			}
		}
	})
}

// takeSharedPieces moves the large pieces of all processes out of a group, as one group.
func (r *rounds) takeSharedPieces(ctx context.Context, g largeGroup, size []uint32) {
	rest := g.part(nodeset.New(r.nodes), g.interval)
	r.eachBlock(ctx, func(block int) {
		for u := range r.inBlock(g.members, block) {
			if int(size[r.pieces.leader[u]]) >= r.largeNodes {
				rest.members.Add(u)
				g.members.Delete(u)
			}
		}
	})
	rest.sizeAtSplit = int(total(ctx, r.peers, int64(rest.members.Count())))
	r.waiting = append(r.waiting, rest)
}

// solveGathered finishes the groups to be gathered. Each goes to one process, which solves
// it from an empty flow and returns the result to the owners of its nodes.
func (r *rounds) solveGathered(ctx context.Context) {
	p := r.peers
	weighted := total(ctx, p, int64(len(r.out.Weights))) > 0
	for groups := range slices.Chunk(r.toGather, p.Group.Size()) {
		for q, g := range groups {
			r.sendGroup(ctx, q, g.members, weighted)
		}
		p.post(ctx)
		if i := p.Group.Index(); i < len(groups) {
			p.try(ctx, func() error { return r.solveReceived(ctx, groups[i].interval, weighted) })
		}
		p.post(ctx)
		for q, g := range groups {
			r.storeSolution(ctx, g.members, p.inbox[q])
		}
	}
	p.dropBuffers()
}

// eachInnerArc calls do for the arcs of u to other members, in ascending order of their
// numbers: the ghosts of earlier processes, own nodes, and the other ghosts.
func (r *rounds) eachInnerArc(index []uint32, u uint32, d direction, do func(arc int64, member uint32)) {
	p, rows := r.peers, &r.rows[d]
	ghosts, end := p.firstGhost(rows.Adjacency, u), rows.Offsets[u+1]
	later := ghosts
	for later < end && p.Ghosts[rows.Neighbors[later]-p.own] < p.first {
		later++
	}
	for _, arcs := range [][2]int64{{ghosts, later}, {rows.Offsets[u], ghosts}, {later, end}} {
		for arc := arcs[0]; arc < arcs[1]; arc++ {
			if v := rows.Neighbors[arc]; v != u && index[v] != none {
				do(arc, index[v])
			}
		}
	}
}

// sendGroup empties the arcs within a group, and sends a record for each own member:
//
//	constant, slope, excess, and for each direction {far end, weight if any} ... none
func (r *rounds) sendGroup(ctx context.Context, process int, members nodeset.Set, weighted bool) {
	p, index := r.peers, r.numberMembers(ctx, members)
	for block := 0; block < r.blocks() && ctx.Err() == nil; block++ {
		for u := range r.inBlock(members, block) {
			constant, slope := r.Supply(u)
			p.send(process, math.Float64bits(constant), math.Float64bits(slope), 0)
			excessAt := len(p.outbox[process]) - 1
			for d := outward; d <= inward; d++ {
				r.eachInnerArc(index, u, d, func(arc int64, member uint32) {
					r.excess[u] -= movingExcess.pushSign(d) * r.addFlow(d, u, arc, -r.capacity(d, arc))
					p.send(process, uint64(member))
					if weighted {
						p.send(process, math.Float64bits(r.rows[d].Weights[arc]))
					}
				})
				p.send(process, none)
			}
			p.outbox[process][excessAt] = uint64(r.excess[u])
		}
	}
}

// gathered is a group whose records have arrived.
type gathered struct {
	rows     [2]csr.Adjacency
	supplies []linearSupply
	excess   []int64
	ends     []int // by process: where its nodes end
}

func readGathered(inbox [][]uint64, weighted bool) *gathered {
	g, arcs := new(gathered), 0
	for _, words := range inbox {
		arcs += len(words) / 2 // at most, as both ends list an arc
	}
	if weighted {
		arcs /= 2
	}
	for d := range g.rows {
		g.rows[d] = csr.Adjacency{Offsets: []int64{0}, Neighbors: make([]uint32, 0, arcs)}
	}
	for _, words := range inbox {
		next := func() (word uint64) {
			word, words = words[0], words[1:]
			return word
		}
		for len(words) > 0 {
			g.supplies = append(g.supplies, linearSupply{math.Float64frombits(next()), math.Float64frombits(next())})
			g.excess = append(g.excess, int64(next()))
			for d := range g.rows {
				rows := &g.rows[d]
				for v := next(); v != none; v = next() {
					rows.Neighbors = append(rows.Neighbors, uint32(v))
					if weighted {
						rows.Weights = append(rows.Weights, math.Float64frombits(next()))
					}
				}
				rows.Offsets = append(rows.Offsets, int64(len(rows.Neighbors)))
			}
		}
		g.ends = append(g.ends, len(g.excess))
	}
	return g
}

// solveReceived solves the group in the inboxes by forests, and answers each record with
//
//	level, excess, and the flow on each arc
func (r *rounds) solveReceived(ctx context.Context, bounds interval, weighted bool) error {
	g := readGathered(r.peers.inbox, weighted)
	for q, words := range r.peers.inbox { // an answer is shorter than its record
		r.peers.outbox[q], r.peers.inbox[q] = words[:0], r.peers.outbox[q]
	}
	f := *r.family
	f.out, f.in, f.peers = g.rows[outward], g.rows[inward], nil
	f.Supply = func(u uint32) (constant, slope float64) { return g.supplies[u].constant, g.supplies[u].slope }
	s, err := f.newSolver(Options{Threads: r.threads})
	if err != nil {
		return err
	}
	s.excess, s.tolerance, s.skipsInward = g.excess, r.tolerance, false
	local := s.newRounds()
	local.largeNodes = s.nodes + 1
	local.splitIntoPieces(ctx, largeGroup{members: nodeset.All(s.nodes), interval: bounds})
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := s.solvePieces(ctx, &local.pieces); err != nil {
		return err
	}
	u := uint32(0)
	for q, end := range g.ends {
		for ; int(u) < end; u++ {
			r.peers.send(q, math.Float64bits(s.levels[u]), uint64(s.excess[u]))
			for d := outward; d <= inward; d++ {
				for arc := s.rows[d].Offsets[u]; arc < s.rows[d].Offsets[u+1]; arc++ {
					r.peers.send(q, uint64(s.flow(d, s.blockOf(u), arc)))
				}
			}
		}
	}
	return nil
}

// storeSolution takes in the answers to the records of sendGroup.
func (r *rounds) storeSolution(ctx context.Context, members nodeset.Set, words []uint64) {
	index := r.numberMembers(ctx, members)
	for block := 0; block < r.blocks() && ctx.Err() == nil; block++ {
		for u := range r.inBlock(members, block) {
			r.levels[u], r.excess[u] = math.Float64frombits(words[0]), int64(words[1])
			words = words[2:]
			for d := outward; d <= inward; d++ {
				r.eachInnerArc(index, u, d, func(arc int64, _ uint32) {
					r.addFlow(d, u, arc, int64(words[0]))
					words = words[1:]
				})
			}
		}
	}
	r.meter.Add(int64(members.Count()))
}
