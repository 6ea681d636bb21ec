package signal

import "slices"

// Term is one signal's part in a score.
type Term struct {
	Signal      *Signal
	Value, Adds float64
	// Reason says what the value means. It is Unknown for a value that says nothing.
	Reason Reason
	// Meaning is the Reason in words, with the name of a feature, or empty.
	Meaning string
}

// Rule is what the rule knows of one node. Its formula is in rule.go.
type Rule struct {
	// The scores of two walks, of which the average node has 1, and what each counts for.
	trustRank, antiTrustRank float64
	nearGood, nearSpam       float64
	// structure is the signal that names the node's most unusual farm or block, or boosterSignal, or nil.
	// suspicion is how unusual that structure is.
	structure *Signal
	suspicion float64
	// support has the signals of support, as a row stores them.
	support [supportSignals]float64
}

// Rule returns what the rule knows of an own node, under all labels.
func (m *Methods) Rule(u uint32) Rule { return m.rule.of(node{u, u}) }

// factors returns the signals of support, scaled from 0 to 1, and their product.
func (r *Rule) factors() (f [supportSignals]float64, product float64) {
	f[distrust] = max(r.support[distrust]/fullDistrust, leastFactor)
	f[twins] = min(r.support[twins]/fullTwins, 1)
	f[fewSupporters] = max(1+r.support[fewSupporters]/ampleSupporters, leastFactor)
	return f, f[distrust] * f[twins] * f[fewSupporters]
}

// evidence returns what the structure and the support add to the evidence, and its total, which includes nearSpam.
func (r *Rule) evidence() (ofStructure, ofSupport, all float64) {
	_, product := r.factors()
	ofStructure, ofSupport = structureWeight*max(r.suspicion-ruleStart, 0), supportWeight*product
	return ofStructure, ofSupport, ofStructure + ofSupport + r.nearSpam
}

func (r Rule) score() float64 {
	if r.suspicion >= suspectScore {
		return r.suspicion
	}
	_, _, evidence := r.evidence()
	return (ruleStart + suspectScore*evidence) / (1 + evidence + r.nearGood)
}

// Score returns the node's score and its reason.
func (r Rule) Score() (float64, Reason) { return r.score(), r.reason() }

func (r *Rule) reason() Reason {
	ofStructure, ofSupport, evidence := r.evidence()
	factors, product := r.factors()
	switch {
	case r.suspicion >= suspectScore:
		return r.structure.reason
	case r.nearGood > evidence:
		return trustSignal.reason
	case r.nearSpam > max(ofStructure, ofSupport):
		return antiTrustSignal.reason
	case product >= weakSupport && ofSupport > ofStructure:
		return citedSupport[slices.Index(factors[:], slices.Max(factors[:]))].reason
	case r.structure == farmSignal, r.structure != nil && ofStructure >= ofSupport:
		return r.structure.reason
	case evidence > 0:
		return WeakEvidence
	}
	return Unknown
}

// Terms returns the score without evidence, and what each signal adds to that. An Unknown node has no terms.
func (r Rule) Terms() (start float64, terms []Term) {
	add := func(s *Signal, value, adds float64) { terms = append(terms, Term{s, value, adds, s.reason, s.high}) }
	addStructure := func(adds float64) {
		if r.structure == farmSignal || r.structure == boosterSignal {
			add(r.structure, 1, adds)
		} else if r.structure != nil {
			add(r.structure, r.suspicion, adds)
		}
	}
	if r.suspicion >= suspectScore {
		addStructure(r.suspicion - ruleStart)
		return ruleStart, terms
	}
	// The parts of the evidence share what it adds, and so do the factors of a product, by their sizes.
	ofStructure, ofSupport, evidence := r.evidence()
	perEvidence := (suspectScore - ruleStart) / (1 + evidence)
	addStructure(perEvidence * ofStructure)
	if factors, product := r.factors(); product > 0 {
		sum := factors[distrust] + factors[twins] + factors[fewSupporters]
		for i, s := range citedSupport {
			add(s, s.Value(r.support[i], 0), perEvidence*ofSupport*factors[i]/sum)
			if product < weakSupport {
				terms[len(terms)-1].Reason, terms[len(terms)-1].Meaning = WeakEvidence, WeakEvidence.String()
			}
		}
	}
	if r.nearSpam > 0 {
		add(antiTrustSignal, r.antiTrustRank, perEvidence*r.nearSpam)
	}
	if r.nearGood > 0 {
		add(trustSignal, r.trustRank, r.score()-ruleStart-perEvidence*evidence)
	}
	return ruleStart, terms
}
