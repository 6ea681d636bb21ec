package detect

import "math"

// background is added to a density or a relative walk, of which chance gives 1, before
// its logarithm is taken. It keeps a faint trace from looking like strong evidence.
const background = 0.1

// reader computes the rows of signals of single nodes. Rows are not stored for all nodes,
// as they would take more memory than the graph. A reader is for one goroutine.
type reader struct {
	*evidence
	nameBuffer   []byte
	domainBuffer []uint32
}

// width returns the number of signals in a row.
func (s *scanner) width() int {
	return builtInSignals + signalsPerColumn*(s.features.width+len(s.features.categories))
}

// read fills in a row, which is zero or was last used by this reader. It reports whether
// any evidence reaches the node: a label, a farm, or a feature of its own.
func (r *reader) read(u uint32, row []float64) (reached bool) {
	r.readShape(u, row)
	walked := r.readWalks(u, row)
	nearLabels := r.readNeighborhood(u, row)
	labelledDomain := r.readName(u, row)
	described := r.readFeatures(u, row[builtInSignals:])
	return walked || nearLabels || labelledDomain || described || row[inFarm]+row[leakyFarm]+row[denseBlock] > 0
}

// readWalks fills in the signals of the walks and the cut, and reports whether a walk
// from labelled nodes reaches the node. The row's PageRanks must be in place.
func (e *evidence) readWalks(u uint32, row []float64) (reached bool) {
	var values [walkCount]float64
	for i, walk := range &e.walks {
		values[i] = relative(walk, u)
		reached = reached || values[i] > faint
	}
	for i, signals := range [walkCount]struct{ own, baseline, relative int }{
		trustWalk:            {trustRank, pageRank, relativeTrustRank},
		reverseTrustWalk:     {reverseTrustRank, reversePageRank, relativeReverseTrustRank},
		antiTrustWalk:        {antiTrustRank, reversePageRank, relativeAntiTrustRank},
		forwardAntiTrustWalk: {forwardAntiTrustRank, pageRank, relativeForwardAntiTrustRank},
	} {
		row[signals.own] = math.Log(values[i] + faint)
		if e.walks[i] != nil {
			row[signals.relative] = row[signals.own] - row[signals.baseline]
		}
	}
	if e.walks[trustWalk] != nil && e.walks[antiTrustWalk] != nil {
		forward, reverse := background*relative(e.pageRank, u)+faint, background*relative(e.reversePageRank, u)+faint
		row[forwardSpamOdds] = math.Log((values[forwardAntiTrustWalk] + forward) / (values[trustWalk] + forward))
		row[reverseSpamOdds] = math.Log((values[antiTrustWalk] + reverse) / (values[reverseTrustWalk] + reverse))
	}

	row[spamMass], row[mrfHigh] = 1, 1
	if e.spamMass != nil {
		// The trusted part of PageRank grows with the number of good labels, so it
		// is scaled to what all of them give. The walks need no such care.
		row[spamMass] = 1 - e.trustGain*(1-e.spamMass[u])
	}
	if e.mrfLow != nil {
		row[mrfLow], row[mrfHigh] = e.mrfLow[u], e.mrfHigh[u]
	}
	return reached
}

// readNeighborhood fills in the signals of the labels near a node: among those that link
// to it, those that it links to, those cited alongside it, those that link where it links,
// and those in its farm. It reports whether there is any such label.
func (e *evidence) readNeighborhood(u uint32, row []float64) (reached bool) {
	for side, signals := range [2]struct{ share, density, farShare, farSpam, farGood, farOdds int }{
		inSide:  {inSpamShare, inSpamDensity, cocitedSpamShare, cocitedSpamDensity, cocitedGoodDensity, cocitedSpamOdds},
		outSide: {outSpamShare, outSpamDensity, coupledSpamShare, coupledSpamDensity, coupledGoodDensity, coupledSpamOdds},
	} {
		neighbors, own := e.rows(side).Row(u), e.neighborhoods[side][u]
		row[signals.share], row[signals.density] = 0, logDensity(float64(own.spamDensity))
		if own != (neighborhood{}) {
			row[signals.share] = e.tallyShown(neighbors).excess(e.prior)
			reached = true
		}

		var excess, informed, spam, good float64
		beyond := e.neighborhoods[1-side]
		for _, v := range neighbors {
			far := &beyond[v]
			excess += float64(far.excess)
			spam += float64(far.spamDensity)
			good += float64(far.goodDensity)
			if far.excess != 0 {
				informed++
			}
		}
		share := 1 / float64(max(len(neighbors), 1))
		row[signals.farShare] = excess / (informed + smoothing)
		row[signals.farSpam] = math.Log(background + spam*share)
		row[signals.farGood] = math.Log(background + good*share)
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

// logDensity returns log(1+density), quickly for the many that are 0.
func logDensity(density float64) float64 {
	if density == 0 {
		return 0
	}
	return math.Log(1 + density)
}
