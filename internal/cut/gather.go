package cut

import (
	"context"
	"math"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/cut/family"
	"github.com/linkwinnow/linkwinnow/internal/cut/forest"
	"github.com/linkwinnow/linkwinnow/internal/cut/network"
	"github.com/linkwinnow/linkwinnow/internal/cut/peers"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// A forest needs its piece in one process. Most small pieces lie within one already. Those
// that do not stay together as a group for rounds, until that is small enough to gather.

// numberMembers sets index, for each local id, to the number of the node among the members of
// all processes, or to network.None.
func (dv *divider) numberMembers(ctx context.Context, members nodeset.Set) (index []uint32) {
	if dv.index == nil {
		dv.index = mem.Make[uint32](dv.LocalIDs())
	}
	starts := dv.countByBlock(ctx, members)
	before := 0
	for q, count := range peers.AllGather(ctx, dv.Peers, int64(par.Prefix(1, starts))) {
		if q < dv.Peers.Group.Index() {
			before += int(count[0])
		}
	}
	dv.EachBlock(ctx, func(block int) {
		next := uint32(before + starts[block])
		for u, end := dv.NodeRange(block); u < end; u++ {
			dv.index[u] = network.None
			if members.Has(u) {
				dv.index[u] = next
				next++
			}
		}
	})
	dv.Peers.Try(ctx, func() error { return dv.Peers.ShareIntegers(dv.index) })
	return dv.index
}

// markSharedPieces makes the pieces that go on in another process count as large.
func (dv *divider) markSharedPieces(ctx context.Context, members nodeset.Set, size []uint32) {
	index := dv.numberMembers(ctx, members)
	isMember := func(v uint32) bool { return index[v] != network.None }
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(members, block) {
			for d := range dv.Rows {
				rows := &dv.Rows[d]
				if slices.ContainsFunc(rows.Neighbors[dv.FirstGhost(network.Direction(d), u):rows.Offsets[u+1]], isMember) {
					atomic.StoreUint32(&size[dv.pieces.Leader[u]], network.MaxNodes)
				}
			}
		}
	})
}

// takeSharedPieces moves the large pieces of all processes out of a group, as one group.
func (dv *divider) takeSharedPieces(ctx context.Context, g largeGroup, size []uint32) {
	rest := g.part(nodeset.New(dv.Nodes), g.Interval)
	dv.EachBlock(ctx, func(block int) {
		for u := range dv.InBlock(g.members, block) {
			if int(size[dv.pieces.Leader[u]]) >= dv.largeNodes {
				rest.members.Add(u)
				g.members.Delete(u)
			}
		}
	})
	rest.sizeAtSplit = int(peers.Total(ctx, dv.Peers, int64(rest.members.Count())))
	dv.waiting = append(dv.waiting, rest)
}

// solveGathered finishes the groups to be gathered. Each goes to one process, which solves
// it from an empty flow and returns the result to the owners of its nodes.
func (dv *divider) solveGathered(ctx context.Context) {
	p := dv.Peers
	weighted := peers.Total(ctx, p, int64(len(dv.Rows[network.Outward].Weights))) > 0
	for groups := range slices.Chunk(dv.toGather, p.Group.Size()) {
		for q, g := range groups {
			dv.sendGroup(ctx, q, g.members, weighted)
		}
		p.Post(ctx)
		if i := p.Group.Index(); i < len(groups) {
			p.Try(ctx, func() error { return dv.solveReceived(ctx, groups[i].Interval, weighted) })
		}
		p.Post(ctx)
		for q, g := range groups {
			dv.storeSolution(ctx, g.members, p.Inbox[q])
		}
	}
	p.DropBuffers()
}

// eachInnerArc calls do for the arcs of u to other members, in ascending order of their
// numbers: the ghosts of earlier processes, own nodes, and the other ghosts.
func (dv *divider) eachInnerArc(index []uint32, u uint32, d network.Direction, do func(arc int64, member uint32)) {
	p, rows := dv.Peers, &dv.Rows[d]
	ghosts, end := dv.FirstGhost(d, u), rows.Offsets[u+1]
	later := ghosts
	for later < end && p.Ghosts[rows.Neighbors[later]-p.Own] < p.First {
		later++
	}
	for _, arcs := range [][2]int64{{ghosts, later}, {rows.Offsets[u], ghosts}, {later, end}} {
		for arc := arcs[0]; arc < arcs[1]; arc++ {
			if v := rows.Neighbors[arc]; v != u && index[v] != network.None {
				do(arc, index[v])
			}
		}
	}
}

