package signal

import (
	"context"
	"math/bits"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// The signals of the labels one link away, and two links away: among the nodes that are cited
// alongside a node, and among those that link where it links.
const (
	inSpamShare = iota
	outSpamShare
	inSpamDensity
	outSpamDensity

	cocitedSpamShare
	coupledSpamShare
	cocitedSpamDensity
	coupledSpamDensity
	cocitedGoodDensity
	coupledGoodDensity
	cocitedSpamOdds
	coupledSpamOdds
)

var nearbyFamily = Family{"labels nearby", []Signal{
	inSpamShare:    declare("in_spam_share", fromLabels, shareScale, 1, "linked from spam", "linked from good nodes"),
	outSpamShare:   declare("out_spam_share", fromLabels, shareScale, 1, "links to spam", "links to good nodes"),
	inSpamDensity:  declare("in_spam_density", fromLabels, sizeScale, 1, "linked from spam", ""),
	outSpamDensity: declare("out_spam_density", fromLabels, sizeScale, 1, "links to spam", ""),

	cocitedSpamShare:   declare("cocited_spam_share", fromLabels, shareScale, 1, "cited alongside spam", "cited alongside good nodes"),
	coupledSpamShare:   declare("coupled_spam_share", fromLabels, shareScale, 1, "links where spam links", "links where good nodes link"),
	cocitedSpamDensity: declare("cocited_spam_density", fromLabels, ratioScale, 1, "cited alongside spam", "seldom cited alongside spam"),
	coupledSpamDensity: declare("coupled_spam_density", fromLabels, ratioScale, 1, "links where spam links", "seldom links where spam links"),
	cocitedGoodDensity: declare("cocited_good_density", fromLabels, ratioScale, -1, "cited alongside good nodes", "seldom cited alongside good nodes"),
	coupledGoodDensity: declare("coupled_good_density", fromLabels, ratioScale, -1, "links where good nodes link", "seldom links where good nodes link"),
	cocitedSpamOdds:    declare("cocited_spam_odds", fromLabels, ratioScale, 1, "cited more with spam than with good nodes", "cited more with good nodes than with spam"),
	coupledSpamOdds:    declare("coupled_spam_odds", fromLabels, ratioScale, 1, "links more like spam than like good nodes", "links more like good nodes than like spam"),
}, prepareNearby}

// nearbySignals names those signals by side.
var nearbySignals = [2]struct{ share, density, farShare, farSpam, farGood, farOdds int }{
	inSide:  {inSpamShare, inSpamDensity, cocitedSpamShare, cocitedSpamDensity, cocitedGoodDensity, cocitedSpamOdds},
	outSide: {outSpamShare, outSpamDensity, coupledSpamShare, coupledSpamDensity, coupledGoodDensity, coupledSpamOdds},
}

// neighborhood sums up the labels on one side of a node. A density is the share of the
// neighbours that are labelled with a class, divided by that share among all nodes.
type neighborhood struct{ excess, spamDensity, goodDensity float32 }

// neighborhoods holds those of one side. With few labels most are empty and take no room,
// and the set that tells so fits the cache.
type neighborhoods struct {
	nodes  nodeset.Numbering
	values []neighborhood
}

// sum adds up the neighborhoods of some nodes, and counts those with an excess.
func (n *neighborhoods) sum(nodes []uint32) (excess, spamDensity, goodDensity float64, informed int) {
	for part := range slices.Chunk(nodes, nodeset.AmongLength) {
		for members := n.nodes.Among(part); members != 0; members &= members - 1 {
			value := &n.values[n.nodes.Of(part[bits.TrailingZeros64(members)])]
			excess += float64(value.excess)
			spamDensity += float64(value.spamDensity)
			goodDensity += float64(value.goodDensity)
			if value.excess != 0 {
				informed++
			}
		}
	}
	return excess, spamDensity, goodDensity, informed
}

type nearbyEvidence struct {
	shown *Shown
	// Both are by side.
	rows          [2]csr.Adjacency
	neighborhoods [2]neighborhoods
}

func prepareNearby(_ context.Context, in *Inputs) (prepared, error) {
	return func(ctx context.Context, shown *Shown) (_ filler, err error) {
		e := &nearbyEvidence{shown: shown, rows: [2]csr.Adjacency{in.rows(inSide), in.rows(outSide)}}
		meter := option.StartMeter(shown.Progress, "counting labelled neighbours", 2)
		for side := 0; side < 2 && err == nil; side++ {
			e.neighborhoods[side], err = sumNeighborhoods(ctx, in, shown, side)
			meter.Add(1)
		}
		return e.fill, err
	}, nil
}

// sumNeighborhoods sums up the shown labels on one side of each local node.
func sumNeighborhoods(ctx context.Context, in *Inputs, shown *Shown, side int) (neighborhoods, error) {
	fromLabel := [2]backend.Direction{inSide: backend.Forward, outSide: backend.Backward}[side]
	rows, near := in.rows(side), in.Backend.Reached(fromLabel, shown.nodes)
	found := neighborhoods{near.Numbering(in.threads()), mem.Make[neighborhood](near.Count())}
	err := par.Run(ctx, in.threads(), near.Tasks(), func(_, task int) {
		for u := range near.Part(task) {
			if w := shown.among(rows.Row(u)); w.Sum() > 0 {
				share := 1 / float64(rows.Degree(u)+1)
				found.values[found.nodes.Of(u)] = neighborhood{
					excess:      float32(shown.excess(w)),
					spamDensity: float32(w.Spam * share * shown.nodesPer.Spam),
					goodDensity: float32(w.Good * share * shown.nodesPer.Good),
				}
			}
		}
	})
	if err != nil {
		return found, err
	}
	return found, shard.Share(in.shard(), found.values, 1)
}

// fill reports whether there is any label within two links.
func (e *nearbyEvidence) fill(n node, row []float64, _ *scratch) (reached bool) {
	for side, signals := range &nearbySignals {
		neighbors, near := e.rows[side].Row(n.u), &e.neighborhoods[side]
		row[signals.share], row[signals.density] = 0, 0
		if near.nodes.Has(n.u) {
			if own := near.values[near.nodes.Of(n.u)]; own != (neighborhood{}) {
				row[signals.share], row[signals.density] = e.shown.excess(e.shown.among(neighbors)), logDensity(float64(own.spamDensity))
				reached = true
			}
		}

		excess, spam, good, informed := e.neighborhoods[1-side].sum(neighbors)
		share := 1 / float64(max(len(neighbors), 1))
		row[signals.farShare] = excess / float64(informed+smoothing)
		row[signals.farSpam] = logOverBackground(spam * share)
		row[signals.farGood] = logOverBackground(good * share)
		if e.shown.total.Spam > 0 && e.shown.total.Good > 0 {
			row[signals.farOdds] = row[signals.farSpam] - row[signals.farGood]
		}
		reached = reached || spam+good > 0
	}
	return reached
}

var logBackground = log(background)

// logOverBackground returns log(background+density), quickly for the many that are 0.
func logOverBackground(density float64) float64 {
	if density == 0 {
		return logBackground
	}
	return log(background + density)
}
