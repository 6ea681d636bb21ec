package detect

import "math"

// A node's signals are a row of numbers: these, then neighborSignals for the nodes
// that link to it and for those that it links to, and then those of the features.
const (
	pageRank = iota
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

	relativeTrustRank
	relativeReverseTrustRank
	relativeAntiTrustRank
	relativeForwardAntiTrustRank
	forwardSpamOdds
	reverseSpamOdds

	inSpamDensity
	outSpamDensity
	cocitedSpamDensity
	coupledSpamDensity
	cocitedGoodDensity
	coupledGoodDensity
	cocitedSpamOdds
	coupledSpamOdds

	leakyFarm
	denseBlock

	domainSize
	domainSpamShare
	domainSpamDensity
	suffixSize
	suffixSpamShare
	suffixSpamDensity
	linkingDomains
	nameLength
	nameDigits
	nameSpamShare
	nameSpamDensity

	reversePageRank
	inWeight
	outWeight
	inReturned
	outReturned
	pageRankPerLink
	reversePageRankPerLink
	degreeRatio

	firstInNeighborSignal
	firstOutNeighborSignal = firstInNeighborSignal + neighborSignals
	builtInSignals         = firstOutNeighborSignal + neighborSignals
)

// scale says how a signal's value is stored in a row, and which value says nothing
// either way. Unless noted, that is the mean of the nodes that the model was fitted to.
type scale uint8

const (
	linear     scale = iota
	walkScale        // the logarithm of the value plus faint
	countScale       // the logarithm of the value plus 1
	ratioScale       // the logarithm
	sizeScale        // as countScale; 0 says nothing
	shareScale       // a share of spam less the mean label; 0 says nothing
	fromZero         // as it is; 0 says nothing
	fromOne          // as it is; 1 says nothing
)

// faint is the value of a walk below which it has not reached a node, when the average
// node has 1. It lies above the solver's error, which would otherwise pass for evidence.
const faint = 1e-4

// origin says what a signal is computed from.
type origin uint8

const (
	fromLabels origin = iota
	fromNodes         // the links, the names or the features, and no labels
)

// signal describes one kind of evidence.
type signal struct {
	name   string
	origin origin
	scale  scale
	// sense is -1 if its method takes a low value to be suspect, and otherwise 1.
	sense float64
	// high and low are the Reason for a high and for a low value.
	high, low string
}

