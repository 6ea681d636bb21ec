package walk

import (
	"errors"
	"runtime/debug"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// The graph has so many arcs a node that its layout needs far more than the power method.
// Each node links to the next few, so the PageRank is even.
func TestASeriesShortOfMemorySaysSo(t *testing.T) {
	const nodes, degree = 20_000, 450
	rows := csr.Adjacency{Offsets: make([]int64, nodes+1), Neighbors: make([]uint32, nodes*degree)}
	for u := range rows.Offsets {
		rows.Offsets[u] = int64(u * degree)
	}
	for arc := range rows.Neighbors {
		rows.Neighbors[arc] = uint32((arc/degree + arc%degree + 1) % nodes)
	}
	for u := range uint32(nodes) {
		slices.Sort(rows.Row(u))
	}
	g, err := csr.New(t.Context(), rows, nil, csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	debug.FreeOSMemory()
	defer debug.SetMemoryLimit(debug.SetMemoryLimit(mem.InUse() + 8<<20))

	var stage string
	settings := Settings{Damping: 0.85, Tolerance: 1e-5, Progress: func(name string, _, _ int64) { stage = name }}
	series, err := NewSeries(t.Context(), shard.Whole(g), false, 1, 1, settings)
	if err != nil {
		t.Fatal(err)
	}
	solved, err := series.Solve(t.Context(), []Walk{{Seeds: Seeds{Kind: Anywhere}}})
	if err != nil {
		t.Fatal(err)
	}
	if distance := floats.Distance(solved[0].Scores, slices.Repeat([]float64{1.0 / nodes}, nodes), 1); distance > settings.Tolerance {
		t.Errorf("the scores are %g from even", distance)
	}
	if !strings.Contains(stage, "power method, as memory is short") {
		t.Errorf("the stage is %q", stage)
	}

	const tooMany = 200 // vectors of 160 kB
	if _, err := NewSeries(t.Context(), shard.Whole(g), false, tooMany, tooMany, settings); !errors.Is(err, csr.ErrOutOfMemory) {
		t.Errorf("with no room for the scores that are kept: %v", err)
	}
}
