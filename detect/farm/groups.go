package farm

import (
	"cmp"
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/louvain"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Group is a set of nodes that keeps much of its PageRank flow.
type Group struct {
	// Nodes lists the members in ascending order.
	Nodes []uint32
	// Kept is the share of the flow out of the members that goes to members. It is
	// 1 for a closed subset.
	Kept float64
	// Usual is the share that an ordinary community of this size keeps in this graph.
	Usual float64
	// Gain is the members' PageRank divided by what reaches them from outside, by
	// links and by restarts. It equals 1/(1 − p·Kept) for the damping factor p.
	Gain float64
	// Target is the member that profits most. It has the highest PageRank, counted
	// up to twice the flow that it gets from the other members.
	Target uint32
	// Suspicion says, from 0 to 1, how unusual the group is for this graph. From 0.5
	// its members are suspects. It is not a probability.
	Suspicion float64
}

// GroupResult is the outcome of FindGroups.
type GroupResult struct {
	// Groups are disjoint. The most suspicious come first, and equal ones are in
	// the order of their smallest nodes.
	Groups []Group
}

// Membership returns, for each node of a graph with the given number of them, the
// index of its group or -1.
func (r GroupResult) Membership(nodes int) []int32 {
	member := par.Filled[int32](1, nodes, -1)
	for i, g := range r.Groups {
		for _, u := range g.Nodes {
			member[u] = int32(i)
		}
	}
	return member
}

// groupSteps is the number of steps by which the search reports its progress.
const groupSteps = 4

// FindGroups finds farms that leak: the groups with a Suspicion of 0.1 or more, and
// every closed subset. No group has more than half of the nodes, and one that leaks
// may be missed if it holds more than about a quarter of all PageRank.
func FindGroups(ctx context.Context, p SearchProblem, opts SearchOptions) (GroupResult, error) {
	p, order, err := p.prepareForGroups(ctx, opts.Threads)
	if err != nil {
		return GroupResult{}, err
	}
	return findGroups(ctx, p, order, opts)
}

// FindGroupsAndBlocks is [FindGroups] and then [FindBlocks]. A graph with text names is copied only once for both.
func FindGroupsAndBlocks(ctx context.Context, p SearchProblem, opts SearchOptions) (groups GroupResult, blocks BlockResult, err error) {
	p, order, err := p.prepareForGroups(ctx, opts.Threads)
	if err == nil {
		groups, err = findGroups(ctx, p, order, opts)
	}
	if err != nil {
		return groups, blocks, err
	}
	mem.Dropped(groupBytes * int64(p.Graph.Nodes()))
	blocks, err = searchBlocks(ctx, shard.Whole(p.Graph), p, order, opts)
	return groups, blocks, err
}

// prepareForGroups checks the problem and the free memory, and returns the problem in the order of its names.
func (p SearchProblem) prepareForGroups(ctx context.Context, threads int) (SearchProblem, nodeOrder, error) {
	if err := p.validate(threads); err != nil {
		return p, nil, err
	}
	if err := mem.Check("finding leaky farms", GroupsMemory(int64(p.Graph.Nodes()), p.Graph.Arcs(), p.Graph.Weighted())); err != nil {
		return p, nil, err
	}
	return p.inNameOrder(ctx, threads)
}

// findGroups is FindGroups for a problem that inNameOrder has returned, with that order.
func findGroups(ctx context.Context, p SearchProblem, order nodeOrder, opts SearchOptions) (GroupResult, error) {
	threads := opts.Threads
	closed, err := p.closedFarms(ctx, threads)
	if err != nil {
		return GroupResult{}, err
	}
	meter := option.StartMeter(opts.Progress, "finding leaky farms", groupSteps)
	p.PageRank, err = p.pageRank(ctx, threads)
	if err != nil {
		return GroupResult{}, err
	}
	return searchGroups(ctx, shard.Whole(p.Graph), p, closed, order, meter, threads)
}

// searchGroups is findGroups for a problem whose PageRank is set. It is collective,
// and only the leader gets groups.
func searchGroups(ctx context.Context, s *shard.Shard, p SearchProblem, closed []Farm, order nodeOrder, meter *option.Meter, threads int) (GroupResult, error) {
	f := &flow{SearchProblem: p, shard: s, threads: threads, largest: largestGroup(s.Nodes)}
	if err := f.setClosed(closed); err != nil {
		return GroupResult{}, err
	}
	heaviest, err := f.heaviestArcs(ctx)
	if err != nil {
		return GroupResult{}, err
	}
	meter.Add(1)
	hierarchy, err := louvain.Build(ctx, heaviest, float64(s.Nodes)/4, threads)
	if err != nil {
		return GroupResult{}, err
	}
	meter.Add(1)
	kept, err := f.keptShares(ctx, hierarchy)
	if err != nil {
		return GroupResult{}, err
	}
	usual, err := f.newProfile(hierarchy, kept)
	if err != nil {
		return GroupResult{}, err
	}
	choices := f.choose(hierarchy, kept, usual)
	meter.Add(1)
	labels, err := f.refine(ctx, heaviest, choices)
	if err != nil {
		return GroupResult{}, err
	}
	for _, closed := range f.closedNodes {
		labels[closed.node-s.First()] = closed.label
	}
	measure := f.measureInPlace
	if !s.Alone() {
		measure = f.measureDealt
	}
	found, err := measure(ctx, labels, usual)
	if err != nil {
		return GroupResult{}, err
	}
	groups := suspectGroups(found, s.Nodes)
	for i := range groups {
		order.restore(groups[i].Nodes)
		groups[i].Target = order.original(groups[i].Target)
	}
	groups, err = par.Sort(ctx, threads, groups, func(a, b Group) int {
		return cmp.Or(cmp.Compare(b.Suspicion, a.Suspicion), cmp.Compare(a.Nodes[0], b.Nodes[0]))
	})
	if err != nil {
		return GroupResult{}, err
	}
	meter.Add(1)
	return GroupResult{Groups: groups}, nil
}
