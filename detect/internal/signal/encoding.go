package signal

import (
	"context"
	"encoding/json"
	"fmt"
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	// MaxFeatures is the most features that a scan takes.
	MaxFeatures = 200
	// valuesRanked is about how many of a feature's values tell its quantiles.
	valuesRanked = 100_000
	// middleRank stands in for a gap.
	middleRank = 128
)

// Encoding says how a feature's values become signals. A saved model holds it.
type Encoding struct {
	Name       string `json:"name"`
	Categories bool   `json:"categories"`
	// Caseless is false for categories that were told apart exactly as they were written.
	Caseless bool `json:"caseless,omitempty"`
	// A quantity becomes its rank among the nodes, from 0 to 255: Ranks[i] from
	// Quantiles[i] up to the next.
	Quantiles []float64 `json:"quantiles,omitempty"`
	Ranks     []int     `json:"ranks,omitempty"`
	// Gaps says whether a second column tells where a quantity is missing.
	Gaps bool `json:"gaps"`
}

func newEncoding(f csr.Feature) Encoding {
	e := Encoding{Name: f.Name, Categories: f.Categories != nil, Caseless: f.Categories != nil}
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
	e.Quantiles = cutPoints(sample)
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

func (e *Encoding) rank(x float64) uint8 {
	if math.IsNaN(x) || len(e.Ranks) == 0 {
		return middleRank
	}
	i, exact := slices.BinarySearch(e.Quantiles, x)
	if !exact {
		i = max(i-1, 0)
	}
	return uint8(e.Ranks[i])
}

// NewEncodings returns to all processes the encodings of the leader's features.
func NewEncodings(ctx context.Context, in *Inputs) ([]Encoding, error) {
	encodings := make([]Encoding, len(in.Features))
	if err := par.Run(ctx, in.threads(), len(encodings), func(_, i int) { encodings[i] = newEncoding(in.Features[i]) }); err != nil {
		return nil, err
	}
	text, err := json.Marshal(encodings)
	if err == nil {
		text, err = shard.Broadcast(in.shard(), text)
	}
	if err != nil {
		return nil, err
	}
	err = json.Unmarshal(text, &encodings)
	return encodings, err
}

// Check returns an error if the encoding's feature is not among those given, is of another kind, or has no values.
func (e *Encoding) Check(features []csr.Feature) error {
	isEmpty := func(f csr.Feature) bool { return f.Name == e.Name && !f.HasValues() }
	if hadValues := e.Categories || len(e.Ranks) > 0; hadValues && slices.ContainsFunc(features, isEmpty) {
		return fmt.Errorf("the model was fitted with the feature %q, which has no value for any node; fill it in, or fit a new model", e.Name)
	}
	_, err := e.find(features)
	return err
}

// find returns the feature that the encoding can be applied to.
func (e *Encoding) find(features []csr.Feature) (*csr.Feature, error) {
	kinds := map[bool]string{false: "numbers", true: "categories"}
	switch i := slices.IndexFunc(features, func(f csr.Feature) bool { return f.Name == e.Name }); {
	case i < 0:
		return nil, fmt.Errorf("the model was fitted with the feature %q, which is not given", e.Name)
	case (features[i].Categories != nil) != e.Categories:
		return nil, fmt.Errorf("the feature %q holds %s, but held %s when the model was fitted", e.Name, kinds[!e.Categories], kinds[e.Categories])
	default:
		return &features[i], nil
	}
}
