package signal

import (
	"context"
)

// The rule scores a node when the labels are too few for a model. Let s be the higher suspicion of
// the node's leaky farm and its dense block, each moved by the labels of its members. From 0.5, s is
// the score. A booster, which has no in-link and links only to labelled spam, is a suspect too. Any other node stays below 0.5:
//
//	score    = (0.1 + evidence/2) / (1 + evidence + trust)
//	evidence = 2 max(s − 0.1, 0) + 4 distrust × twins × few supporters + nearness to spam
//	trust    = nearness to good nodes
//
// The signals of support are scaled to lie from 0 to 1, by Rule.factors. They are multiplied because
// each alone is common among honest nodes too. The function nearness weighs the walks from the labels.
const (
	// ruleStart is what the rule gives without evidence, and suspectScore the least that it gives a suspect.
	ruleStart    = 0.1
	suspectScore = 0.5
	// boosterSuspicion is the least score of a booster.
	boosterSuspicion = 0.6
	// maxSuspicion keeps a structure from making a score certain.
	maxSuspicion = 0.999

	// The weights of a structure, of the product of the signals of support, and of the walks.
	// Links that lead to spam count for little, as honest hubs have many.
	structureWeight = 2
	supportWeight   = 4
	trustWeight     = 2
	antiTrustWeight = 0.5
	// halfWeightLabels is how many labels of a class give their walk half its weight. So many labels
	// in a structure also count as much as its suspicion.
	halfWeightLabels = 5

	// The signals of support are scaled so that these count in full: a distrust of fullDistrust, and
	// twins of fullTwins. Supporters count for nothing once the logarithm of their number for each
	// linker is ampleSupporters.
	fullDistrust    = 7
	fullTwins       = 0.5
	ampleSupporters = 6
	// leastFactor keeps distrust and supporters from making the product 0, which would tie many nodes.
	leastFactor = 0.02
	// weakSupport is the product below which no signal of support is given as the reason.
	weakSupport = 0.2
)

// ruleSignal is the log-odds of the rule's score, by which a scan passes from the rule to a model.
var ruleSignal = declare("rule", fromLabels, linear, 1, "the rule ranks it high", "the rule ranks it low")

var ruleFamily = Family{"the rule", []Signal{ruleSignal}, prepareRule}

// IsRule reports whether a signal is the log-odds of the rule's score.
func IsRule(name string) bool { return name == ruleSignal.Name }

func prepareRule(_ context.Context, in *Inputs) (prepared, error) {
	return func(_ context.Context, shown *Shown) (filler, error) {
		r := in.Methods.ruleUnder(shown)
		// The other families report whether its evidence reaches a node.
		return func(n node, row []float64, _ *scratch) bool {
			score := r.of(n).score()
			row[0] = log(score / (1 - score))
			return false
		}, nil
	}, nil
}

// The signals that the rule cites.
var (
	trustSignal     = withReason(walkFamily.Signals[trustRank])
	antiTrustSignal = withReason(walkFamily.Signals[antiTrustRank])
	boosterSignal   = withReason(nearbyFamily.Signals[outSpamShare])
	farmSignal      = withReason(structureFamily.Signals[inFarm])
	groupSignal     = withReason(structureFamily.Signals[leakyFarm])
	blockSignal     = withReason(structureFamily.Signals[denseBlock])
	citedSupport    = [supportSignals]*Signal{
		distrust:      withReason(supportFamily.Signals[distrust]),
		twins:         withReason(supportFamily.Signals[twins]),
		fewSupporters: withReason(supportFamily.Signals[fewSupporters]),
	}
)

func withReason(s Signal) *Signal {
	s.reason = reasonOf(s.Name)
	return &s
}

// ruleInputs is what the rule goes by under one set of shown labels.
type ruleInputs struct {
	methods *Methods
	walks   *seededWalks
	shown   *Shown
	// These hold the weight of the shown labels in each structure.
	inGroups, inBlocks []Weights
}

func (m *Methods) ruleUnder(shown *Shown) *ruleInputs {
	return &ruleInputs{m, m.walks[shown], shown, m.groups.weigh(shown), m.blocks.weigh(shown)}
}

func (in *ruleInputs) of(n node) (r Rule) {
	m := in.methods
	r.trustRank, r.antiTrustRank = m.relative(&in.walks[trustWalk], n.place), m.relative(&in.walks[antiTrustWalk], n.place)
	r.nearGood, r.nearSpam = trustWeight*nearness(r.trustRank, in.shown.total.Good), antiTrustWeight*nearness(r.antiTrustRank, in.shown.total.Spam)
	group, block := m.Suspicion(n.u)
	group, block = movedBy(in.inGroups, m.GroupOf[n.u], group), movedBy(in.inBlocks, m.BlockOf[n.u], block)
	r.suspicion = min(max(group, block), maxSuspicion)
	switch {
	case block > group:
		r.structure = blockSignal
	case m.FarmOf[n.u] >= 0:
		r.structure = farmSignal
	case group > 0:
		r.structure = groupSignal
	}
	if r.suspicion < boosterSuspicion && r.antiTrustRank > 0 && in.isBooster(n.u) {
		r.suspicion, r.structure = boosterSuspicion, boosterSignal
	}
	if m.support != nil {
		for signal := range r.support {
			r.support[signal] = m.support.get(n.u, signal)
		}
	}
	return r
}

// isBooster reports whether an own node has no in-link, and links only to labelled spam.
func (in *ruleInputs) isBooster(u uint32) bool {
	s := in.shown.shard
	return s.In.Degree(u) == 0 && s.Out.Degree(u) > 0 && in.shown.among(s.Out.Row(u)).Spam >= float64(s.Out.Degree(u))
}

// nearness returns what a walk counts for at a node, given its score there and the weight of its
// labels. It stays below 1, and grows slowly with the labels, so that none of them decides much.
func nearness(score, labels float64) float64 {
	if score <= negligibleScore {
		return 0
	}
	return labels / (labels + halfWeightLabels) * score / (score + 1)
}

// movedBy returns a structure's suspicion, moved towards the labels of its members. It is 0 for the index -1.
func movedBy(bySet []Weights, set int32, suspicion float64) float64 {
	if set < 0 {
		return 0
	}
	labels := bySet[set]
	return suspicion + (labels.Spam-suspicion*labels.Sum())/(labels.Sum()+halfWeightLabels)
}
