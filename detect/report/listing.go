package report

import (
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Listing sorts the suspects by whether they may go on a blocklist without a review. Its lists are in node order.
type Listing struct {
	// Labelled are the nodes labelled spam that reach the threshold.
	Labelled []uint32
	// Suspects are the unlabelled ones that are not held back. Nothing says how many of them are
	// innocent: package audit does.
	Suspects []uint32
	// These count the suspects that are held back. ByChance counts all of them if the scores failed
	// their test. Extrapolated counts those that resemble no labelled node. BlockTargets counts those
	// whose only fault is that a dense block links to them, which anyone can do to any site.
	ByChance, Extrapolated, BlockTargets int
}

// Listing returns the suspects that may go on a blocklist.
func (r *Report) Listing() Listing {
	var l Listing
	for _, u := range r.result.Bad {
		if r.result.Scores[u] >= r.threshold {
			l.Labelled = append(l.Labelled, u)
		}
	}
	if r.result.Verdict.Failed() {
		l.ByChance = len(r.unlabelledSuspects)
		return l
	}
	targets := r.blamelessTargets()
	for _, u := range r.unlabelledSuspects {
		switch {
		case r.extrapolated(u):
			l.Extrapolated++
		case targets.Has(u):
			l.BlockTargets++
		default:
			l.Suspects = append(l.Suspects, u)
		}
	}
	return l
}

// Ranking returns what an audit of the scan draws from: the scores of the unlabelled nodes that some evidence reaches.
func (r *Report) Ranking() audit.Problem {
	res := &r.result
	scores := par.Filled(0, len(res.Scores), math.NaN())
	for _, u := range r.candidates() {
		scores[u] = res.Scores[u]
	}
	for _, u := range res.Spared {
		scores[u] = math.NaN()
	}
	return audit.Problem{Names: r.graph.Names(), Scores: scores, PageRank: res.PageRank}
}

// blamelessTargets returns the targets of dense blocks whose own links show no fault: they are
// neither sources of an unusual block nor members of an unusual group, and link to no labelled spam.
func (r *Report) blamelessTargets() nodeset.Set {
	res := &r.result
	isSpam := func(v uint32) bool { return nodeset.Listed(res.Bad, v) }
	targets := nodeset.New(len(res.Scores))
	for _, block := range res.Blocks {
		for _, u := range block.Targets {
			inGroup := res.GroupOf[u] >= 0 && res.Groups[res.GroupOf[u]].Suspicion >= farm.Unusual
			if !inGroup && !slices.ContainsFunc(r.graph.Out().Row(u), isSpam) {
				targets.Add(u)
			}
		}
	}
	for _, block := range res.Blocks {
		for i := 0; i < len(block.Sources) && block.Suspicion >= farm.Unusual; i++ {
			targets.Delete(block.Sources[i])
		}
	}
	return targets
}
