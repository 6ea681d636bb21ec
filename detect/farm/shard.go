package farm

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// On several processes each keeps the values of its own nodes, and fetches those that it needs of others.
// For each node of the whole graph it holds only a few bits. It takes the same steps as a process that works alone.

// SearchShard is [FindGroups] and [FindBlocks] on one process's share of a graph. Programs reach it
// through cluster.Scan. It ignores the problem's Graph. PageRank has an entry for each own node, and Domains
// one for each ghost too. Closed must be set, but only the leader needs its farms. Only the leader gets the results.
func SearchShard(ctx context.Context, s *shard.Shard, p SearchProblem, opts SearchOptions) (groups GroupResult, blocks BlockResult, err error) {
	textNames, err := s.Group.Any(s.Own > 0 && !s.Names.Numeric())
	if err != nil {
		return groups, blocks, err
	}
	if !p.InNodeOrder && textNames && int64(s.Nodes)+s.Arcs <= maxRenumberedSize {
		return searchOnLeader(ctx, s, p, opts)
	}
	// A process without nodes may be dealt a set, and must know whether there are domains.
	if domains, _ := s.Group.Any(p.Domains != nil); domains && p.Domains == nil {
		p.Domains = []uint32{}
	}
	if err := mem.Check("finding leaky farms", ShardMemory(s)); err != nil {
		return groups, blocks, err
	}
	p.Graph = s.Graph
	meter := option.StartMeter(opts.Progress, "finding leaky farms", groupSteps)
	groups, err = searchGroups(ctx, s, p, p.Closed.Farms, nil, meter, opts.Threads)
	if err != nil {
		return groups, blocks, err
	}
	mem.Dropped(ShardMemory(s))
	blocks, err = searchBlocks(ctx, s, p, nil, opts)
	mem.Dropped(ShardMemory(s))
	return groups, blocks, err
}

// searchOnLeader sends the leader a graph that is small enough to be searched in the order of its names.
func searchOnLeader(ctx context.Context, s *shard.Shard, p SearchProblem, opts SearchOptions) (groups GroupResult, blocks BlockResult, err error) {
	if p.Domains != nil {
		p.Domains = p.Domains[:s.Own]
	}
	p.PageRank, _ = shard.Gather(s, p.PageRank)
	p.Domains, _ = shard.Gather(s, p.Domains)
	nodes, names := shard.GatherNodes(s, par.Select(opts.Threads, s.Own, func(uint32) bool { return true }))
	rows, err := shard.FetchRows(s, s.Out, nodes)
	if err != nil || !s.Group.Leads() {
		return groups, blocks, err
	}
	p.Graph, err = csr.New(ctx, rows, names, csr.Options{Threads: opts.Threads})
	if err != nil {
		return groups, blocks, err
	}
	return FindGroupsAndBlocks(ctx, p, opts)
}
