package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// On several processes each labelled set is dealt to one of them, with the arcs out of its members.
// That process splits and measures it as if it worked alone. These methods are collective.

// deals is the number of turns in which the sets are dealt, so that few of their arcs are copied at a time.
const deals = 4

// measureDealt is measureInPlace on several processes, given the labels of the own nodes. Only the leader gets groups.
func (f *flow) measureDealt(ctx context.Context, labels []uint32, usual *profile) ([]scoredGroup, error) {
	s := f.shard
	var found []scoredGroup
	var alone []uint32
	for deal := range uint32(deals) {
		nodes := par.Select(f.threads, s.Own, func(u uint32) bool { return labels[u] != louvain.None && tally.Hash(labels[u])%deals == deal })
		groups, left, err := f.dealAndMeasure(ctx, nodes, labels, usual)
		if err != nil {
			return nil, err
		}
		found, alone = append(found, groups...), append(alone, left...)
	}
	nodes, err := f.mayBeOnCycles(alone)
	if err != nil {
		return nil, err
	}
	clear(labels) // The nodes that were left alone form one set.
	groups, _, err := f.dealAndMeasure(ctx, nodes, labels, usual)
	if err != nil {
		return nil, err
	}
	return shard.GatherRecords(s, append(found, groups...))
}

// dealAndMeasure deals the sets of some ascending own nodes. It returns the groups in the sets that come
// to this process, and the nodes that are alone in their strong components, all with global numbers.
func (f *flow) dealAndMeasure(ctx context.Context, nodes, labels []uint32, usual *profile) (found []scoredGroup, alone []uint32, err error) {
	dealt, err := f.deal(ctx, nodes, labels)
	if err != nil {
		return nil, nil, err
	}
	alone, err = dealt.splitChosen(ctx, dealt.labels, mem.Make[uint32](len(dealt.labels)))
	if err != nil {
		return nil, nil, err
	}
	found, err = dealt.measure(ctx, dealt.labels, usual)
	for i := range found {
		g := &found[i]
		g.Nodes, g.Target = shard.Pick(dealt.global, g.Nodes), dealt.global[g.Target]
	}
	alone = shard.Pick(dealt.global, alone)
	mem.Dropped(dealtArcBytes*dealt.Graph.Arcs() + groupBytes*int64(len(dealt.global)))
	return found, alone, err
}

// dealtArcBytes is about what is allocated for an arc out of a set that is dealt, if it has no weight.
const dealtArcBytes = 20

// dealtSets are the sets that came to a process. Their graph has the members and the nodes that those
// link to, numbered in their global order.
type dealtSets struct {
	flow
	labels []uint32
	global []uint32 // the number of each node in the whole graph
}

// dealtNode is what travels with a member of a set.
type dealtNode struct {
	labelledNode
	flowNode
	pageRank, perWeight float64
	domain              uint32
}

// deal sends each of some ascending own nodes to a process that a hash of its label chooses.
func (f *flow) deal(ctx context.Context, nodes, labels []uint32) (*dealtSets, error) {
	s := f.shard
	members := make([]dealtNode, len(nodes))
	for i, u := range nodes {
		members[i] = dealtNode{labelledNode: labelledNode{s.Global(u), labels[u]}, flowNode: f.nodes[u], pageRank: f.PageRank[u]}
		if f.perWeight != nil {
			members[i].perWeight = f.perWeight[u]
		}
		if f.Domains != nil {
			members[i].domain = f.Domains[u]
		}
	}
	members, err := shard.Send(s, members, func(m dealtNode) int { return int(tally.Hash(m.label)/deals) % s.Group.Size() })
	if err != nil {
		return nil, err
	}
	arrived, present := make([]uint32, len(members)), nodeset.New(s.Nodes)
	for i, m := range members {
		arrived[i] = m.node
		present.Add(m.node)
		present.Add(m.label)
	}
	rows, err := shard.FetchRows(s, s.Out, arrived)
	if err != nil {
		return nil, err
	}
	for _, v := range rows.Neighbors {
		present.Add(v)
	}
	return f.newDealtSets(ctx, members, rows, present.Numbering(f.threads))
}

// newDealtSets renumbers the members of some sets, and their rows in place. It is not collective.
func (f *flow) newDealtSets(ctx context.Context, members []dealtNode, rows csr.Adjacency, numbers nodeset.Numbering) (*dealtSets, error) {
	dealt := &dealtSets{flow: flow{threads: f.threads, largest: f.largest}, global: numbers.List()}
	n := len(dealt.global)
	if err := mem.Check("finding leaky farms", shard.ArcBytes(rows)*rows.Arcs()+groupBytes*int64(n)); err != nil {
		return nil, err
	}
	dealt.Damping, dealt.PageRank, dealt.nodes = f.Damping, mem.Make[float64](n), mem.Make[flowNode](n)
	dealt.labels = par.Filled[uint32](f.threads, n, louvain.None)
	if f.perWeight != nil {
		dealt.perWeight = mem.Make[float64](n)
	}
	if f.Domains != nil {
		dealt.Domains = mem.Make[uint32](n)
	}
	offsets := mem.Make[int64](n + 1)
	for i, m := range members {
		u := numbers.Of(m.node)
		offsets[u] = int64(rows.Degree(uint32(i)))
		dealt.labels[u], dealt.nodes[u], dealt.PageRank[u] = numbers.Of(m.label), m.flowNode, m.pageRank
		if dealt.perWeight != nil {
			dealt.perWeight[u] = m.perWeight
		}
		if dealt.Domains != nil {
			dealt.Domains[u] = m.domain
		}
	}
	par.Prefix(f.threads, offsets)
	rows.Offsets = offsets
	numbers.Apply(rows.Neighbors, f.threads)
	var err error
	dealt.Graph, err = csr.New(ctx, rows, nil, csr.Options{Threads: f.threads})
	return dealt, err
}

// mayBeOnCycles takes a set of global nodes, of which each process gives a part, and returns the own nodes in
// the set. It leaves out most of those that are on no cycle within it, so that few have to go to one process.
func (f *flow) mayBeOnCycles(nodes []uint32) ([]uint32, error) {
	const minTrimmed = 16 // Trimming ends with a pass that removes at most 1/minTrimmed of the nodes.
	s := f.shard
	nodes, err := shard.Send(s, nodes, s.Owner)
	if err != nil {
		return nil, err
	}
	inSet := make([]bool, s.Len())
	for i := range nodes {
		nodes[i] -= s.First()
		inSet[nodes[i]] = true
	}
	slices.Sort(nodes)
	isInSet := func(v uint32) bool { return inSet[v] }
	for {
		_ = shard.Share(s, inSet, 1)
		before := len(nodes)
		nodes = slices.DeleteFunc(nodes, func(u uint32) bool {
			inSet[u] = slices.ContainsFunc(s.Out.Row(u), isInSet) && slices.ContainsFunc(s.In.Row(u), isInSet)
			return !inSet[u]
		})
		counts := []int64{int64(before), int64(before - len(nodes))}
		if err := group.Sum(s.Group, counts); err != nil || counts[1]*minTrimmed <= counts[0] {
			return nodes, err
		}
	}
}
