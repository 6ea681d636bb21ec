package signal

import (
	"context"

	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
)

// The signals of a node's own shape. Those of the nodes that link to it follow, and then those
// of the nodes that it links to.
const (
	pageRank = iota
	reversePageRank
	pageRankPerLink
	reversePageRankPerLink

	inDegree
	outDegree
	degreeRatio
	inWeight
	outWeight
	inReturned
	outReturned

	firstInNeighborSignal
	firstOutNeighborSignal = firstInNeighborSignal + neighborSignals
)

var shapeFamily = Family{"shape", append([]Signal{
	pageRank:               declare("pagerank", fromNodes, walkScale, -1, "high PageRank", "low PageRank"),
	reversePageRank:        declare("reverse_pagerank", fromNodes, walkScale, 1, "its links reach far", "its links reach little"),
	pageRankPerLink:        declare("pagerank_per_link", fromNodes, ratioScale, -1, "much PageRank for its in-links", "little PageRank for its in-links"),
	reversePageRankPerLink: declare("reverse_pagerank_per_link", fromNodes, ratioScale, 1, "links where few others link", "links where many others link"),

	inDegree:    declare("in_degree", fromNodes, countScale, -1, "many in-links", "few in-links"),
	outDegree:   declare("out_degree", fromNodes, countScale, 1, "many out-links", "few out-links"),
	degreeRatio: declare("degree_ratio", fromNodes, ratioScale, -1, "more links in than out", "more links out than in"),
	inWeight:    declare("in_weight", fromNodes, ratioScale, -1, "heavy in-links", "light in-links"),
	outWeight:   declare("out_weight", fromNodes, ratioScale, 1, "heavy out-links", "light out-links"),
	inReturned:  declare("in_returned", fromNodes, linear, 1, "returns many of its in-links", "returns few of its in-links"),
	outReturned: declare("out_returned", fromNodes, linear, 1, "many of its links are returned", "few of its links are returned"),
}, describeNeighborSignals()...), prepareShape}

// The signals of one side are the mean of each trait, and then three for each of the two
// degrees: its largest, its least, and its mean two links away, back on the other side.
const (
	firstLargestDegree = traitCount
	firstLeastDegree   = firstLargestDegree + 2
	firstFarDegree     = firstLeastDegree + 2
	neighborSignals    = firstFarDegree + 2
)

func describeNeighborSignals() (signals []Signal) {
	for _, side := range []struct{ name, link, farName, farLink string }{
		inSide:  {"in", "linked from ", "cocited", "cited alongside "},
		outSide: {"out", "links to ", "coupled", "links where "},
	} {
		add := func(name string, t trait, high, low string) {
			signals = append(signals, declare(name+t.name, fromNodes, t.scale, 1, high, low))
		}
		for _, t := range traits {
			add(side.name+"_mean_", t, side.link+t.high, side.link+t.low)
		}
		for _, t := range traits[:2] {
			add(side.name+"_max_", t, side.link+"some "+t.high, side.link+"no "+t.high)
		}
		for _, t := range traits[:2] {
			add(side.name+"_min_", t, side.link+"no "+t.low, side.link+"some "+t.low)
		}
		for _, t := range traits[:2] {
			ending := ""
			if side.name == "out" {
				ending = " link"
			}
			add(side.farName+"_mean_", t, side.farLink+t.high+ending, side.farLink+t.low+ending)
		}
	}
	return signals
}

// shape is the evidence of this family, which needs no labels.
type shape struct {
	shard    *shard.Shard
	methods  *Methods
	profiles []profile
}

func prepareShape(ctx context.Context, in *Inputs) (prepared, error) {
	profiles, err := profileNodes(ctx, in)
	s := &shape{in.shard(), in.Methods, profiles}
	return func(context.Context, *Shown) (filler, error) { return s.fill, nil }, err
}

// fill reports false, as every node has a shape, and that alone is no evidence.
func (s *shape) fill(n node, row []float64, _ *scratch) bool {
	u := n.u
	own := &s.profiles[u].traits
	row[inDegree], row[outDegree] = logCount(s.shard.In.Degree(u)), logCount(s.shard.Out.Degree(u))
	row[pageRank] = s.methods.logPageRank(backend.Forward, u)
	row[reversePageRank] = s.methods.logPageRank(backend.Backward, u)
	row[inWeight] = traits[inWeightTrait].decode(float64(own[inWeightTrait]))
	row[outWeight] = traits[outWeightTrait].decode(float64(own[outWeightTrait]))
	row[inReturned] = traits[inReturnedTrait].decode(float64(own[inReturnedTrait]))
	row[outReturned] = traits[outReturnedTrait].decode(float64(own[outReturnedTrait]))
	row[pageRankPerLink] = row[pageRank] - row[inDegree]
	row[reversePageRankPerLink] = row[reversePageRank] - row[outDegree]
	row[degreeRatio] = row[inDegree] - row[outDegree]

	s.fillNeighbors(s.shard.In.Row(u), outSide, (*[neighborSignals]float64)(row[firstInNeighborSignal:]))
	s.fillNeighbors(s.shard.Out.Row(u), inSide, (*[neighborSignals]float64)(row[firstOutNeighborSignal:]))
	return false
}

// fillNeighbors fills in the signals of the nodes on one side. All are 0 if there are none.
func (s *shape) fillNeighbors(neighbors []uint32, otherSide int, signals *[neighborSignals]float64) {
	if len(neighbors) == 0 {
		clear(signals[:])
		return
	}
	var sums profileSums
	sumProfiles(&sums, s.profiles, neighbors)
	share := 1 / float64(len(neighbors))
	for t := range traits {
		signals[t] = traits[t].decode(float64(sums.traits[t]) * share)
	}
	degree := &traits[inDegreeTrait]
	for i := range sums.most {
		signals[firstLargestDegree+i] = degree.decode(float64(sums.most[i]))
		signals[firstLeastDegree+i] = degree.decode(float64(sums.least[i]))
		signals[firstFarDegree+i] = degree.decode(float64(sums.meanDegrees[otherSide][i]) * share)
	}
}
