package learn

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	// forestSize is the number of trees of all parts together.
	forestSize = 200
	// candidates is the number of random questions of which a Split is the best.
	candidates = 64
	// A tree sees this share of the samples, and about maxTreeSamples at most.
	treeShare      = 0.7
	maxTreeSamples = 6000
	// A branch's value is drawn toward its parent's as if by so many more samples.
	shrinkage = 4
	// The trees of a forest together correct its errors once for each doubling of the
	// rarer class beyond fewSamples, and at least once.
	fewSamples = 20
	// edgeMargin, times the share of the rarer class, is kept from the probabilities 0 and 1.
	edgeMargin = 0.05
)

// Forest predicts a probability, as Base plus the predictions of its trees.
type Forest struct {
	Base  float64 `json:"base"`
	Trees []Tree  `json:"trees"`
}

// logOdds converts the sum of the trees' predictions. It keeps away from the
// probabilities 0 and 1, which a sum can reach and pass.
func (f *Forest) logOdds(sum float32) float64 {
	margin := edgeMargin * min(f.Base, 1-f.Base)
	p := min(max(f.Base+float64(sum), 0), 1)
	return math.Log((p + margin) / (1 - p + margin))
}

// grower fits one forest to the samples outside a part.
type grower struct {
	samples []Sample
	table   levelTable
	used    []encoder
	heldOut int
	rng     *rand.Rand

	// drawn are the samples that the present tree sees.
	drawn []draw
}

// draw is a sample with what the present tree needs of it.
type draw struct {
	total
	row    int32
	branch uint8 // its number among the branches at the depth reached
}

// total is the weight of some samples, and the weighted sum of their errors.
type total struct{ weight, errors float32 }

// grow returns a forest of so many trees.
func (g *grower) grow(ctx context.Context, trees int) (Forest, error) {
	var weight, spam float64
	var counts [2]float64
	for _, sample := range g.samples {
		if sample.Part != g.heldOut {
			weight += sample.Weight
			spam += sample.Weight * sample.Outcome
			counts[int(math.Round(sample.Outcome))]++
		}
	}
	forest := Forest{Base: (spam + 0.5) / (weight + 1)}
	if len(g.used) == 0 {
		return forest, nil
	}
	rate := max(1, math.Log2(min(counts[0], counts[1])/fewSamples)) / float64(trees)
	share := min(treeShare, maxTreeSamples/(counts[0]+counts[1]))
	sums := make([]float32, g.table.stride)
	forest.Trees = make([]Tree, trees)
	for t := range forest.Trees {
		if ctx.Err() != nil {
			return Forest{}, ctx.Err()
		}
		g.drawn = g.drawn[:0]
		for i, sample := range g.samples {
			if sample.Part != g.heldOut && g.rng.Float64() < share {
				residual := sample.Outcome - forest.Base - float64(sums[i])
				g.drawn = append(g.drawn, draw{total: total{float32(sample.Weight), float32(sample.Weight * residual)}, row: int32(i)})
			}
		}
		tree := &forest.Trees[t]
		for depth := range Depth {
			g.split(tree, depth)
		}
		tree.scale(float32(rate))
		addTrees(sums, forest.Trees[t:t+1], g.table)
	}
	return forest, nil
}

// split gives a tree its question at one depth, and the values of the branches below.
func (g *grower) split(tree *Tree, depth int) {
	parents, children := tree.Values[1<<depth:2<<depth], tree.Values[2<<depth:4<<depth]
	var totals, bestTotals [1 << Depth]total
	best, bestGain := &tree.Splits[depth], float32(-1)
	for range candidates {
		question := Split{Signal: g.used[g.rng.IntN(len(g.used))].signal, Level: uint8(g.rng.IntN(Levels - 1))}
		clear(totals[:len(children)])
		g.tally(&totals, question)
		// The gain is the fall of the squared error, under the shrinkage.
		var gain float32
		for child, t := range totals[:len(children)] {
			left := t.errors - parents[child/2]*t.weight
			gain += left * left / (t.weight + shrinkage)
		}
		if gain > bestGain {
			*best, bestGain, bestTotals = question, gain, totals
		}
	}

	var changes [2]total // by answer
	for child, t := range bestTotals[:len(children)] {
		change := (t.errors - parents[child/2]*t.weight) / (t.weight + shrinkage)
		children[child] = parents[child/2] + change
		changes[child%2].weight += t.weight
		changes[child%2].errors += t.weight * change
	}
	for answer, t := range changes {
		if t.weight > 0 {
			best.Effects[answer] = t.errors / t.weight
		}
	}
	column := g.table.column(best.Signal)
	for i := range g.drawn {
		g.drawn[i].branch = g.drawn[i].child(column, best.Level)
	}
}

// tally adds each sample to the total of the branch that a question sends it to.
func (g *grower) tally(totals *[1 << Depth]total, question Split) {
	column := g.table.column(question.Signal)
	for i := range g.drawn {
		d := &g.drawn[i]
		t := &totals[d.child(column, question.Level)]
		t.weight += d.weight
		t.errors += d.errors
	}
}

// child returns 2·branch, plus 1 if the sample's level is above the given one.
func (d *draw) child(column []uint8, level uint8) uint8 {
	return 2*d.branch + (level-column[d.row])>>7
}
