package learn

import (
	"context"
	"math"
	"math/rand/v2"
)

const (
	// candidates is the number of random questions of which a Split is the best. They are
	// tried Depth at a time.
	candidates = 8 * Depth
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
	// answers has a byte for each row of the table, and totals an entry for each branch
	// one step deeper. Both are for the questions that are being tried.
	answers []uint8
	totals  [1 << Depth]candidateTotals
}

// draw is a sample with what the present tree needs of it. The assembly knows its layout.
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
	chances := g.chances()
	sums := make([]float32, g.table.stride)
	g.answers = make([]uint8, g.table.stride)
	forest.Trees = make([]Tree, trees)
	for t := range forest.Trees {
		if ctx.Err() != nil {
			return Forest{}, ctx.Err()
		}
		g.drawn = g.drawn[:0]
		for i := range g.samples {
			sample := &g.samples[i]
			if sample.random(uint64(1+g.heldOut*trees+t)) < chances[i] {
				residual := sample.Outcome - forest.Base - float64(sums[i])
				weight := sample.Weight * treeShare / chances[i]
				g.drawn = append(g.drawn, draw{total: total{float32(weight), float32(weight * residual)}, row: int32(i)})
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

// chances returns each sample's chance of being seen by a tree. If treeShare of all would be too
// many, the light samples are seen less often, and then weigh more.
func (g *grower) chances() []float64 {
	chances := make([]float64, len(g.samples))
	var heaviest float64
	for _, sample := range g.samples {
		heaviest = max(heaviest, sample.Weight)
	}
	const span, step = 1e6, 0.8
	for perWeight := span / heaviest; ; perWeight *= step {
		var expected float64
		for i := range g.samples {
			if g.samples[i].Part != g.heldOut {
				chances[i] = min(treeShare, perWeight*g.samples[i].Weight)
				expected += chances[i]
			}
		}
		if !(expected > maxTreeSamples) {
			return chances
		}
	}
}

// split gives a tree its question at one depth, and the values of the branches below.
func (g *grower) split(tree *Tree, depth int) {
	parents, children := tree.Values[1<<depth:2<<depth], tree.Values[2<<depth:4<<depth]
	var bestTotals [1 << Depth]total
	best, bestGain := &tree.Splits[depth], float32(-1)
	for range candidates / Depth {
		questions, gains := g.tryQuestions(parents)
		for q, gain := range gains {
			if gain > bestGain {
				*best, bestGain = questions[q], gain
				for child := range children {
					bestTotals[child] = total{g.totals[child].weight[q], g.totals[child].errors[q]}
				}
			}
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

// tryQuestions draws some questions to put at the branches with the given values, and sets
// g.totals for them. The gain of each is the fall of the squared error, under the shrinkage.
func (g *grower) tryQuestions(parents []float32) (questions [Depth]Split, gains [Depth]float32) {
	for q := range questions {
		questions[q] = Split{Signal: g.used[g.rng.IntN(len(g.used))].signal, Level: uint8(g.rng.IntN(Levels - 1))}
	}
	g.table.ask(g.answers, &questions, 0)
	totals := g.totals[:2*len(parents)]
	clear(totals)
	tallyAnswers(&g.totals, g.drawn, g.answers)
	for child := range totals {
		t, parent := &totals[child], parents[child/2]
		for q := range gains {
			left := t.errors[q] - parent*t.weight[q]
			gains[q] += left * left / (t.weight[q] + shrinkage)
		}
	}
	return questions, gains
}

// child returns 2·branch, plus 1 if the sample's level is above the given one.
func (d *draw) child(column []uint8, level uint8) uint8 {
	return 2*d.branch + (level-column[d.row])>>7
}
