package detect

// ruleStart is what the rule gives without evidence.
const ruleStart = 0.1

// ruleTerms returns what each signal adds to suspicion, or, as a negative
// number, to trust.
func ruleTerms(values *signals) (adds signals) {
	adds[antiTrustRank] = values[antiTrustRank]
	adds[inFarm] = values[inFarm] * values[pageRank]
	adds[trustRank] = -values[trustRank]
	return adds
}

// applyRule scores a node without a model, as the package comment says.
func applyRule(values *signals) (float64, Reason) {
	adds := ruleTerms(values)
	suspicion, trust := adds[antiTrustRank]+adds[inFarm], -adds[trustRank]
	score := (suspicion + ruleStart) / (suspicion + trust + 1)
	switch {
	case max(suspicion, trust) <= faint:
		return ruleStart, Unknown
	case trust > suspicion:
		return score, signalReason(trustRank, true)
	case adds[inFarm] > adds[antiTrustRank]:
		return score, signalReason(inFarm, true)
	}
	return score, signalReason(antiTrustRank, true)
}
