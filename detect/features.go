package detect

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// featureBytes is the most that a scan holds for one feature of one node.
	featureBytes = 4
	// valuesRanked is about how many of a feature's values tell its quantiles.
	valuesRanked = 100_000
	// middleRank stands in for a gap.
	middleRank = 128
	// signalsPerColumn is the number of signals that a column of ranks gives, and also
	// that a feature of categories gives.
	signalsPerColumn = 4
)

// encoding says how a feature's values become signals.
type encoding struct {
	Name       string `json:"name"`
	Categories bool   `json:"categories"`
	// A quantity becomes its rank among the nodes, from 0 to 255: Ranks[i] from
	// Quantiles[i] up to the next.
	Quantiles []float64 `json:"quantiles,omitempty"`
	Ranks     []int     `json:"ranks,omitempty"`
	// Gaps says whether a second column tells where a quantity is missing.
	Gaps bool `json:"gaps"`
}

func newEncoding(f csr.Feature) encoding {
	e := encoding{Name: f.Name, Categories: f.Categories != nil}
	if e.Categories {
		return e
	}
	present := 0
	for _, x := range f.Values {
		if !math.IsNaN(x) {
			present++
		}
	}
	e.Gaps = present < len(f.Values)
	var sample []float64
	stride, seen := present/valuesRanked+1, 0
	for _, x := range f.Values {
		if !math.IsNaN(x) {
			if seen%stride == 0 {
				sample = append(sample, x)
			}
			seen++
		}
	}
	if len(sample) == 0 {
		return e
	}
	slices.Sort(sample)
	for i := range math.MaxUint8 + 1 {
		e.Quantiles = append(e.Quantiles, sample[i*(len(sample)-1)/math.MaxUint8])
	}
	e.Quantiles = slices.Compact(e.Quantiles)
	// Each step gets the mean rank of the values in it.
	for i, quantile := range e.Quantiles {
		first, _ := slices.BinarySearch(sample, quantile)
		end := len(sample)
		if i+1 < len(e.Quantiles) {
			end, _ = slices.BinarySearch(sample, e.Quantiles[i+1])
		}
		e.Ranks = append(e.Ranks, math.MaxUint8*(first+end)/(2*len(sample)))
	}
	return e
}

func (e *encoding) rank(x float64) uint8 {
	if math.IsNaN(x) || len(e.Ranks) == 0 {
		return middleRank
	}
	i, exact := slices.BinarySearch(e.Quantiles, x)
	if !exact {
		i = max(i-1, 0)
	}
	return uint8(e.Ranks[i])
}

// describeFeatures returns the signals of some features, in the order of a row: those
// of the columns of ranks, and then those of the categories.
func describeFeatures(encodings []encoding) []signal {
	var columns, categories []signal
	addColumn := func(name, high, low string) {
		columns = append(columns,
			signal{name, fromNodes, linear, 1, high, low},
			signal{name + ":in_mean", fromNodes, linear, 1, "linked from nodes with " + high, "linked from nodes with " + low},
			signal{name + ":out_mean", fromNodes, linear, 1, "links to nodes with " + high, "links to nodes with " + low},
			signal{name + ":cocited_mean", fromNodes, linear, 1, "cited alongside nodes with " + high, "cited alongside nodes with " + low})
	}
	for _, e := range encodings {
		name := "feature:" + e.Name
		if e.Categories {
			spam, good := e.Name+" is common among spam", e.Name+" is rare among spam"
			categories = append(categories,
				signal{name + ":spam_share", fromLabels, shareScale, 1, "its " + spam, "its " + good},
				signal{name + ":spam_density", fromLabels, ratioScale, 1, "its " + spam, "its " + good},
				signal{name + ":in_mean", fromLabels, ratioScale, 1, "linked from nodes whose " + spam, "linked from nodes whose " + good},
				signal{name + ":out_mean", fromLabels, ratioScale, 1, "links to nodes whose " + spam, "links to nodes whose " + good})
			continue
		}
		addColumn(name, "high "+e.Name, "low "+e.Name)
		if e.Gaps {
			addColumn(name+":missing", "no "+e.Name, "a known "+e.Name)
		}
	}
	return append(columns, categories...)
}

// allSignals describes a whole row.
func allSignals(encodings []encoding) []signal {
	return slices.Concat(catalogue, describeFeatures(encodings))
}

// features holds the problem's features as the signals need them.
type features struct {
	encodings []encoding
	// ranks has a row of width columns for each node, and outMeans their means over the
	// nodes that it links to.
	width           int
	ranks, outMeans []uint8
	categories      []partition
	// known marks the nodes that have a value of any feature. It is nil without features.
	known []bool
}

// encodeFeatures encodes the leader's features as the given model does, or else anew.
func (s *scanner) encodeFeatures(ctx context.Context, p Problem) error {
	f := &s.features
	if err := s.chooseEncodings(ctx, p); err != nil || len(f.encodings) == 0 {
		return err
	}
	values := make([][]float64, len(f.encodings))
	for i, e := range f.encodings {
		var whole []float64
		if s.shard.Group.Leads() {
			whole = p.feature(e.Name).Values
		}
		var err error
		values[i], err = shard.Scatter(s.shard, whole)
		if err == nil && e.Categories {
			f.categories = append(f.categories, partition{})
			f.categories[len(f.categories)-1], err = s.newPartition(categoriesOf(whole))
		}
		if err != nil {
			return err
		}
	}
	f.width = len(describeFeatures(f.encodings))/signalsPerColumn - len(f.categories)
	cells := s.shard.Len() * f.width
	f.ranks, f.outMeans, f.known = mem.Make[uint8](cells), mem.Make[uint8](cells), mem.Make[bool](s.shard.Own)
	if err := s.eachNode(ctx, outSide, func(u uint32) { f.encodeNode(u, values) }); err != nil {
		return err
	}
	if err := shard.Share(s.shard, f.ranks, f.width); err != nil {
		return err
	}
	out := s.shard.Out
	err := s.eachNode(ctx, outSide, func(u uint32) {
		var buffer [2 * maxFeatures]int
		for column, sum := range f.sumRows(buffer[:], f.ranks, out.Row(u)) {
			f.outMeans[int(u)*f.width+column] = uint8((sum + out.Degree(u)/2) / max(out.Degree(u), 1))
		}
	})
	if err != nil {
		return err
	}
	return shard.Share(s.shard, f.outMeans, f.width)
}

