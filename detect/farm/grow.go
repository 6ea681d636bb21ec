package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
)

var (
	growRounds = int(3)
	// A source sends at least this share of its links to the targets.
	minSourceShare = float32(0.05)
	// A target gets at least this share of its links from the sources.
	minTargetShare = float32(0.1)
	// A member has at least this part of the links of a typical one on its side.
	minPartOfTypical = float32(0.35)
	midBlock         = float64(0.35)
)

// workPerArc limits the arcs that growing a block may read, for each arc into the
// targets that it began with. It keeps the whole search linear.
const workPerArc = 256

// grower grows blocks, one at a time. Each worker has its own.
type grower struct {
	SearchProblem
	sources, targets []uint32
	counts           tally.Table
	values           []float32
	work             int64 // the arcs that may still be read
}

// grow starts from some targets, and chooses the sources for the targets and the
// targets for the sources in turn. The block's Suspicion is not final.
func (g *grower) grow(ctx context.Context, candidates, seed []uint32) (Block, bool) {
	g.targets, g.work = g.targets[:0], 0
	for _, i := range seed {
		g.targets = append(g.targets, candidates[i])
		g.work += workPerArc * int64(g.Graph.In().Degree(candidates[i]))
	}
	for round := 0; ; round++ {
		if !g.chooseSources(ctx) {
			return Block{}, false
		}
		if round == growRounds {
			break
		}
		before := slices.Clone(g.targets)
		if !g.chooseTargets(ctx) {
			return Block{}, false
		}
		if slices.Equal(before, g.targets) {
			break
		}
	}
	return g.describe()
}

// count counts the links between each node and the given ones. It reports false if
// that is more work than is left.
func (g *grower) count(ctx context.Context, arcs csr.Adjacency, nodes []uint32) bool {
	g.counts.Reset(128)
	for i, u := range nodes {
		g.work -= int64(arcs.Degree(u))
		if g.work < 0 || i%64 == 63 && ctx.Err() != nil {
			return false
		}
		for _, v := range arcs.Row(u) {
			if !g.navigation(u, v) {
				g.counts.Add(v, 1)
			}
		}
	}
	return true
}

func (g *grower) chooseSources(ctx context.Context) bool {
	out := g.Graph.Out()
	if !g.count(ctx, g.Graph.In(), g.targets) {
		return false
	}
	var links, squares float32
	entries := slices.DeleteFunc(g.counts.Entries, func(e tally.Entry) bool {
		return e.Sum < 2 || e.Sum < minSourceShare*float32(out.Degree(e.Node)) || contains(g.targets, e.Node)
	})
	for _, e := range entries {
		links += e.Sum
		squares += e.Sum * e.Sum
	}
	g.sources = g.sources[:0]
	for _, e := range entries {
		if e.Sum*links >= minPartOfTypical*squares {
			g.sources = append(g.sources, e.Node)
		}
	}
	return len(g.sources) >= minSources/2
}

func (g *grower) chooseTargets(ctx context.Context) bool {
	in := g.Graph.In()
	if !g.count(ctx, g.Graph.Out(), g.sources) {
		return false
	}
	share := func(e tally.Entry) float32 { return e.Sum / float32(in.Degree(e.Node)) }
	entries := slices.DeleteFunc(g.counts.Entries, func(e tally.Entry) bool { return e.Sum < 3 || share(e) < minTargetShare })
	// The typical target is the mean one, weighted by links and share.
	var weights, links, shares float32
	for _, e := range entries {
		weight := e.Sum * e.Sum * share(e)
		weights += weight
		links += weight * e.Sum
		shares += weight * share(e)
	}
	g.targets = g.targets[:0]
	for _, e := range entries {
		if e.Sum*weights >= minPartOfTypical*links && share(e)*weights >= 0.5*shares {
			g.targets = append(g.targets, e.Node)
		}
	}
	slices.Sort(g.targets)
	return len(g.targets) >= 2
}

func contains(ascending []uint32, u uint32) bool {
	_, found := slices.BinarySearch(ascending, u)
	return found
}

// describe measures the block.
func (g *grower) describe() (Block, bool) {
	if len(g.sources) < minSources || len(g.targets) < minTargets {
		return Block{}, false
	}
	in, out := g.Graph.In(), g.Graph.Out()
	g.counts.Reset(len(g.sources) + len(g.targets))
	// arriving counts the links into some nodes, and those of them from g.counts.
	arriving := func(nodes []uint32) (inside, all int64) {
		for _, v := range nodes {
			for _, u := range in.Row(v) {
				if !g.navigation(u, v) {
					all++
					if g.counts.Has(u) {
						inside++
					}
				}
			}
		}
		return inside, all
	}
	var sent int64
	for _, u := range g.sources {
		g.counts.Add(u, 1)
		sent += int64(out.Degree(u))
		g.work -= int64(in.Degree(u))
	}
	if g.work < 0 {
		return Block{}, false
	}
	links, toTargets := arriving(g.targets)
	for _, v := range g.targets {
		g.counts.Add(v, 1)
	}
	returned, toSources := arriving(g.sources)

	b := Block{Links: links, Share: float64(links) / float64(toTargets)}
	b.Density = float64(links) / (float64(len(g.sources)) * float64(len(g.targets)))
	chance := float64(sent) / float64(out.Arcs())
	if b.Share <= chance {
		return Block{}, false
	}
	degree := float64(links) / float64(g.owners(g.sources)+g.owners(g.targets))
	degree = min(degree, float64(g.owners(g.sources)-1), float64(g.owners(g.targets)-1))
	independence := 1 - float64(returned)/float64(toSources+int64(len(g.sources))/4)
	b.Suspicion = (b.Share - chance) / (1 - chance) * independence * independence * degree * degree / (degree*degree + 16)
	if squash(b.Suspicion, midBlock) < leastSuspicion {
		return Block{}, false
	}
	b.Sources, b.Targets = slices.Sorted(slices.Values(g.sources)), slices.Clone(g.targets)
	return b, true
}
