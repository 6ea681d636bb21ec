package signal

import (
	"context"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/backend"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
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

// The traits of a node's shape, whose means over a node's neighbours are signals.
const (
	inDegreeTrait = iota
	outDegreeTrait
	inWeightTrait
	outWeightTrait
	inReturnedTrait
	outReturnedTrait
	pageRankTrait
	reversePageRankTrait
	traitCount
)

// trait says how a signal is stored in a byte, and how the Reason for its mean reads.
type trait struct {
	name  string
	scale scale
	// The signal, as a row stores it, is the byte less zero, times step.
	zero, step float64
	high, low  string
}

var traits = [traitCount]trait{
	inDegreeTrait:        {"in_degree", countScale, 0, 1.0 / 14, "nodes with many in-links", "nodes with few in-links"},
	outDegreeTrait:       {"out_degree", countScale, 0, 1.0 / 14, "nodes with many out-links", "nodes with few out-links"},
	inWeightTrait:        {"in_weight", ratioScale, 128, 1.0 / 24, "nodes with heavy in-links", "nodes with light in-links"},
	outWeightTrait:       {"out_weight", ratioScale, 128, 1.0 / 24, "nodes with heavy out-links", "nodes with light out-links"},
	inReturnedTrait:      {"in_returned", linear, 0, 1.0 / 255, "nodes that return many links", "nodes that return few links"},
	outReturnedTrait:     {"out_returned", linear, 0, 1.0 / 255, "nodes whose links are returned", "nodes whose links are seldom returned"},
	pageRankTrait:        {"pagerank", walkScale, 42, 1.0 / 14, "nodes of high PageRank", "nodes of low PageRank"},
	reversePageRankTrait: {"reverse_pagerank", walkScale, 42, 1.0 / 14, "nodes whose links reach far", "nodes whose links reach little"},
}

func (t *trait) encode(stored float64) uint8 {
	return uint8(min(max(int(t.zero+stored/t.step+0.5), 0), math.MaxUint8))
}

func (t *trait) decode(code float64) float64 { return (code - t.zero) * t.step }

// profile is what a node's neighbours need to know of its shape. The assembly knows its layout.
type profile struct {
	traits [traitCount]uint8
	// meanDegrees holds, by side, the means of the two degree traits over its neighbours.
	meanDegrees [2][2]uint8
}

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

// profileNodes returns every local node's profile.
func profileNodes(ctx context.Context, inputs *Inputs) ([]profile, error) {
	g := inputs.shard().Graph
	profiles, meter := mem.Make[profile](g.Nodes()), option.StartMeter(inputs.Backend.Settings().Progress, "describing the nodes", 3)
	usualWeight, err := meanWeight(inputs.shard(), inputs.threads())
	if err != nil {
		return nil, err
	}
	err = inputs.eachNode(ctx, outSide, func(u uint32) {
		in, out := g.In().Row(u), g.Out().Row(u)
		mutual := float64(countCommon(in, out))
		stored := [traitCount]float64{
			inDegreeTrait:        logCount(len(in)),
			outDegreeTrait:       logCount(len(out)),
			inWeightTrait:        logWeight(g.In(), u, usualWeight),
			outWeightTrait:       logWeight(g.Out(), u, usualWeight),
			inReturnedTrait:      mutual / float64(max(len(in), 1)),
			outReturnedTrait:     mutual / float64(max(len(out), 1)),
			pageRankTrait:        inputs.Methods.logPageRank(backend.Forward, u),
			reversePageRankTrait: inputs.Methods.logPageRank(backend.Backward, u),
		}
		for t := range traits {
			profiles[u].traits[t] = traits[t].encode(stored[t])
		}
	})
	if err == nil {
		err = shard.Share(inputs.shard(), profiles, 1)
	}
	// More of the degrees fit the cache without the other traits.
	degrees := mem.Make[[2]uint8](len(profiles))
	par.Blocks(inputs.threads(), len(profiles), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			degrees[u] = [2]uint8{profiles[u].traits[inDegreeTrait], profiles[u].traits[outDegreeTrait]}
		}
	})
	for side := 0; side < 2 && err == nil; side++ {
		meter.Add(1)
		rows := inputs.rows(side)
		err = inputs.eachNode(ctx, side, func(u uint32) {
			var in, out int
			for part := range mem.Parts(degrees, rows.Row(u)) {
				for _, v := range part {
					in += int(degrees[v][0])
					out += int(degrees[v][1])
				}
			}
			count := max(rows.Degree(u), 1)
			profiles[u].meanDegrees[side] = [2]uint8{uint8((in + count/2) / count), uint8((out + count/2) / count)}
		})
	}
	if err != nil {
		return nil, err
	}
	meter.Add(1)
	return profiles, shard.Share(inputs.shard(), profiles, 1)
}

// countCommon returns the number of nodes that two ascending lists share.
func countCommon(a, b []uint32) (common int) {
	if len(a) > len(b) {
		a, b = b, a
	}
	// A hub's list is searched rather than read, if it is so many times as long as the other.
	const lopsided = 16
	if len(b) >= lopsided*len(a) {
		for _, u := range a {
			place, found := slices.BinarySearch(b, u)
			if found {
				common++
			}
			b = b[place:]
		}
		return common
	}
	for i, j := 0, 0; i < len(a) && j < len(b); {
		x, y := a[i], b[j]
		// Three tests without an else compile to no branch.
		if x == y {
			common++
		}
		if x <= y {
			i++
		}
		if x >= y {
			j++
		}
	}
	return common
}

// meanWeight returns that of the whole graph's arcs, or 0 if they have none.
func meanWeight(s *shard.Shard, threads int) (float64, error) {
	weights := s.Out.Weights
	return group.Total(s.Group, par.Sum(threads, len(weights), func(lo, hi int) (sum float64) {
		for _, w := range weights[lo:hi] {
			sum += w / float64(s.Arcs)
		}
		return sum
	}))
}

// logWeight returns the logarithm of the mean weight of a node's arcs, in units of the
// usual one. It is 0 without arcs or weights.
func logWeight(rows csr.Adjacency, u uint32, usual float64) float64 {
	if usual == 0 || rows.Degree(u) == 0 {
		return 0
	}
	const widestRatio = 1e4
	return log(min(max(rows.Strength(u)/usual/float64(rows.Degree(u)), 1/widestRatio), widestRatio))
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
