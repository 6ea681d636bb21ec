package metric

import (
	"cmp"
	"context"
	"fmt"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Cutoff counts the bad and the good nodes whose score is at least Score.
type Cutoff struct {
	Score     float64
	Bad, Good int
}

// Precision returns the share of the nodes at or above the cutoff that are bad.
func (c Cutoff) Precision() float64 { return float64(c.Bad) / float64(c.Bad+c.Good) }

// Ranking has one cutoff for each distinct score of a labelled node, from the
// highest down. Its points draw the ROC and the precision-recall curves. Tied
// nodes enter together, so no measure depends on the order of the nodes.
type Ranking []Cutoff

// labelledNode is a node's score and its class.
type labelledNode struct {
	score float64
	bad   bool
}

func labelled(ctx context.Context, scores, labels []float64, threads int) ([]labelledNode, error) {
	if len(scores) != len(labels) {
		return nil, fmt.Errorf("there are %d scores for %d labels", len(scores), len(labels))
	}
	chosen := par.Select(threads, len(labels), func(u uint32) bool { return labels[u] > 0.5 || labels[u] < 0.5 })
	nodes := mem.Make[labelledNode](len(chosen))
	par.Blocks(threads, len(chosen), func(lo, hi int) {
		for i, u := range chosen[lo:hi] {
			nodes[lo+i] = labelledNode{scores[u], labels[u] > 0.5}
		}
	})
	return nodes, ctx.Err()
}

// Rank orders the labelled nodes by their scores. Of the options it reads Threads.
func Rank(ctx context.Context, scores, labels []float64, opts Options) (Ranking, error) {
	nodes, err := labelled(ctx, scores, labels, opts.Threads)
	if err != nil {
		return nil, err
	}
	bad, badErr := sortedScores(ctx, nodes, true, opts.Threads)
	good, goodErr := sortedScores(ctx, nodes, false, opts.Threads)
	if err := cmp.Or(badErr, goodErr); err != nil {
		return nil, err
	}
	// take removes a score from the end of a list, and returns how often it stood there.
	take := func(list *[]float64, score float64) (count int) {
		for ; len(*list) > 0 && !cmp.Less((*list)[len(*list)-1], score); count++ {
			*list = (*list)[:len(*list)-1]
		}
		return count
	}
	var ranking Ranking
	var c Cutoff
	for len(bad)+len(good) > 0 {
		if len(good) == 0 || len(bad) > 0 && cmp.Less(good[len(good)-1], bad[len(bad)-1]) {
			c.Score = bad[len(bad)-1]
		} else {
			c.Score = good[len(good)-1]
		}
		c.Bad += take(&bad, c.Score)
		c.Good += take(&good, c.Score)
		ranking = append(ranking, c)
	}
	return ranking, nil
}

// sortedScores returns the scores of the bad nodes, or of the good ones, in ascending order.
func sortedScores(ctx context.Context, nodes []labelledNode, bad bool, threads int) ([]float64, error) {
	chosen := par.Select(threads, len(nodes), func(i uint32) bool { return nodes[i].bad == bad })
	scores := mem.Make[float64](len(chosen))
	par.Blocks(threads, len(chosen), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			scores[i] = nodes[chosen[i]].score
		}
	})
	return par.SortFloats(ctx, threads, scores)
}

// At counts the labelled nodes whose score is at least the threshold.
func (r Ranking) At(threshold float64) Cutoff {
	at := Cutoff{Score: threshold}
	for _, c := range r {
		if c.Score >= threshold {
			at.Bad, at.Good = c.Bad, c.Good
		}
	}
	return at
}

// Total counts all the labelled nodes.
func (r Ranking) Total() Cutoff {
	if len(r) == 0 {
		return Cutoff{}
	}
	return r[len(r)-1]
}

// AUC returns the area under the ROC curve: the chance that a bad node scores
// above a good one, with a tie counting half.
func (r Ranking) AUC() float64 {
	var area float64
	var last Cutoff
	for _, c := range r {
		area += float64(c.Good-last.Good) * float64(c.Bad+last.Bad) / 2
		last = c
	}
	return area / (float64(last.Bad) * float64(last.Good))
}

// AveragePrecision returns the mean over the bad nodes of the precision at their score.
func (r Ranking) AveragePrecision() float64 {
	var sum float64
	var last Cutoff
	for _, c := range r {
		sum += float64(c.Bad-last.Bad) * c.Precision()
		last = c
	}
	return sum / float64(last.Bad)
}

// PrecisionAt returns the share of bad nodes among the k labelled nodes of
// highest score. A tie across place k counts in proportion. It is NaN if there
// are fewer than k.
func (r Ranking) PrecisionAt(k int) float64 {
	var last Cutoff
	for _, c := range r {
		if c.Bad+c.Good >= k {
			tie := Cutoff{Bad: c.Bad - last.Bad, Good: c.Good - last.Good}
			return (float64(last.Bad) + float64(k-last.Bad-last.Good)*tie.Precision()) / float64(k)
		}
		last = c
	}
	return math.NaN()
}
