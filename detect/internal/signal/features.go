package signal

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// signalsPerColumn is the number of signals that a column of ranks gives, and also that a
// feature of categories gives.
const signalsPerColumn = 4

// featureFamily returns the signals of the caller's own facts about the nodes.
func featureFamily(encodings []Encoding) Family {
	return Family{"features", describeFeatures(encodings), func(ctx context.Context, in *Inputs) (prepared, error) {
		f := &features{shard: in.shard(), encodings: encodings}
		return f.under, f.encode(ctx, in)
	}}
}

// describeFeatures returns the signals of some features, in the order of a row: those
// of the columns of ranks, and then those of the categories.
func describeFeatures(encodings []Encoding) []Signal {
	var columns, categories []Signal
	addColumn := func(name, high, low string) {
		columns = append(columns,
			declare(name, fromNodes, linear, 1, high, low),
			declare(name+":in_mean", fromNodes, linear, 1, "linked from nodes with "+high, "linked from nodes with "+low),
			declare(name+":out_mean", fromNodes, linear, 1, "links to nodes with "+high, "links to nodes with "+low),
			declare(name+":cocited_mean", fromNodes, linear, 1, "cited alongside nodes with "+high, "cited alongside nodes with "+low))
	}
	for _, e := range encodings {
		name := "feature:" + e.Name
		if e.Categories {
			spam, good := e.Name+" is common among spam", e.Name+" is rare among spam"
			categories = append(categories,
				declare(name+":spam_share", fromLabels, shareScale, 1, "its "+spam, "its "+good),
				declare(name+":spam_density", fromLabels, ratioScale, 1, "its "+spam, "its "+good),
				declare(name+":in_mean", fromLabels, ratioScale, 1, "linked from nodes whose "+spam, "linked from nodes whose "+good),
				declare(name+":out_mean", fromLabels, ratioScale, 1, "links to nodes whose "+spam, "links to nodes whose "+good))
			continue
		}
		addColumn(name, "high "+e.Name, "low "+e.Name)
		if e.Gaps {
			addColumn(name+":missing", "no "+e.Name, "a known "+e.Name)
		}
	}
	return append(columns, categories...)
}

// features holds the features as the signals need them.
type features struct {
	shard     *shard.Shard
	encodings []Encoding
	// ranks has a row of width columns for each node, and outMeans their means over the
	// nodes that it links to.
	width           int
	ranks, outMeans []uint8
	categories      []Partition
	// known marks the nodes that have a value of any feature. It is nil without features.
	known []bool
}

// encode deals out the leader's features, and turns them into ranks and categories.
func (f *features) encode(ctx context.Context, in *Inputs) error {
	if len(f.encodings) == 0 {
		return nil
	}
	values := make([][]float64, len(f.encodings))
	for i, e := range f.encodings {
		var whole []float64
		if feature, err := e.find(in.Features); err == nil { // only the leader has the features
			whole = feature.Values
		}
		var err error
		values[i], err = shard.Scatter(f.shard, whole)
		if err == nil && e.Categories {
			f.categories = append(f.categories, Partition{})
			f.categories[len(f.categories)-1], err = NewPartition(in.Labels, categoriesOf(whole))
		}
		if err != nil {
			return err
		}
	}
	f.width = len(describeFeatures(f.encodings))/signalsPerColumn - len(f.categories)
	cells := f.shard.Len() * f.width
	f.ranks, f.outMeans, f.known = mem.Make[uint8](cells), mem.Make[uint8](cells), mem.Make[bool](f.shard.Own)
	if err := in.eachNode(ctx, outSide, func(u uint32) { f.encodeNode(u, values) }); err != nil {
		return err
	}
	if err := shard.Share(f.shard, f.ranks, f.width); err != nil {
		return err
	}
	out := f.shard.Out
	err := in.eachNode(ctx, outSide, func(u uint32) {
		var buffer [2 * MaxFeatures]int
		for column, sum := range f.sumRows(buffer[:], f.ranks, out.Row(u)) {
			f.outMeans[int(u)*f.width+column] = uint8((sum + out.Degree(u)/2) / max(out.Degree(u), 1))
		}
	})
	if err != nil {
		return err
	}
	return shard.Share(f.shard, f.outMeans, f.width)
}

// categoriesOf returns each node's category or noPart, and nil for nil.
func categoriesOf(values []float64) []uint32 {
	if values == nil {
		return nil
	}
	partOf := mem.Make[uint32](len(values))
	for u, x := range values {
		partOf[u] = noPart
		if !math.IsNaN(x) {
			partOf[u] = uint32(x)
		}
	}
	return partOf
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

func (f *features) under(_ context.Context, shown *Shown) (filler, error) {
	byFeature := make([][]categoryEvidence, len(f.categories))
	for i, p := range f.categories {
		for category, w := range shown.weighParts(p) {
			byFeature[i] = append(byFeature[i], categoryEvidence{shown.excess(w), shown.enrichment(w, float64(p.sizes[category]))})
		}
	}
	return func(n node, row []float64, _ *scratch) bool { return f.fill(n.u, row, byFeature) }, nil
}

// fill reports whether the node has a value of any feature.
func (f *features) fill(u uint32, signals []float64, categories [][]categoryEvidence) (known bool) {
	if f.known == nil {
		return false
	}
	in, out := f.shard.In.Row(u), f.shard.Out.Row(u)
	var buffer [2 * MaxFeatures]int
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
				if category := p.partOf[v]; category != noPart {
					sum.excess += categories[i][category].excess / float64(len(nodes))
					sum.enrichment += categories[i][category].enrichment / float64(len(nodes))
				}
			}
			return sum
		}
		own := mean(u)
		copy(signals[(f.width+i)*signalsPerColumn:], []float64{own.excess, own.enrichment, mean(in...).enrichment, mean(out...).enrichment})
	}
	return f.known[u]
}
