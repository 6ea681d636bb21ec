package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// A bystander is a node that a farm merely links to, and that has some path back.
// Relative to its PageRank and to the share that the set keeps, it sends the set
// less than minSent, and sends and receives together less than minExchanged.
const (
	minSent      = 0.5
	minExchanged = 1
)

// members holds the flow between each node and its set. A worker touches only the
// entries of the set at hand.
type members struct {
	*flow
	labels  []uint32 // the set of each node
	dropped []bool   // whether a node has been peeled off its set
	flows   []memberFlow
}

// memberFlow is the flow between a node and the other members of its set.
type memberFlow struct{ sent, received float64 }

func newMembers(f *flow, labels []uint32) *members {
	return &members{f, labels, mem.Make[bool](len(labels)), mem.Make[memberFlow](len(labels))}
}

// inSetOf reports whether v is still a member of the set that u began in.
func (m *members) inSetOf(u, v uint32) bool { return m.labels[v] == m.labels[u] && !m.dropped[v] }

// outflow is the flow out of a set of nodes, by where it goes.
type outflow struct {
	inside     float64 // to members, other than by navigation
	navigation float64 // to members of the same domain
	leaked     float64 // to other nodes
}

func (o outflow) kept() float64 {
	if o.leaked == 0 {
		return 1
	}
	return (o.inside + o.navigation) / (o.inside + o.navigation + o.leaked)
}

// follow adds up the flow out of the members of one set, and sets their flows.
func (m *members) follow(ctx context.Context, nodes []uint32) (total outflow) {
	out := m.Graph.Out()
	for _, u := range nodes {
		m.flows[u] = memberFlow{}
	}
	for i, u := range nodes {
		if i%par.Block == par.Block-1 && ctx.Err() != nil {
			break
		}
		perWeight, sent := m.PageRank[u]/out.Strength(u), 0.0
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			v, amount := out.Neighbors[arc], perWeight*out.Weight(arc)
			switch {
			case !m.inSetOf(u, v):
				total.leaked += amount
				continue
			case navigation(m.Domains, u, v):
				total.navigation += amount
			default:
				total.inside += amount
			}
			if v != u {
				sent += amount
				m.flows[v].received += amount
			}
		}
		m.flows[u].sent = sent
	}
	return total
}

// peel drops the bystanders of a set that keeps the given share, one after another,
// and returns the other members in the same array. The queue is scratch space.
func (m *members) peel(ctx context.Context, nodes []uint32, kept float64, queue *[]uint32) []uint32 {
	in, out := m.Graph.In(), m.Graph.Out()
	*queue = (*queue)[:0]
	test := func(u uint32) {
		flows, typical := m.flows[u], kept*m.PageRank[u]
		if flows.sent < minSent*typical && flows.sent+flows.received < minExchanged*typical {
			m.dropped[u] = true
			*queue = append(*queue, u)
		}
	}
	for _, u := range nodes {
		test(u)
	}
	for i := 0; i < len(*queue) && (i%par.Block < par.Block-1 || ctx.Err() == nil); i++ {
		u := (*queue)[i]
		perWeight := m.PageRank[u] / out.Strength(u)
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			if v := out.Neighbors[arc]; m.inSetOf(u, v) {
				m.flows[v].received -= perWeight * out.Weight(arc)
				test(v)
			}
		}
		for arc := in.Offsets[u]; arc < in.Offsets[u+1]; arc++ {
			if v := in.Neighbors[arc]; m.inSetOf(u, v) {
				m.flows[v].sent -= m.flowAlong(v, in.Weight(arc))
				test(v)
			}
		}
	}
	return slices.DeleteFunc(nodes, func(u uint32) bool { return m.dropped[u] })
}

// profit ranks the members for Group.Target.
func (m *members) profit(u uint32) float64 { return min(m.PageRank[u], 2*m.flows[u].received) }

// flowAlong returns the flow along an arc out of u, in constant time.
func (m *members) flowAlong(u uint32, weight float64) float64 {
	if m.perWeight == nil {
		return m.PageRank[u] / float64(m.Graph.Out().Degree(u))
	}
	return m.PageRank[u] * (m.perWeight[u] * weight / float64(m.nodes[u].rank))
}
