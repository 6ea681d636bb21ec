package farm

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/tally"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
)

const (
	// growRounds limits how often the targets are chosen anew.
	growRounds = 2
	// workPerArc limits the arcs that growing a block may read, for each arc into the
	// targets that it began with. It keeps the whole search linear.
	workPerArc = 256

	// A source sends at least minSourceShare of its links to the targets, and a target
	// gets at least minTargetShare of its links from the sources.
	minSourceShare = 0.05
	minTargetShare = 0.1
	// minLinks is the least number of links in the block that a member has, relative
	// to a typical member of its side.
	minLinks = 0.35
	// minShare is the same for the share of a target's links that come from the
	// sources. It leaves out the popular nodes that they link to as camouflage.
	minShare = 0.5

	// halfDegree is the number of links for each member that halves a block's score.
	halfDegree = 3.5
	// halfSources is the number of sources that does so. A few dozen pages that list
	// the same sites, such as the campuses of a university, are ordinary.
	halfSources = 30
)

// grower grows blocks, one at a time. Each worker has its own.
type grower struct {
	*reader
	sources  []uint32
	targets  []uint32 // ascending
	previous []uint32 // the targets of the round before
	work     int64    // the arcs that may still be read

	// These are scratch space. Between uses, links is all 0 and members is empty.
	counts  tally.Table
	links   []uint32
	met     []tally.Entry
	members nodeset.Set
	_       [64]byte // keeps the workers' data in separate cache lines
}

// grow starts from the candidates with the indices in seed. It chooses the sources
// for the targets and the targets for the sources in turn, and reports whether a
// block with at least leastScore comes out.
func (g *grower) grow(ctx context.Context, candidates, seed []uint32) (scoredBlock, bool) {
	g.targets, g.work = g.targets[:0], 0
	for _, i := range seed {
		g.targets = append(g.targets, candidates[i])
		g.work += workPerArc * int64(g.in.Degree(candidates[i]))
	}
	ok := g.chooseSources(ctx) && !g.mostlyRelated()
	for round := 0; ok && round < growRounds; round++ {
		g.previous = append(g.previous[:0], g.targets...)
		ok = g.chooseTargets(ctx)
		if slices.Equal(g.previous, g.targets) {
			break
		}
		ok = ok && g.chooseSources(ctx)
	}
	if !ok || len(g.sources) < minSources || len(g.targets) < minTargets {
		return scoredBlock{}, false
	}
	return g.describe(ctx)
}

func (g *grower) chooseSources(ctx context.Context) bool {
	linkers, ok := g.count(ctx, &g.in, g.targets)
	if !ok || g.missed {
		return false
	}
	candidates := slices.DeleteFunc(linkers, func(e tally.Entry) bool {
		return e.Sum < 2 || e.Sum < minSourceShare*float32(g.out.Degree(e.Node)) || nodeset.Listed(g.targets, e.Node)
	})
	// The typical source is the mean one, weighted by links.
	var weights, links float64
	for _, e := range candidates {
		weights += float64(e.Sum)
		links += float64(e.Sum * e.Sum)
	}
	g.sources = g.sources[:0]
	for _, e := range candidates {
		if float64(e.Sum) >= minLinks*links/weights {
			g.sources = append(g.sources, e.Node)
		}
	}
	return len(g.sources) >= minSources/2
}

// mostlyRelated samples a link into each of a few sources, and reports whether nearly
// all come from the block. Then it is a site and its menu, and not worth growing.
func (g *grower) mostlyRelated() bool {
	const samples = 16
	related, taken := 0, min(samples, len(g.sources))
	for i := range taken {
		u := g.sources[i*len(g.sources)/taken]
		if w, ok := g.sampleSource(u, 0); ok && (nodeset.Listed(g.targets, w) || slices.Contains(g.sources, w)) {
			related++
		}
	}
	return 4*related >= 3*taken
}

func (g *grower) chooseTargets(ctx context.Context) bool {
	linked, ok := g.count(ctx, &g.out, g.sources)
	if !ok || g.missed {
		return false
	}
	share := func(e tally.Entry) float64 { return float64(e.Sum) / float64(g.in.Degree(e.Node)) }
	candidates := slices.DeleteFunc(linked, func(e tally.Entry) bool { return e.Sum < 3 || share(e) < minTargetShare })
	// The typical target is the mean one, with most weight on many links and a high share.
	var weights, links, shares float64
	for _, e := range candidates {
		weight := float64(e.Sum*e.Sum) * share(e)
		weights += weight
		links += weight * float64(e.Sum)
		shares += weight * share(e)
	}
	g.targets = g.targets[:0]
	for _, e := range candidates {
		if float64(e.Sum) >= minLinks*links/weights && share(e) >= minShare*shares/weights {
			g.targets = append(g.targets, e.Node)
		}
	}
	slices.Sort(g.targets)
	return len(g.targets) >= 2
}

// sites returns the number of domains among the nodes, or without domains the number of nodes.
func (g *grower) sites(nodes []uint32) int {
	if g.domains == nil {
		return len(nodes)
	}
	return countDomains(nodes, g.domain, &g.counts)
}

// describe measures and scores the block.
func (g *grower) describe(ctx context.Context) (b scoredBlock, ok bool) {
	if g.members == nil {
		g.members = nodeset.New(g.shard.Nodes)
	}
	var sent int64
	for _, u := range g.sources {
		g.members.Add(u)
		sent += int64(g.out.Degree(u))
	}
	links, toTargets, countedTargets := g.arriving(ctx, g.targets)
	for _, v := range g.targets {
		g.members.Add(v)
	}
	returned, toSources, countedSources := g.arriving(ctx, g.sources)
	for _, side := range [][]uint32{g.sources, g.targets} {
		for _, u := range side {
			g.members.Delete(u)
		}
	}
	b.Links, b.Share = links, float64(links)/float64(toTargets)
	b.Density = float64(links) / (float64(len(g.sources)) * float64(len(g.targets)))

	// By chance the sources would send the targets the share that they send anyone.
	chance := float64(sent) / float64(g.shard.Arcs)
	if !countedTargets || !countedSources || b.Share <= chance {
		return b, false
	}
	exclusive := (b.Share - chance) / (1 - chance)
	// The second term keeps a few links from deciding for sources that get hardly any.
	unrelated := 1 - float64(returned)/float64(toSources+int64(len(g.sources))/4)
	sources, targets := float64(g.sites(g.sources)), float64(g.sites(g.targets))
	degree := min(float64(links)/(sources+targets), sources-1, targets-1)
	b.Score = math.Sqrt(exclusive) * unrelated * unrelated * saturate(degree, halfDegree) * saturate(sources, halfSources)
	if b.Score < leastScore {
		return b, false
	}
	b.Sources, b.Targets = slices.Clone(g.sources), slices.Clone(g.targets)
	slices.Sort(b.Sources)
	return b, true
}
