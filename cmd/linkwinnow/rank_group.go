package main

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/cmd/linkwinnow/internal/output"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// rankInGroup is rank on several processes.
func (v *rankVerb) rankInGroup(ctx context.Context, path string) error {
	source, err := v.reader.OpenSource(path)
	if err != nil {
		return err
	}
	defer source.Close()
	p, err := v.shareRankProblem(ctx, source)
	if err != nil {
		return err
	}
	part, err := v.reader.Part(ctx, source, path)
	if err != nil {
		return err
	}
	if v.demotion != 1 {
		p.Teleport, err = v.demoteInGroup(ctx, part, p.Teleport, v.demotion)
		if err != nil {
			return err
		}
	}
	res, err := v.rankPart(ctx, part, p)
	if err != nil {
		return err
	}
	v.describeRank(res)
	return v.writeScoresInGroup(ctx, source, part, res.Scores)
}

// shareRankProblem has the leader read the files that the flags name. To match
// them it needs the names of all nodes, so this comes before any arc is loaded.
func (v *rankVerb) shareRankProblem(ctx context.Context, source *cluster.Source) (rank.Problem, error) {
	defer v.Loading.Start()()
	p := v.problem()
	if !v.labels.Given() && v.teleport == "" && v.start == "" {
		return p, nil
	}
	defer mem.Dropped(8 * int64(source.Nodes()))
	if v.Group.Leads() {
		names, err := source.Names(ctx, 0, uint32(source.Nodes()), v.CSROptions())
		if err != nil {
			return p, err
		}
		p, err = v.readRankProblem(ctx, namesOnly{names})
		if err != nil {
			return p, err
		}
	}
	for _, values := range []*[]float64{&p.Labels, &p.Confidence, &p.Teleport, &p.Start} {
		mine, err := source.Scatter(*values)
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
func (v *rankVerb) demoteInGroup(ctx context.Context, part *cluster.Part, teleport []float64, demotion float64) ([]float64, error) {
	remainder, err := part.Remainder(ctx)
	if err != nil {
		return nil, err
	}
	found, err := remainder.Farms(ctx, nil, farm.Options{SkipStationary: true, Threads: v.Threads, Progress: v.Progress})
	if err != nil {
		return nil, err
	}
	v.describeDemotion(found.Result, demotion)
	if teleport == nil {
		teleport = slices.Repeat([]float64{1}, part.Names.Len())
	}
	return teleport, part.Demote(found, teleport, demotion)
}

// writeScoresInGroup writes scores that are spread over the group.
func (v *rankVerb) writeScoresInGroup(ctx context.Context, source *cluster.Source, part *cluster.Part, scores []float64) error {
	defer v.Writing.Start()()
	best, by, err := v.gatherHighest(part, scores, max(v.table.Top, output.DefaultPreviewRows))
	if err != nil {
		return err
	}
	if v.table.Top > 0 {
		if v.Follows() {
			return nil
		}
		return v.table.Write(ctx, best, by)
	}
	v.table.Preview(best, by)

	// The leader holds the scores and names of one process at a time.
	if wanted, err := v.Group.Decide(v.table.Wanted()); err != nil || v.Follows() && !wanted {
		return err
	}
	turns := cluster.InTurn(v.Group, scores)
	if v.Follows() {
		return cluster.Follow(turns)
	}
	return v.table.SaveParts(ctx, source.Nodes(), func(yield func(table.Table, error) bool) {
		next := uint32(0)
		for scores, err := range turns {
			var names *csr.Names
			if err == nil {
				names, err = source.Names(ctx, next, next+uint32(len(scores)), csr.Options{Threads: v.Threads})
			}
			if !yield(scoreTable(names, scores), err) {
				return
			}
			next += uint32(len(scores))
		}
	})
}

// gatherHighest returns to the leader the k highest rows of every process, with
// their scores. Equal scores stay in the order of their nodes.
func (v *rankVerb) gatherHighest(part *cluster.Part, scores []float64, k int) (table.Table, []float64, error) {
	rows := v.table.Highest(scoreTable(part.Names, scores), scores, k).Rows
	mine := make([]float64, len(rows))
	for i, u := range rows {
		mine[i] = scores[u]
	}
	all, err := cluster.Gather(v.Group, mine)
	if err != nil {
		return table.Table{}, nil, err
	}
	names, err := part.GatherNames(rows)
	return scoreTable(names, all), all, err
}

// rankPart is rank.Solve for a part, which it releases, with checkpoints if the
// flags ask for them.
func (v *rankVerb) rankPart(ctx context.Context, part *cluster.Part, p rank.Problem) (rank.Result, error) {
	walker, err := part.Walker(ctx, p.Method)
	if err != nil {
		return rank.Result{}, err
	}
	if v.checkpoints.Dir != "" {
		v.Summary.Count("resumed_from", 0)
		v.checkpoints.Resumed = func(path string, iterations int) {
			v.Note("resuming from %s, after %s", path, human.Plural(iterations, "iteration"))
			v.Summary.Count("resumed_from", iterations)
		}
		folder, err := checkpoint.Open(part, p, v.options, v.checkpoints)
		if err != nil {
			return rank.Result{}, err
		}
		walker.Walk = folder.Wrap(walker.Walk)
	}
	part.Release()
	return walker.Solve(ctx, p, v.options)
}
