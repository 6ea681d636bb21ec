package detect

const (
	// ruleStart is what the rule gives without evidence.
	ruleStart = 0.1
	// maxSuspicion keeps a structure from making a score certain.
	maxSuspicion = 0.999
)

// ruleTerms is what the rule knows of one node.
type ruleTerms struct {
	trust, antiTrust float64
	// structure is the signal of the node's most unusual farm or block, or -1, and
	// suspicion is how unusual that is.
	structure int
	suspicion float64
}

func (e *evidence) ruleTerms(u uint32) ruleTerms {
	t := ruleTerms{trust: e.relative(e.walks[trustWalk], u), antiTrust: e.relative(e.walks[antiTrustWalk], u), structure: -1}
	group, block := e.suspicion(u)
	t.suspicion = max(group, block)
	switch {
	case block > group:
		t.structure = denseBlock
	case e.farmOf[u] >= 0:
		t.structure = inFarm
	case group > 0:
		t.structure = leakyFarm
	}
	return t
}

// fromStructure returns the term that alone makes the score equal the structure's suspicion.
func (t ruleTerms) fromStructure() float64 {
	return max(t.suspicion-ruleStart, 0) / (1 - min(t.suspicion, maxSuspicion))
}

// judge scores a node without a model, as the package comment says.
func (t ruleTerms) judge() (float64, Reason) {
	suspicion := t.antiTrust + t.fromStructure()
	score := (suspicion + ruleStart) / (suspicion + t.trust + 1)
	switch {
	case t.trust > max(suspicion, faint):
		return score, signalReason(trustRank, true)
	case t.antiTrust > max(t.fromStructure(), faint):
		return score, signalReason(antiTrustRank, true)
	case t.structure >= 0:
		return score, signalReason(t.structure, true)
	}
	return ruleStart, Unknown
}

// explain returns what each signal adds to suspicion or, as a negative number, to trust.
func (t ruleTerms) explain() (terms []Term) {
	add := func(signal int, value, adds float64) {
		reason := signalReason(signal, true)
		terms = append(terms, Term{Signal: catalogue[signal].name, Value: value, Adds: adds, Reason: reason, Meaning: reason.String()})
	}
	if t.trust > 0 {
		add(trustRank, t.trust, -t.trust)
	}
	if t.antiTrust > 0 {
		add(antiTrustRank, t.antiTrust, t.antiTrust)
	}
	if t.structure == inFarm {
		add(inFarm, 1, t.fromStructure())
	} else if t.structure >= 0 {
		add(t.structure, t.suspicion, t.fromStructure())
	}
	return terms
}
