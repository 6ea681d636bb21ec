package detect

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// neighborhood sums up the labels on one side of a node. A density is the share of the
// neighbours that are labelled with a class, divided by that share among all nodes.
type neighborhood struct{ excess, spamDensity, goodDensity float32 }

// neighborhoods holds those of one side. With few labels most are empty and take no room,
// and the set that tells so fits the cache.
type neighborhoods struct {
	nodes  nodeset.Numbering
	values []neighborhood
}

// tallyNeighborhoods sums up the shown labels on each side of each node.
func (e *evidence) tallyNeighborhoods(ctx context.Context) error {
	meter := option.StartMeter(e.report, "counting labelled neighbours", 2)
	for side := range e.neighborhoods {
		rows, near := e.rows(side), e.besideLabels(side)
		found := neighborhoods{near.Numbering(e.Threads), mem.Make[neighborhood](near.Count())}
		err := par.Run(ctx, e.Threads, near.Tasks(), func(_, task int) {
			for u := range near.Part(task) {
				if t := e.tallyShown(rows.Row(u)); t.weight() > 0 {
					share := 1 / float64(rows.Degree(u)+1)
					found.values[found.nodes.Of(u)] = neighborhood{
						excess:      float32(t.excess(e.prior)),
						spamDensity: float32(t.spam * share * e.nodesPer.spam),
						goodDensity: float32(t.good * share * e.nodesPer.good),
					}
				}
			}
		})
		if err == nil {
			err = shard.Share(e.shard, found.values, 1)
		}
		if err != nil {
			return err
		}
		e.neighborhoods[side] = found
		meter.Add(1)
	}
	return nil
}

// besideLabels returns the nodes that may have a shown label on one side. Of several
// processes none knows which ghosts do, and so each takes all its nodes.
func (e *evidence) besideLabels(side int) nodeset.Set {
	if !e.shard.Alone() {
		return nodeset.All(e.shard.Len())
	}
	near, back := nodeset.New(e.shard.Len()), e.rows(1-side)
	par.Each(e.Threads, e.shown.Tasks(), func(_, task int) {
		for seed := range e.shown.Part(task) {
			for _, u := range back.Row(seed) {
				near.AddShared(u)
			}
		}
	})
	return near
}

// tallyShown adds up the labels that are shown among some nodes.
func (e *evidence) tallyShown(nodes []uint32) (t tally) {
	for _, v := range nodes {
		if e.shown.Has(v) {
			t.add(e.local[e.labelled.Of(v)])
		}
	}
	return t
}

// readNeighborhood fills in the signals of the labels near a node: among those that link
// to it, those that it links to, those cited alongside it, those that link where it links,
// and those in its farm. It reports whether there is any such label.
func (e *evidence) readNeighborhood(u uint32, row []float64) (reached bool) {
	for side, signals := range &neighborhoodSignals {
		neighbors, near := e.rows(side).Row(u), &e.neighborhoods[side]
		row[signals.share], row[signals.density] = 0, 0
		if near.nodes.Has(u) {
			if own := near.values[near.nodes.Of(u)]; own != (neighborhood{}) {
				row[signals.share], row[signals.density] = e.tallyShown(neighbors).excess(e.prior), logDensity(float64(own.spamDensity))
				reached = true
			}
		}

		var excess, informed, spam, good float64
		beyond := &e.neighborhoods[1-side]
		for _, v := range neighbors {
			if !beyond.nodes.Has(v) {
				continue
			}
			far := &beyond.values[beyond.nodes.Of(v)]
			excess += float64(far.excess)
			spam += float64(far.spamDensity)
			good += float64(far.goodDensity)
			if far.excess != 0 {
				informed++
			}
		}
		share := 1 / float64(max(len(neighbors), 1))
		row[signals.farShare] = excess / (informed + smoothing)
		row[signals.farSpam] = logOverBackground(spam * share)
		row[signals.farGood] = logOverBackground(good * share)
		if e.total.spam > 0 && e.total.good > 0 {
			row[signals.farOdds] = row[signals.farSpam] - row[signals.farGood]
		}
		reached = reached || spam+good > 0
	}
	row[farmSpamShare] = 0
	if f := e.farmOf[u]; f >= 0 {
		row[farmSpamShare] = e.farmTallies[f].excess(e.prior)
	}
	return reached
}

// neighborhoodSignals names, by side, the signals of the labels one and two links away.
var neighborhoodSignals = [2]struct{ share, density, farShare, farSpam, farGood, farOdds int }{
	inSide:  {inSpamShare, inSpamDensity, cocitedSpamShare, cocitedSpamDensity, cocitedGoodDensity, cocitedSpamOdds},
	outSide: {outSpamShare, outSpamDensity, coupledSpamShare, coupledSpamDensity, coupledGoodDensity, coupledSpamOdds},
}

// logDensity returns log(1+density), quickly for the many that are 0.
func logDensity(density float64) float64 {
	if density == 0 {
		return 0
	}
	return quickLog(1 + density)
}

var logBackground = quickLog(background)

// logOverBackground returns log(background+density), quickly for the many that are 0.
func logOverBackground(density float64) float64 {
	if density == 0 {
		return logBackground
	}
	return quickLog(background + density)
}
