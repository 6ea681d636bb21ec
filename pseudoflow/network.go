package pseudoflow

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// maxNodes leaves a step its top bit.
const maxNodes = 1<<31 - 1

// none is the missing node.
const none = math.MaxUint32

// step is a residual arc as its tail sees it: the node it leads to, and whether
// it runs against an arc of the graph, undoing flow.
type step uint32

const (
	against step = 1 << 31
	noStep  step = none
)

func (s step) to() uint32 { return uint32(s &^ against) }

// back returns the opposite step, given that s starts at from.
func (s step) back(from uint32) step { return step(from) | ^s&against }

// node is a member of the forest and the owner of a row of steps.
//
// An arc of the forest is strictly between empty and full. Every other arc is
// empty or full, and stands in the row of the one end that can still push along
// it. Only roots hold excess: a root is strong if that is positive, a deficit if
// it is negative, and idle if it is zero.
type node struct {
	amount     int64  // a root's excess; for any other node, the room on the way up
	first      int64  // where the row starts; it has space for every arc at the node
	up         step   // to the parent; noStep at a root
	child      uint32 // the head of the ring of children
	next, prev uint32 // the ring of siblings
	count      uint32 // steps in the row
	cursor     uint32 // no step before it leads to a lower label
}

func (n *node) isRoot() bool { return n.up == noStep }

// network is a pseudoflow. Goroutines may work at once on sets of nodes that no
// step and no arc of the forest joins.
type network struct {
	graph *csr.Graph
	nodes []node
	steps []step

	// Either every arc has the capacity unit, or the slices are set.
	unit         int64
	stepCapacity []int64 // beside steps
	upCapacity   []int64 // by node

	// label never exceeds the label at the end of a step by more than 1. It is 0
	// at deficits, and a child has its parent's label or the next.
	label labels
	carry []int64     // excess that a sweep has yet to move towards the root
	full  nodeset.Set // the retired arcs that are full, in the order of graph.In

	// members lists the nodes so that each group is a sorted run, and spare is
	// scratch space beside it. A group's nodes share their leader.
	members, spare, leader []uint32
}

// newNetwork returns the empty flow. With a nil capacity, which is by position in
// g.Out, every arc has the capacity unit.
func newNetwork(ctx context.Context, g *csr.Graph, unit int64, capacity func(arc int64) int64, threads int) (*network, error) {
	n, out, in := g.Nodes(), g.Out(), g.In()
	perArc, perNode := int64(8), int64(73)
	if capacity != nil {
		perArc, perNode = 24, 81
	}
	if err := mem.Check("the minimum cut", perArc*g.Arcs()+perNode*int64(n)); err != nil {
		return nil, err
	}
	net := &network{
		graph: g, unit: unit, full: nodeset.New(g.Arcs()),
		nodes: mem.Make[node](n), steps: mem.Make[step](2 * int(g.Arcs())),
		label: newLabels(n), carry: mem.Make[int64](n),
		members: mem.Make[uint32](n), spare: mem.Make[uint32](n), leader: mem.Make[uint32](n),
	}
	if capacity != nil {
		net.stepCapacity, net.upCapacity = mem.Make[int64](len(net.steps)), mem.Make[int64](n)
	}
	return net, eachNode(ctx, out, threads, func(u uint32) {
		net.members[u] = u
		net.nodes[u] = node{first: out.Offsets[u] + in.Offsets[u], up: noStep, child: none}
		for i, v := range out.Row(u) {
			c := unit
			if capacity != nil {
				c = capacity(out.Offsets[u] + int64(i))
			}
			if v != u && c > 0 {
				net.addStep(u, step(v), c)
			}
		}
	})
}

// eachNode calls do for every node, in parallel and balanced by the rows of a.
func eachNode(ctx context.Context, a csr.Adjacency, threads int, do func(u uint32)) error {
	bounds := par.Rows(a.Offsets)
	return par.Run(ctx, threads, len(bounds)-1, func(_, task int) {
		for u := bounds[task]; u < bounds[task+1]; u++ {
			do(u)
		}
	})
}

func (net *network) row(n *node) []step { return net.steps[n.first : n.first+int64(n.count)] }

func (net *network) addStep(u uint32, s step, capacity int64) {
	n := &net.nodes[u]
	at := n.first + int64(n.count)
	n.count++
	net.steps[at] = s
	if net.stepCapacity != nil {
		net.stepCapacity[at] = capacity
	}
}

// takeStep removes step i of a row, and puts the last step in its place.
func (net *network) takeStep(n *node, i uint32) (s step, capacity int64) {
	n.count--
	at, last := n.first+int64(i), n.first+int64(n.count)
	s, net.steps[at] = net.steps[at], net.steps[last]
	if net.stepCapacity == nil {
		return s, net.unit
	}
	capacity, net.stepCapacity[at] = net.stepCapacity[at], net.stepCapacity[last]
	return s, capacity
}

// capacityUp returns the capacity of the arc between u and its parent.
func (net *network) capacityUp(u uint32) int64 {
	if net.upCapacity == nil {
		return net.unit
	}
	return net.upCapacity[u]
}
