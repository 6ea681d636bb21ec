package signal

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/walk"
)

// The signals of the walks that restart at labelled nodes.
const (
	trustRank = iota
	reverseTrustRank
	antiTrustRank
	forwardAntiTrustRank
	spamMass

	relativeTrustRank
	relativeReverseTrustRank
	relativeAntiTrustRank
	relativeForwardAntiTrustRank
	forwardSpamOdds
	reverseSpamOdds
)

var walkFamily = Family{"walks from the labels", []Signal{
	trustRank:            declare("trustrank", fromLabels, walkScale, -1, "trust reaches it", "little trust reaches it"),
	reverseTrustRank:     declare("reverse_trustrank", fromLabels, walkScale, -1, "its links lead to good nodes", "its links seldom lead to good nodes"),
	antiTrustRank:        declare("antitrustrank", fromLabels, walkScale, 1, "its links lead to spam", "its links seldom lead to spam"),
	forwardAntiTrustRank: declare("forward_antitrustrank", fromLabels, walkScale, 1, "links from spam lead to it", "links from spam seldom lead to it"),
	spamMass:             declare("spam_mass", fromLabels, linear, 1, "little of its PageRank is trusted", "backed by trusted nodes"),

	relativeTrustRank:            declare("relative_trustrank", fromLabels, ratioScale, -1, "much trust for its PageRank", "little trust for its PageRank"),
	relativeReverseTrustRank:     declare("relative_reverse_trustrank", fromLabels, ratioScale, -1, "its links favour good nodes", "its links avoid good nodes"),
	relativeAntiTrustRank:        declare("relative_antitrustrank", fromLabels, ratioScale, 1, "its links favour spam", "its links avoid spam"),
	relativeForwardAntiTrustRank: declare("relative_forward_antitrustrank", fromLabels, ratioScale, 1, "much of its PageRank comes from spam", "little of its PageRank comes from spam"),
	forwardSpamOdds:              declare("forward_spam_odds", fromLabels, ratioScale, 1, "reached more from spam than from good nodes", "reached more from good nodes than from spam"),
	reverseSpamOdds:              declare("reverse_spam_odds", fromLabels, ratioScale, 1, "leads more to spam than to good nodes", "leads more to good nodes than to spam"),
}, prepareWalks}

// The walks from labelled nodes.
const (
	trustWalk            = iota // from good nodes, along the links
	reverseTrustWalk            // from good nodes, against the links
	antiTrustWalk               // from spam, against the links
	forwardAntiTrustWalk        // from spam, along the links
	walkCount
)

// walkKinds describes each walk from labelled nodes.
var walkKinds = [walkCount]struct {
	// name is part of the checkpoints' format.
	name      string
	fromSpam  bool
	direction backend.Direction
	// byRule says whether the walk is run without a model too. Those are the columns of the table.
	byRule bool
	// The signals are the walk, and its ratio to the PageRank of its direction.
	own, relative int
}{
	trustWalk:            {"trustrank", false, backend.Forward, true, trustRank, relativeTrustRank},
	reverseTrustWalk:     {"reverse_trustrank", false, backend.Backward, false, reverseTrustRank, relativeReverseTrustRank},
	antiTrustWalk:        {"antitrustrank", true, backend.Backward, true, antiTrustRank, relativeAntiTrustRank},
	forwardAntiTrustWalk: {"forward_antitrustrank", true, backend.Forward, false, forwardAntiTrustRank, relativeForwardAntiTrustRank},
}

// walkOrder is the order in which the walks run. Those that leave the most memory in use come last.
var walkOrder = [walkCount]int{reverseTrustWalk, forwardAntiTrustWalk, antiTrustWalk, trustWalk}

// seededWalks are the walks from one set of shown labels. A walk that lacks its labels has no scores.
type seededWalks [walkCount]keptWalk

