package main

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// rankInGroup is rank on several processes.
func (v *rankVerb) rankInGroup(ctx context.Context, g *cluster.Graph, path string) error {
	p, err := v.shareRankProblem(ctx, g)
	if err != nil {
		return err
	}
	part, err := v.reader.Part(ctx, g, path)
	if err != nil {
		return err
	}
	if v.demotion != 1 {
		p.Teleport, err = v.demoteInGroup(ctx, g, part, p.Teleport)
		if err != nil {
			return err
		}
	}
	res, err := cluster.Rank(ctx, part, p, v.withCheckpoints())
	if err != nil {
		return err
	}
	v.describeRank(res)
	return writeColumnsInGroup(ctx, v.Job, &v.table, g, []nodeColumn{{"score", res.Scores}})
}

// shareRankProblem has the leader read the files that the flags name. To match
// them it needs the names of all nodes, so this comes before any arc is loaded.
func (v *rankVerb) shareRankProblem(ctx context.Context, g *cluster.Graph) (rank.Problem, error) {
	defer v.Loading.Start()()
	p := v.problem()
	if !v.labels.Given() && v.teleport == "" && v.start == "" {
		return p, nil
	}
	defer mem.Dropped(8 * int64(g.Nodes()))
	if v.Group.Leads() {
		names, err := g.Names(ctx, 0, uint32(g.Nodes()), v.CSROptions())
		if err != nil {
			return p, err
		}
		p, err = v.readRankProblem(ctx, namesOnly{names})
		if err != nil {
			return p, err
		}
	}
	for _, values := range []*[]float64{&p.Labels, &p.Confidence, &p.Teleport, &p.Start} {
		mine, err := g.Scatter(*values)
		if err != nil {
			return p, err
		}
		*values = mine
	}
	return p, nil
}

// namesOnly stands in for a graph whose arcs are not at hand.
type namesOnly struct{ names *csr.Names }

func (n namesOnly) Names() *csr.Names { return n.names }

// demoteInGroup returns the teleport weights with those of farm members lowered.
func (v *rankVerb) demoteInGroup(ctx context.Context, g *cluster.Graph, part *cluster.Part, teleport []float64) ([]float64, error) {
	found, err := cluster.Farms(ctx, part, cluster.FarmOptions{Options: farm.Options{SkipStationary: true, Threads: v.Threads, Progress: v.Progress}})
	if err != nil {
		return nil, err
	}
	v.describeDemotion(found.Result, v.demotion)
	if teleport == nil {
		lo, hi := g.Range()
		teleport = slices.Repeat([]float64{1}, int(hi-lo))
	}
	return teleport, g.Demote(found, teleport, v.demotion)
}