// catalogue describes the built-in signals.
var catalogue = append([]signal{
	pageRank:             {"pagerank", fromNodes, walkScale, -1, "high PageRank", "low PageRank"},
	trustRank:            {"trustrank", fromLabels, walkScale, -1, "trust reaches it", "little trust reaches it"},
	reverseTrustRank:     {"reverse_trustrank", fromLabels, walkScale, -1, "its links lead to good nodes", "its links seldom lead to good nodes"},
	antiTrustRank:        {"antitrustrank", fromLabels, walkScale, 1, "its links lead to spam", "its links seldom lead to spam"},
	forwardAntiTrustRank: {"forward_antitrustrank", fromLabels, walkScale, 1, "links from spam lead to it", "links from spam seldom lead to it"},
	spamMass:             {"spam_mass", fromLabels, linear, 1, "little of its PageRank is trusted", "backed by trusted nodes"},
	mrfLow:               {"mrf_low", fromLabels, fromZero, 1, "on the spam side of the cut", ""},
	mrfHigh:              {"mrf_high", fromLabels, fromOne, 1, "", "on the good side of the cut"},
	inSpamShare:          {"in_spam_share", fromLabels, shareScale, 1, "linked from spam", "linked from good nodes"},
	outSpamShare:         {"out_spam_share", fromLabels, shareScale, 1, "links to spam", "links to good nodes"},
	cocitedSpamShare:     {"cocited_spam_share", fromLabels, shareScale, 1, "cited alongside spam", "cited alongside good nodes"},
	coupledSpamShare:     {"coupled_spam_share", fromLabels, shareScale, 1, "links where spam links", "links where good nodes link"},
	inDegree:             {"in_degree", fromNodes, countScale, -1, "many in-links", "few in-links"},
	outDegree:            {"out_degree", fromNodes, countScale, 1, "many out-links", "few out-links"},
	inFarm:               {"farm", fromNodes, fromZero, 1, "in a closed farm", ""},
	farmSize:             {"farm_size", fromNodes, sizeScale, 1, "in a closed farm", ""},
	farmSpamShare:        {"farm_spam_share", fromLabels, shareScale, 1, "in a farm with known spam", "in a farm with good nodes"},

	relativeTrustRank:            {"relative_trustrank", fromLabels, ratioScale, -1, "much trust for its PageRank", "little trust for its PageRank"},
	relativeReverseTrustRank:     {"relative_reverse_trustrank", fromLabels, ratioScale, -1, "its links favour good nodes", "its links avoid good nodes"},
	relativeAntiTrustRank:        {"relative_antitrustrank", fromLabels, ratioScale, 1, "its links favour spam", "its links avoid spam"},
	relativeForwardAntiTrustRank: {"relative_forward_antitrustrank", fromLabels, ratioScale, 1, "much of its PageRank comes from spam", "little of its PageRank comes from spam"},
	forwardSpamOdds:              {"forward_spam_odds", fromLabels, ratioScale, 1, "reached more from spam than from good nodes", "reached more from good nodes than from spam"},
	reverseSpamOdds:              {"reverse_spam_odds", fromLabels, ratioScale, 1, "leads more to spam than to good nodes", "leads more to good nodes than to spam"},

	inSpamDensity:      {"in_spam_density", fromLabels, sizeScale, 1, "linked from spam", ""},
	outSpamDensity:     {"out_spam_density", fromLabels, sizeScale, 1, "links to spam", ""},
	cocitedSpamDensity: {"cocited_spam_density", fromLabels, ratioScale, 1, "cited alongside spam", "seldom cited alongside spam"},
	coupledSpamDensity: {"coupled_spam_density", fromLabels, ratioScale, 1, "links where spam links", "seldom links where spam links"},
	cocitedGoodDensity: {"cocited_good_density", fromLabels, ratioScale, -1, "cited alongside good nodes", "seldom cited alongside good nodes"},
	coupledGoodDensity: {"coupled_good_density", fromLabels, ratioScale, -1, "links where good nodes link", "seldom links where good nodes link"},
	cocitedSpamOdds:    {"cocited_spam_odds", fromLabels, ratioScale, 1, "cited more with spam than with good nodes", "cited more with good nodes than with spam"},
	coupledSpamOdds:    {"coupled_spam_odds", fromLabels, ratioScale, 1, "links more like spam than like good nodes", "links more like good nodes than like spam"},

	leakyFarm:  {"leaky_farm", fromNodes, fromZero, 1, "in a group that hoards PageRank", ""},
	denseBlock: {"dense_block", fromNodes, fromZero, 1, "in a dense block of links", ""},

	domainSize:        {"domain_size", fromNodes, ratioScale, 1, "its domain has many nodes", "its domain has few nodes"},
	domainSpamShare:   {"domain_spam_share", fromLabels, shareScale, 1, "shares a domain with spam", "shares a domain with good nodes"},
	domainSpamDensity: {"domain_spam_density", fromLabels, sizeScale, 1, "shares a domain with spam", ""},
	suffixSize:        {"suffix_size", fromNodes, ratioScale, -1, "its suffix is common", "its suffix is rare"},
	suffixSpamShare:   {"suffix_spam_share", fromLabels, shareScale, 1, "its suffix is common among spam", "its suffix is common among good nodes"},
	suffixSpamDensity: {"suffix_spam_density", fromLabels, ratioScale, 1, "its suffix is common among spam", "its suffix is rare among spam"},
	linkingDomains:    {"linking_domains", fromNodes, countScale, -1, "many other domains link to it", "few other domains link to it"},
	nameLength:        {"name_length", fromNodes, countScale, 1, "a long name", "a short name"},
	nameDigits:        {"name_digits", fromNodes, sizeScale, 1, "digits or hyphens in its name", ""},
	nameSpamShare:     {"name_spam_share", fromLabels, fromZero, 1, "named like spam", "named like good nodes"},
	nameSpamDensity:   {"name_spam_density", fromLabels, linear, 1, "named like spam", "not named like spam"},

	reversePageRank:        {"reverse_pagerank", fromNodes, walkScale, 1, "its links reach far", "its links reach little"},
	inWeight:               {"in_weight", fromNodes, ratioScale, -1, "heavy in-links", "light in-links"},
	outWeight:              {"out_weight", fromNodes, ratioScale, 1, "heavy out-links", "light out-links"},
	inReturned:             {"in_returned", fromNodes, linear, 1, "returns many of its in-links", "returns few of its in-links"},
	outReturned:            {"out_returned", fromNodes, linear, 1, "many of its links are returned", "few of its links are returned"},
	pageRankPerLink:        {"pagerank_per_link", fromNodes, ratioScale, -1, "much PageRank for its in-links", "little PageRank for its in-links"},
	reversePageRankPerLink: {"reverse_pagerank_per_link", fromNodes, ratioScale, 1, "links where few others link", "links where many others link"},
	degreeRatio:            {"degree_ratio", fromNodes, ratioScale, -1, "more links in than out", "more links out than in"},
}, describeNeighborSignals()...)

func (s *signal) phrase(high bool) string {
	if high {
		return s.high
	}
	return s.low
}

// value returns the signal itself, from what a row stores of it.
func (s *signal) value(stored, meanLabel float64) float64 {
	switch s.scale {
	case walkScale:
		return max(math.Exp(stored)-faint, 0)
	case countScale, sizeScale:
		return math.Expm1(stored)
	case ratioScale:
		return math.Exp(stored)
	case shareScale:
		return stored + meanLabel
	}
	return stored
}

// neutral returns the stored value that says nothing, given the mean of the nodes that
// the model was fitted to.
func (s *signal) neutral(mean float64) float64 {
	switch s.scale {
	case sizeScale, shareScale, fromZero:
		return 0
	case fromOne:
		return 1
	}
	return mean
}
