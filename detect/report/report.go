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

	// unlabelledSuspects are in node order.
	unlabelledSuspects []uint32
	// candidates returns the unlabelled nodes that some evidence reaches. It finds them on its first call.
	candidates   func() []uint32
	counts       Counts
	farmPageRank float64
	// queue caches makeQueue, which goes through all nodes.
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
	r.candidates = sync.OnceValue(func() []uint32 {
		return par.Select(0, len(reasons), func(u uint32) bool { return reasons[u] != detect.Unknown && !reasons[u].IsLabel() })
	})
	r.unlabelledSuspects = result.Suspects(threshold)
	r.counts.Suspects = len(r.unlabelledSuspects)
	r.unlabelledSuspects = slices.DeleteFunc(r.unlabelledSuspects, func(u uint32) bool { return reasons[u].IsLabel() })
	r.counts.New = len(r.unlabelledSuspects)
	r.counts.Extrapolated = par.Count(0, len(r.unlabelledSuspects), func(i uint32) bool { return r.extrapolated(r.unlabelledSuspects[i]) })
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
