package report

import (
	"errors"
	"fmt"
	"slices"
	"sync"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/internal/human"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Report is a scan's result as seen from one threshold.
type Report struct {
	graph     *csr.Graph
	result    detect.Result
	threshold float64

	// fresh are the suspects that have no label.
	fresh []uint32
	// judged lists all unlabelled nodes that some evidence reaches. A table of scores does not need them.
	judged       func() []uint32
	counts       Counts
	farmPageRank float64
	// queue is makeQueue, which goes through all nodes and is asked for by every page of the queue.
	queue func() []uint32
	// previous is nil without Compare.
	previous *Previous
}

// Counts are the headline figures of a Report.
type Counts struct {
	// Suspects are those of Result.Suspects, and New those of them without a label.
	// Extrapolated of the new ones resemble no labelled node.
	Suspects, New, Extrapolated int
	// Unknown counts the nodes that no evidence reaches, and FarmNodes those in closed farms.
	Unknown, FarmNodes int
	// LeakyFarms and DenseBlocks count those with a Suspicion of 0.5 or more.
	LeakyFarms, DenseBlocks int
}

// New returns the report on a scan of g, in which a suspect scores the threshold or more.
func New(g *csr.Graph, result detect.Result, threshold float64) (*Report, error) {
	if g == nil {
		return nil, errors.New("the report has no graph")
	}
	for _, length := range []int{len(result.Scores), len(result.Reasons), len(result.PageRank), len(result.FarmOf), len(result.GroupOf), len(result.BlockOf)} {
		if length != g.Nodes() {
			return nil, fmt.Errorf("the result does not come from a scan of this graph of %s", human.Plural(g.Nodes(), "node"))
		}
	}
	r := &Report{graph: g, result: result, threshold: threshold}
	r.queue = sync.OnceValue(r.makeQueue)
	reasons := result.Reasons
	r.judged = sync.OnceValue(func() []uint32 {
		return par.Select(0, len(reasons), func(u uint32) bool { return reasons[u] != detect.Unknown && !reasons[u].IsLabel() })
	})
	r.fresh = result.Suspects(threshold)
	r.counts.Suspects = len(r.fresh)
	r.fresh = slices.DeleteFunc(r.fresh, func(u uint32) bool { return reasons[u].IsLabel() })
	r.counts.New = len(r.fresh)
	r.counts.Extrapolated = par.Count(0, len(r.fresh), func(i uint32) bool { return r.extrapolated(r.fresh[i]) })
	r.counts.Unknown = par.Count(0, len(reasons), func(u uint32) bool { return reasons[u] == detect.Unknown })
	for _, farm := range result.Farms {
		r.counts.FarmNodes += len(farm.Nodes)
		r.farmPageRank += farm.Mass(result.PageRank)
	}
	for _, group := range result.Groups {
		if group.Suspicion >= farm.Unusual {
			r.counts.LeakyFarms++
		}
	}
	for _, block := range result.Blocks {
		if block.Suspicion >= farm.Unusual {
			r.counts.DenseBlocks++
		}
	}
	return r, nil
}

// Counts returns the headline figures.
func (r *Report) Counts() Counts { return r.counts }

func (r *Report) extrapolated(u uint32) bool {
	return r.result.Extrapolated != nil && r.result.Extrapolated[u]
}

// Findings returns a few sentences on what was found.
func (r *Report) Findings() []string {
	sentences := append(r.News(), r.suspectsSentence())
	if count := r.counts.Extrapolated; count > 0 {
		sentences = append(sentences, fmt.Sprintf("The scores of %s of them are extrapolated: they resemble no labelled node, and come last. Label a few to find out.", human.Count(count)))
	}
	sentences = append(sentences, r.farmsSentence())
	if r.counts.LeakyFarms+r.counts.DenseBlocks > 0 {
		sentences = append(sentences, r.structuresSentence())
	}
	if r.counts.Unknown > 0 {
		sentences = append(sentences, fmt.Sprintf("No evidence reaches %s: unknown, not spam.", human.Plural(r.counts.Unknown, "node")))
	}
	return append(sentences, r.Leaks()...)
}

func (r *Report) suspectsSentence() string {
	fresh, known := r.counts.New, r.counts.Suspects-r.counts.New
	switch {
	case fresh == 0 && known == 0:
		return fmt.Sprintf("No node scores %v or more.", r.threshold)
	case fresh == 0:
		return fmt.Sprintf("No node scores %v or more, besides the %s labelled spam.", r.threshold, human.Count(known))
	case known == 0:
		return fmt.Sprintf("%s with a score of %v or more.", human.Plural(fresh, "suspect"), r.threshold)
	}
	noun := "new suspect"
	if r.previous != nil { // "new" then means new since that scan
		noun = "unlabelled suspect"
	}
	return fmt.Sprintf("%s with a score of %v or more, besides the %s labelled spam.", human.Plural(fresh, noun), r.threshold, human.Count(known))
}

func (r *Report) farmsSentence() string {
	if len(r.result.Farms) == 0 {
		return "No farms (a farm is a group that no link leaves)."
	}
	return fmt.Sprintf("%s (closed: no link leaves one) with %s of the nodes and %s of all PageRank.", human.Plural(len(r.result.Farms), "farm"),
		human.Percent(float64(r.counts.FarmNodes)/float64(r.graph.Nodes())), human.Percent(r.farmPageRank))
}

func (r *Report) structuresSentence() string {
	return fmt.Sprintf("Unusual for this graph: %s hoarding PageRank, closed or leaky, and %s of links.",
		human.Plural(r.counts.LeakyFarms, "group"), human.Plural(r.counts.DenseBlocks, "dense block"))
}
