package main

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/table"
)

// rankInGroup is rank on several processes.
func (j *job) rankInGroup(ctx context.Context, path string, f rankFlags) error {
	source, err := j.openSource(path)
	if err != nil {
		return err
	}
	defer source.Close()
	p, err := j.shareRankProblem(ctx, source, f)
	if err != nil {
		return err
	}
	part, err := j.loadPart(ctx, source, path)
	if err != nil {
		return err
	}
	if f.demotion != 1 {
		p.Teleport, err = j.demoteInGroup(ctx, part, p.Teleport, f.demotion)
		if err != nil {
			return err
		}
	}
	res, err := j.rankPart(ctx, part, p, f)
	if err != nil {
		return err
	}
	j.describeRank(res, f)
	return j.writeScoresInGroup(ctx, source, part, res.Scores)
}

// shareRankProblem has the leader read the files that the flags name. To match
// them it needs the names of all nodes, so this comes before any arc is loaded.
func (j *job) shareRankProblem(ctx context.Context, source *cluster.Source, f rankFlags) (rank.Problem, error) {
	defer j.loading.start()()
	p := f.problem()
	if !j.labels.given() && f.teleport == "" && f.start == "" {
		return p, nil
	}
	defer mem.Dropped(8 * int64(source.Nodes()))
	if j.group.Leads() {
		names, err := source.Names(ctx, 0, uint32(source.Nodes()), j.csrOptions())
		if err != nil {
			return p, err
		}
		p, err = j.readRankProblem(ctx, namesOnly{names}, f)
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
func (j *job) demoteInGroup(ctx context.Context, part *cluster.Part, teleport []float64, demotion float64) ([]float64, error) {
	remainder, err := part.Remainder(ctx)
	if err != nil {
		return nil, err
	}
	found, err := remainder.Farms(ctx, nil, farm.Options{SkipStationary: true, Threads: j.threads, Progress: j.progress})
	if err != nil {
		return nil, err
	}
	j.describeDemotion(found.Result, demotion)
	if teleport == nil {
		teleport = slices.Repeat([]float64{1}, part.Names.Len())
	}
	return teleport, part.Demote(found, teleport, demotion)
}

// writeScoresInGroup is writeTable for scores that are spread over the group.
func (j *job) writeScoresInGroup(ctx context.Context, source *cluster.Source, part *cluster.Part, scores []float64) error {
	defer j.writing.start()()
	best, by, err := j.gatherHighest(part, scores, max(j.output.top, previewRows))
	if err != nil {
		return err
	}
	if j.output.top > 0 {
		if j.follows() {
			return nil
		}
		return j.writeTable(ctx, best, by)
	}
	j.preview(j.highest(best, by, previewRows))

	// The leader holds the scores and names of one process at a time.
	if wanted, err := j.group.Decide(j.wantsTable()); err != nil || j.follows() && !wanted {
		return err
	}
	turns := cluster.InTurn(j.group, scores)
	if j.follows() {
		return cluster.Follow(turns)
	}
	return j.saveParts(ctx, source.Nodes(), func(yield func(table.Table, error) bool) {
		next := uint32(0)
		for scores, err := range turns {
			var names *csr.Names
			if err == nil {
				names, err = source.Names(ctx, next, next+uint32(len(scores)), csr.Options{Threads: j.threads})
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
func (j *job) gatherHighest(part *cluster.Part, scores []float64, k int) (table.Table, []float64, error) {
	rows := j.highest(scoreTable(part.Names, scores), scores, k).Rows
	mine := make([]float64, len(rows))
	for i, u := range rows {
		mine[i] = scores[u]
	}
	all, err := cluster.Gather(j.group, mine)
	if err != nil {
		return table.Table{}, nil, err
	}
	names, err := part.GatherNames(rows)
	return scoreTable(names, all), all, err
}
