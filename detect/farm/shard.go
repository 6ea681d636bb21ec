package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// On several processes the searches divide the arcs, and not the nodes. Every process keeps what
// one would keep for each node of the whole graph, and takes the steps that read no arc. Its
// graph has all nodes, but only the arcs with an own end. A step that reads arcs is taken for
// each node by its owner, who then tells the others.

// SearchShard is [FindGroups] and [FindBlocks] on one process's share of a graph. Programs reach it
// through cluster.Scan. The problem's Graph is not used, and its slices are for the own nodes. It must
// have Closed, whose farms only the leader need have. Only the leader gets the results.
func SearchShard(ctx context.Context, s *shard.Shard, p SearchProblem, opts SearchOptions) (groups GroupResult, blocks BlockResult, err error) {
	var textNames int64
	if s.Own > 0 && !s.Names.Numeric() {
		textNames = 1
	}
	textNames, _ = group.Total(s.Group, textNames)
	p.PageRank, _ = shard.Pool(s, p.PageRank)
	p.Domains, err = shard.Pool(s, p.Domains)
	if err != nil {
		return groups, blocks, err
	}
	if len(p.Domains) == 0 {
		p.Domains = nil
	}
	if !p.InNodeOrder && textNames > 0 && int64(s.Nodes)+s.Arcs <= maxSortedGraph {
		return searchOnLeader(ctx, s, p, opts)
	}

	copied := 2 * shard.ArcBytes(s.Out) * s.Graph.Arcs()
	if err := mem.Check("finding leaky farms", copied+shardBytes*int64(s.Nodes)); err != nil {
		return groups, blocks, err
	}
	p.Graph, err = csr.New(ctx, s.GlobalArcs(), nil, csr.Options{Threads: opts.Threads})
	if err != nil {
		return groups, blocks, err
	}
	blocks, err = searchBlocks(ctx, s, p, nil, opts)
	if err != nil {
		return groups, blocks, err
	}
	closed, err := shareFarms(s, p.Closed.Farms)
	if err != nil {
		return groups, blocks, err
	}
	meter := option.StartMeter(opts.Progress, "finding leaky farms", groupSteps)
	groups, err = searchGroups(ctx, s, p, closed, nil, meter, opts.Threads)
	mem.Dropped(copied + shardBytes*int64(s.Nodes))
	return groups, blocks, err
}

// shardBytes is what the searches take on several processes for each node of the whole graph.
// Beside what one process takes, that is its PageRank, its domain, and two offsets.
const shardBytes = groupBytes + 8 + 4 + 2*8

// searchOnLeader sends the leader a graph that is small enough to be searched in the order of its names.
func searchOnLeader(ctx context.Context, s *shard.Shard, p SearchProblem, opts SearchOptions) (groups GroupResult, blocks BlockResult, err error) {
	nodes, names := shard.GatherNodes(s, par.Select(opts.Threads, s.Own, func(uint32) bool { return true }))
	rows, err := shard.FetchRows(s, s.Out, nodes)
	if err != nil || !s.Group.Leads() {
		return groups, blocks, err
	}
	p.Graph, err = csr.New(ctx, rows, names, csr.Options{Threads: opts.Threads})
	if err == nil {
		groups, err = FindGroups(ctx, p, opts)
	}
	if err == nil {
		blocks, err = FindBlocks(ctx, p, opts)
	}
	return groups, blocks, err
}

// shareFarms returns the members of the leader's farms to all processes.
func shareFarms(s *shard.Shard, farms []Farm) ([]Farm, error) {
	var sizes, members []uint32
	for _, f := range farms {
		sizes, members = append(sizes, uint32(len(f.Nodes))), append(members, f.Nodes...)
	}
	sizes, _ = shard.Broadcast(s, sizes)
	members, err := shard.Broadcast(s, members)
	if err != nil {
		return nil, err
	}
	farms = make([]Farm, len(sizes))
	for i, size := range sizes {
		farms[i].Nodes, members = slices.Clip(members[:size]), members[size:]
	}
	return farms, nil
}