func (s *scanner) chooseEncodings(ctx context.Context, p Problem) error {
	if s.Model != nil {
		s.features.encodings = s.Model.encodings
		return nil
	}
	encodings := make([]encoding, len(p.Features))
	err := par.Run(ctx, s.Threads, len(p.Features), func(_, i int) { encodings[i] = newEncoding(p.Features[i]) })
	s.features.encodings = encodings
	if err != nil || s.shard.Alone() {
		return err
	}
	text, err := json.Marshal(encodings)
	if err != nil {
		return err
	}
	text, err = shard.Broadcast(s.shard, text)
	if err != nil || s.shard.Group.Leads() {
		return err
	}
	return json.Unmarshal(text, &s.features.encodings)
}

// feature returns the problem's feature of a name, or nil.
func (p Problem) feature(name string) *csr.Feature {
	if i := slices.IndexFunc(p.Features, func(f csr.Feature) bool { return f.Name == name }); i >= 0 {
		return &p.Features[i]
	}
	return nil
}

// hasFeature checks that the problem has a feature that an encoding can be applied to.
func (p Problem) hasFeature(e encoding) error {
	kinds := map[bool]string{false: "numbers", true: "categories"}
	switch f := p.feature(e.Name); {
	case f == nil:
		return fmt.Errorf("the model was fitted with the feature %q, which is not given", e.Name)
	case (f.Categories != nil) != e.Categories:
		return fmt.Errorf("the feature %q holds %s, but held %s when the model was fitted", e.Name, kinds[!e.Categories], kinds[e.Categories])
	}
	return nil
}

// categoriesOf returns each node's category or none, and nil for nil.
func categoriesOf(values []float64) []uint32 {
	if values == nil {
		return nil
	}
	classOf := mem.Make[uint32](len(values))
	for u, x := range values {
		classOf[u] = none
		if !math.IsNaN(x) {
			classOf[u] = uint32(x)
		}
	}
	return classOf
}

func (f *features) encodeNode(u uint32, values [][]float64) {
	at := int(u) * f.width
	for i := range f.encodings {
		e, missing := &f.encodings[i], math.IsNaN(values[i][u])
		f.known[u] = f.known[u] || !missing
		if e.Categories {
			continue
		}
		f.ranks[at] = e.rank(values[i][u])
		at++
		if e.Gaps {
			if missing {
				f.ranks[at] = math.MaxUint8
			}
			at++
		}
	}
}

// sumRows returns, in a buffer, the sum of each column of a table over some nodes.
func (f *features) sumRows(buffer []int, table []uint8, nodes []uint32) []int {
	sums := buffer[:f.width]
	clear(sums)
	for _, v := range nodes {
		for column, rank := range table[int(v)*f.width:][:len(sums)] {
			sums[column] += int(rank)
		}
	}
	return sums
}

// categoryEvidence is what the labels say of one category.
type categoryEvidence struct{ excess, enrichment float64 }

func (e *evidence) tallyCategories() (byFeature [][]categoryEvidence) {
	for _, p := range e.features.categories {
		found := make([]categoryEvidence, len(p.sizes))
		for category, t := range e.tallies(len(p.sizes), p.classOfLabel) {
			found[category] = categoryEvidence{t.excess(e.prior), e.enrichment(t, float64(p.sizes[category]))}
		}
		byFeature = append(byFeature, found)
	}
	return byFeature
}

// readFeatures fills in the signals of the features, and reports whether the node has any.
func (r *reader) readFeatures(u uint32, signals []float64) (known bool) {
	f := &r.features
	if f.known == nil {
		return false
	}
	in, out := r.shard.In.Row(u), r.shard.Out.Row(u)
	var buffer [2 * maxFeatures]int
	for place, mean := range [signalsPerColumn]struct {
		table []uint8
		nodes []uint32
	}{{f.ranks, []uint32{u}}, {f.ranks, in}, {f.ranks, out}, {f.outMeans, in}} {
		share := 1 / float64(math.MaxUint8*max(len(mean.nodes), 1))
		for column, sum := range f.sumRows(buffer[:], mean.table, mean.nodes) {
			signals[column*signalsPerColumn+place] = float64(sum) * share
		}
	}
	for i, p := range f.categories {
		mean := func(nodes ...uint32) (sum categoryEvidence) {
			for _, v := range nodes {
				if category := p.classOf[v]; category != none {
					sum.excess += r.categories[i][category].excess / float64(len(nodes))
					sum.enrichment += r.categories[i][category].enrichment / float64(len(nodes))
				}
			}
			return sum
		}
		own := mean(u)
		copy(signals[(f.width+i)*signalsPerColumn:], []float64{own.excess, own.enrichment, mean(in...).enrichment, mean(out...).enrichment})
	}
	return f.known[u]
}
