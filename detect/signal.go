package detect

import "math"

// signal is one kind of evidence.
type signal uint8

const (
	pageRank signal = iota
	trustRank
	reverseTrustRank
	antiTrustRank
	forwardAntiTrustRank
	spamMass
	mrfLow
	mrfHigh
	inSpamShare
	outSpamShare
	cocitedSpamShare
	coupledSpamShare
	inDegree
	outDegree
	inFarm
	farmSize
	farmSpamShare
	signalCount
)

// signals are the values of one node. A walk is scaled so that the average node
// has 1, and a share is stored as its lean: its distance from the mean label.
type signals [signalCount]float64

// scale says how a signal's value becomes a feature of the model, and which
// value says nothing either way.
type scale uint8

const (
	walkScale   scale = iota // logarithmic; the labelled nodes' mean says nothing
	degreeScale              // likewise
	massScale                // linear; the labelled nodes' mean says nothing
	sizeScale                // logarithmic; 0 says nothing
	shareScale               // linear; a lean of 0 says nothing
	fromZero                 // linear; 0 says nothing
	fromOne                  // linear; 1 says nothing
)

// faint is the value of a walk below which it has not reached a node. It lies
// above the solver's error, which would otherwise pass for evidence.
const faint = 1e-4

// catalogue describes the signals. Sense is -1 for one whose method takes a low
// value to be suspect. The two phrases are the Reason for a high and a low value.
var catalogue = [signalCount]struct {
	name      string
	scale     scale
	sense     float64
	high, low string
}{
	pageRank:             {"pagerank", walkScale, -1, "high PageRank", "low PageRank"},
	trustRank:            {"trustrank", walkScale, -1, "trust reaches it", "little trust reaches it"},
	reverseTrustRank:     {"reverse_trustrank", walkScale, -1, "its links lead to good nodes", "its links seldom lead to good nodes"},
	antiTrustRank:        {"antitrustrank", walkScale, 1, "its links lead to spam", "its links seldom lead to spam"},
	forwardAntiTrustRank: {"forward_antitrustrank", walkScale, 1, "links from spam lead to it", "links from spam seldom lead to it"},
	spamMass:             {"spam_mass", massScale, 1, "little of its PageRank is trusted", "backed by trusted nodes"},
	mrfLow:               {"mrf_low", fromZero, 1, "on the spam side of the cut", ""},
	mrfHigh:              {"mrf_high", fromOne, 1, "", "on the good side of the cut"},
	inSpamShare:          {"in_spam_share", shareScale, 1, "linked from spam", "linked from good nodes"},
	outSpamShare:         {"out_spam_share", shareScale, 1, "links to spam", "links to good nodes"},
	cocitedSpamShare:     {"cocited_spam_share", shareScale, 1, "cited alongside spam", "cited alongside good nodes"},
	coupledSpamShare:     {"coupled_spam_share", shareScale, 1, "links where spam links", "links where good nodes link"},
	inDegree:             {"in_degree", degreeScale, -1, "many in-links", "few in-links"},
	outDegree:            {"out_degree", degreeScale, 1, "many out-links", "few out-links"},
	inFarm:               {"farm", fromZero, 1, "in a closed farm", ""},
	farmSize:             {"farm_size", sizeScale, 1, "in a closed farm", ""},
	farmSpamShare:        {"farm_spam_share", shareScale, 1, "in a farm with known spam", "in a farm with good nodes"},
}

// features returns the values as the model takes them.
func (values *signals) features() signals {
	features := *values
	for i, value := range values {
		switch catalogue[i].scale {
		case walkScale:
			features[i] = math.Log(max(value, 0) + faint)
		case degreeScale, sizeScale:
			features[i] = math.Log(value + 1)
		}
	}
	return features
}

// neutral returns the feature that says nothing, given the labelled nodes' mean.
func (s scale) neutral(mean float64) float64 {
	switch s {
	case walkScale, degreeScale, massScale:
		return mean
	case fromOne:
		return 1
	}
	return 0
}

// reached reports whether any label, or a farm, bears on the node.
func (values *signals) reached() bool {
	return max(values[trustRank], values[reverseTrustRank], values[antiTrustRank], values[forwardAntiTrustRank]) > faint ||
		values[inSpamShare] != 0 || values[outSpamShare] != 0 ||
		values[cocitedSpamShare] != 0 || values[coupledSpamShare] != 0 ||
		values[inFarm] != 0
}
