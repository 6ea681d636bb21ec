package signal

// The rule scores a node when the labels are too few for a model:
//
//	score    = (evidence + 0.1) / (evidence + TrustRank + 1)
//	evidence = AntiTrustRank + max(s − 0.1, 0) / (1 − s)
//
// The walks are scaled so that the average node has 1, and s is the higher suspicion of the
// node's leaky farm and its dense block.

const (
	// ruleStart is what the rule gives without evidence.
	ruleStart = 0.1
	// maxSuspicion keeps a structure from making a score certain.
	maxSuspicion = 0.999
)

// The signals that the rule cites.
var (
	trustSignal     = withReason(walkFamily.Signals[trustRank])
	antiTrustSignal = withReason(walkFamily.Signals[antiTrustRank])
	farmSignal      = withReason(structureFamily.Signals[inFarm])
	groupSignal     = withReason(structureFamily.Signals[leakyFarm])
	blockSignal     = withReason(structureFamily.Signals[denseBlock])
)

func withReason(s Signal) *Signal {
	s.reason = reasonOf(s.Name)
	return &s
}

// Term is one signal's part in a score.
type Term struct {
	Signal      *Signal
	Value, Adds float64
	// Reason says what the value means. It is Unknown for a value that says nothing.
	Reason Reason
	// Meaning is the Reason in words, with the name of a feature, or empty.
	Meaning string
}

// Rule is what the rule knows of one node.
type Rule struct {
	trust, antiTrust float64
	// structure is the signal of the node's most unusual farm or block, or nil, and
	// suspicion is how unusual that is.
	structure *Signal
	suspicion float64
}

// Rule returns what the rule knows of an own node.
func (m *Methods) Rule(u uint32) Rule {
	r := Rule{trust: m.relative(&m.all[trustWalk], u), antiTrust: m.relative(&m.all[antiTrustWalk], u)}
	group, block := m.Suspicion(u)
	r.suspicion = max(group, block)
	switch {
	case block > group:
		r.structure = blockSignal
	case m.FarmOf[u] >= 0:
		r.structure = farmSignal
	case group > 0:
		r.structure = groupSignal
	}
	return r
}

// fromStructure returns the evidence that alone makes the score equal the structure's suspicion.
func (r Rule) fromStructure() float64 {
	return max(r.suspicion-ruleStart, 0) / (1 - min(r.suspicion, maxSuspicion))
}

// Score returns the node's score and its reason.
func (r Rule) Score() (float64, Reason) {
	evidence := r.antiTrust + r.fromStructure()
	score := (evidence + ruleStart) / (evidence + r.trust + 1)
	switch {
	case r.trust > max(evidence, negligibleScore):
		return score, trustSignal.reason
	case r.antiTrust > max(r.fromStructure(), negligibleScore):
		return score, antiTrustSignal.reason
	case r.structure != nil:
		return score, r.structure.reason
	}
	return ruleStart, Unknown
}

// Terms returns what each signal adds to the evidence or, as a negative number, to trust.
func (r Rule) Terms() (terms []Term) {
	add := func(s *Signal, value, adds float64) { terms = append(terms, Term{s, value, adds, s.reason, s.high}) }
	if r.trust > 0 {
		add(trustSignal, r.trust, -r.trust)
	}
	if r.antiTrust > 0 {
		add(antiTrustSignal, r.antiTrust, r.antiTrust)
	}
	if r.structure == farmSignal {
		add(farmSignal, 1, r.fromStructure())
	} else if r.structure != nil {
		add(r.structure, r.suspicion, r.fromStructure())
	}
	return terms
}
