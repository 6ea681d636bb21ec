package scan

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
)

// Explanation is what makes up a node's score before its own label, if it has one, is applied.
type Explanation struct {
	Score, Start float64
	Terms        []signal.Term
	// SawOwnLabel is true for a labelled node whose label was never hidden.
	SawOwnLabel bool
}

// Explain explains a node of a scan by one process. If a fold hid the node's label, it uses
// signals and a model that have not seen that label.
func (o *Outcome) Explain(node uint32) (x Explanation) {
	_, x.SawOwnLabel = o.Labels.Local(node)
	if o.Model == nil {
		rule := o.Methods.Rule(node)
		x.Score, _ = rule.Score()
		x.Start, x.Terms = rule.Terms()
		o.qualify(node, x.Terms)
		return x
	}
	m, neutral := o.Model, o.Model.neutral()
	fitted, row := &m.spam, make([]float64, len(neutral))
	var reached bool
	if hidden := o.heldOut.find(node); hidden != nil {
		fitted, row, reached, x.SawOwnLabel = &o.heldOut.models[hidden.Part], hidden.Signals, hidden.reached, false
	} else {
		reached = (&signal.Reader{Evidence: o.evidence}).Read(node, node, row)
	}
	scorer := fitted.NewScorer(neutral)
	x.Score = scoreOf(scorer.Score([][]float64{row})[0], reached)
	x.Start = scorer.Start()
	for j, adds := range scorer.Terms(0) {
		s := &m.signals[j]
		term := signal.Term{Signal: s, Value: s.Value(row[j], o.Labels.Mean), Adds: adds}
		if high := row[j] > neutral[j]; row[j] != neutral[j] && fitted.Scales[j].Used() {
			term.Reason, term.Meaning = s.Reason(high), s.Phrase(high)
		}
		x.Terms = append(x.Terms, term)
	}
	o.qualify(node, x.Terms)
	return x
}

// qualify gives the terms the words that the node's reason would have.
func (o *Outcome) qualify(node uint32, terms []signal.Term) {
	for i, term := range terms {
		if reason := o.Methods.Qualify(node, term.Reason); reason != term.Reason {
			terms[i].Reason, terms[i].Meaning = reason, reason.String()
		}
	}
}