// planWalks lists the walks to run in each direction. They share their passes over the arcs.
func (m *Methods) planWalks(sets []*Shown, forModel, exact bool) (plan [2][]*keptWalk) {
	forSignalsOnly := backend.KeepsRounded
	if exact {
		forSignalsOnly = backend.KeepsAll
	}
	if m.fromTop != nil {
		plan[backend.Forward] = append(plan[backend.Forward], m.fromTop)
	}
	if forModel {
		m.pageRanks[backend.Backward].Keeps = forSignalsOnly
		plan[backend.Backward] = append(plan[backend.Backward], m.pageRanks[backend.Backward])
	}
	for _, shown := range sets {
		walks := new(seededWalks)
		m.walks[shown] = walks
		for _, i := range walkOrder {
			kind := walkKinds[i]
			hasSeeds := len(shown.Good) > 0 && shown.total.Good > 0
			if kind.fromSpam {
				hasSeeds = len(shown.Bad) > 0 && shown.total.Spam > 0
			}
			if hasSeeds && (kind.byRule || forModel) {
				walks[i].Walk = backend.Walk{Name: kind.name, Seeds: shown.seeds(kind.fromSpam), Sample: shown.Sample}
				if !kind.byRule && shown.Sample == nil {
					walks[i].Keeps = forSignalsOnly
				}
				plan[kind.direction] = append(plan[kind.direction], &walks[i])
			}
		}
		walks[trustWalk].PageRank = &m.pageRanks[backend.Forward].Walk
	}
	return plan
}

// seeds returns the own nodes at which a walk from one class restarts.
func (s *Shown) seeds(ofSpam bool) walk.Seeds {
	seeds := walk.Seeds{Kind: walk.AtListed}
	for label := range s.own {
		share := 1 - label.Value
		if ofSpam {
			share = label.Value
		}
		if share > 0 {
			seeds.Nodes, seeds.Weights = append(seeds.Nodes, label.Node), append(seeds.Weights, label.Confidence*share)
		}
	}
	return seeds
}

func prepareWalks(_ context.Context, in *Inputs) (prepared, error) {
	return func(_ context.Context, shown *Shown) (filler, error) {
		w := &walkEvidence{methods: in.Methods, walks: in.Methods.walks[shown], trustGain: 1}
		if shown.total.Good > 0 {
			w.trustGain = shown.weight.Good / shown.total.Good
		}
		return w.fill, nil
	}, nil
}

type walkEvidence struct {
	methods *Methods
	walks   *seededWalks
	// trustGain is the weight of all good labels over that of the shown ones. The trusted part of
	// PageRank grows with their number, so it is scaled to what all of them give. The walks need no such care.
	trustGain float64
}

// fill reports whether a walk from labelled nodes reaches the node.
func (w *walkEvidence) fill(n node, row []float64, _ *scratch) (reached bool) {
	m := w.methods
	pageRanks := [2]float64{m.logPageRank(backend.Forward, n.u), m.logPageRank(backend.Backward, n.u)}
	var scores [walkCount]float64
	for i := range walkKinds {
		kind := &walkKinds[i]
		scores[i] = m.relative(&w.walks[i], n.place)
		reached = reached || scores[i] > negligibleScore
		row[kind.own] = log(scores[i] + negligibleScore)
		if w.walks[i].ran() {
			row[kind.relative] = row[kind.own] - pageRanks[kind.direction]
		}
	}
	if w.walks[trustWalk].Scores != nil && w.walks[antiTrustWalk].Scores != nil {
		forward := background*m.relative(m.pageRanks[backend.Forward], n.u) + negligibleScore
		reverse := background*m.relative(m.pageRanks[backend.Backward], n.u) + negligibleScore
		row[forwardSpamOdds] = log((scores[forwardAntiTrustWalk] + forward) / (scores[trustWalk] + forward))
		row[reverseSpamOdds] = log((scores[antiTrustWalk] + reverse) / (scores[reverseTrustWalk] + reverse))
	}
	row[spamMass] = 1
	if mass := w.walks[trustWalk].SpamMass; mass != nil {
		row[spamMass] = 1 - w.trustGain*(1-mass[n.place])
	}
	return reached
}