// sendGroup empties the arcs within a group, and sends a record for each own member:
//
//	constant, slope, excess, and for each direction {far end, weight if any} ... none
func (dv *divider) sendGroup(ctx context.Context, process int, members nodeset.Set, weighted bool) {
	p, index := dv.Peers, dv.numberMembers(ctx, members)
	for block := 0; block < dv.Blocks() && ctx.Err() == nil; block++ {
		for u := range dv.InBlock(members, block) {
			constant, slope := dv.Supply(u)
			p.Send(process, math.Float64bits(constant), math.Float64bits(slope), 0)
			excessAt := len(p.Outbox[process]) - 1
			for d := network.Outward; d <= network.Inward; d++ {
				dv.eachInnerArc(index, u, d, func(arc int64, member uint32) {
					dv.Excess[u] -= d.Sign() * dv.AddFlow(d, u, arc, -dv.Capacity(d, arc))
					p.Send(process, uint64(member))
					if weighted {
						p.Send(process, math.Float64bits(dv.Rows[d].Weights[arc]))
					}
				})
				p.Send(process, network.None)
			}
			p.Outbox[process][excessAt] = uint64(dv.Excess[u])
		}
	}
}

// gathered is a group whose records have arrived.
type gathered struct {
	rows              [2]nodeset.Rows
	constants, slopes []float64
	excess            []int64
	ends              []int // by process: where its nodes end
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
		g.rows[d] = nodeset.Rows{Offsets: []int64{0}, Neighbors: make([]uint32, 0, arcs)}
	}
	for _, words := range inbox {
		next := func() (word uint64) {
			word, words = words[0], words[1:]
			return word
		}
		for len(words) > 0 {
			g.constants = append(g.constants, math.Float64frombits(next()))
			g.slopes = append(g.slopes, math.Float64frombits(next()))
			g.excess = append(g.excess, int64(next()))
			for d := range g.rows {
				rows := &g.rows[d]
				for v := next(); v != network.None; v = next() {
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
func (dv *divider) solveReceived(ctx context.Context, bounds family.Interval, weighted bool) error {
	g := readGathered(dv.Peers.Inbox, weighted)
	for q, words := range dv.Peers.Inbox { // an answer is shorter than its record
		dv.Peers.Outbox[q], dv.Peers.Inbox[q] = words[:0], dv.Peers.Outbox[q]
	}
	p := *dv.problem
	p.Out, p.In, p.peers = g.rows[network.Outward], g.rows[network.Inward], nil
	p.Supply = func(u uint32) (constant, slope float64) { return g.constants[u], g.slopes[u] }
	s, err := p.newSolver(Options{Threads: dv.Threads})
	if err != nil {
		return err
	}
	s.Excess, s.Tolerance, s.SkipsInward = g.excess, dv.Tolerance, false
	local := s.newDivider(s.Nodes + 1)
	local.splitIntoPieces(ctx, largeGroup{members: nodeset.All(s.Nodes), Interval: bounds})
	if err := ctx.Err(); err != nil {
		return err
	}
	if err := forest.Solve(ctx, s.State, &local.pieces); err != nil {
		return err
	}
	u := uint32(0)
	for q, end := range g.ends {
		for ; int(u) < end; u++ {
			dv.Peers.Send(q, math.Float64bits(s.Levels[u]), uint64(s.Excess[u]))
			for d := network.Outward; d <= network.Inward; d++ {
				for arc := s.Rows[d].Offsets[u]; arc < s.Rows[d].Offsets[u+1]; arc++ {
					dv.Peers.Send(q, uint64(s.Flow(d, s.BlockOf(u), arc)))
				}
			}
		}
	}
	return nil
}

// storeSolution takes in the answers to the records of sendGroup.
func (dv *divider) storeSolution(ctx context.Context, members nodeset.Set, words []uint64) {
	index := dv.numberMembers(ctx, members)
	for block := 0; block < dv.Blocks() && ctx.Err() == nil; block++ {
		for u := range dv.InBlock(members, block) {
			dv.Levels[u], dv.Excess[u] = math.Float64frombits(words[0]), int64(words[1])
			words = words[2:]
			for d := network.Outward; d <= network.Inward; d++ {
				dv.eachInnerArc(index, u, d, func(arc int64, _ uint32) {
					dv.AddFlow(d, u, arc, int64(words[0]))
					words = words[1:]
				})
			}
		}
	}
	dv.Meter.Add(int64(members.Count()))
}
