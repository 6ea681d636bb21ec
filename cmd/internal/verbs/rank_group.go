package verbs

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/cmd/internal/input"
	"github.com/linkwinnow/linkwinnow/cmd/internal/job"
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/cluster"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// rankInGroup is rank on several processes.
func (v *rankVerb) rankInGroup(ctx context.Context, g *cluster.Graph, path string) error {
	p := v.problem()
	if v.inputFiles() > 0 {
		read := func(names input.Named) (err error) {
			p, err = v.readRankProblem(ctx, names)
			return err
		}
		if err := readInGroup(ctx, v.Job, g, read, &p.Labels, &p.Confidence, &p.Teleport, &p.Start, &p.Demotion); err != nil {
			return err
		}
	}
	outgoingOnly := v.options.Solver != rank.Auto || p.Demotion != nil // Only Gauss-Seidel needs the arcs into each node.
	part, err := v.reader.Part(ctx, g, path, outgoingOnly)
	if err != nil {
		return err
	}
	v.reader.DescribeBoundary(part)
	if v.farmWeight != 1 {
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

// readInGroup has the leader read some vectors from files, and leaves each process with its
// range of them. To match them the leader needs the names of all nodes, so this comes before
// any arc is loaded.
func readInGroup(ctx context.Context, j *job.Job, g *cluster.Graph, read func(input.Named) error, vectors ...*[]float64) (err error) {
	defer j.Loading.Start()()
	defer mem.Dropped(8 * int64(g.Nodes()))
	if j.Group.Leads() {
		names, err := g.Names(ctx, 0, uint32(g.Nodes()), j.CSROptions())
		if err == nil {
			err = read(namesOnly{names})
		}
		if err != nil {
			return err
		}
	}
	for _, values := range vectors {
		*values, err = g.Scatter(*values)
		if err != nil {
			return err
		}
	}
	return nil
}

// namesOnly stands in for a graph whose arcs are not at hand.
type namesOnly struct{ names *csr.Names }

func (n namesOnly) Names() *csr.Names { return n.names }

// demoteInGroup returns the teleport weights with those of farm members lowered.
func (v *rankVerb) demoteInGroup(ctx context.Context, g *cluster.Graph, part *cluster.Part, teleport []float64) ([]float64, error) {
	found, err := cluster.Farms(ctx, part, cluster.FarmProblem{}, farm.Options{SkipStationary: true, Threads: v.Threads, Progress: v.Progress})
	if err != nil {
		return nil, err
	}
	v.describeDemotion(found.Result, v.farmWeight)
	if teleport == nil {
		lo, hi := g.Range()
		teleport = slices.Repeat([]float64{1}, int(hi-lo))
	}
	return teleport, g.Demote(found, teleport, v.farmWeight)
}
