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
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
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

// Four walks at once need more than the limit allows. One at a time needs less than mem.Check looks at.
func TestProcessesShortOfMemorySaySo(t *testing.T) {
	const processes, nodes, walks = 2, 500_000, 4
	g, err := csr.New(t.Context(), csr.Adjacency{Offsets: make([]int64, nodes+1)}, nil, csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	unlimited := debug.SetMemoryLimit(-1)
	defer debug.SetMemoryLimit(unlimited)
	for _, limited := range []bool{false, true} {
		process := func(pipe mpitest.Pipe) error {
			members := group.New(pipe)
			part, err := shard.Split(members, g)
			if err != nil {
				return err
			}
			// The limit is shared, so the leader sets it while the other process waits.
			if limit, _ := members.Any(limited); limit && members.Leads() {
				debug.FreeOSMemory()
				debug.SetMemoryLimit(mem.InUse() + 4<<20)
			}
			_, _ = members.Any(false)
			series, err := NewSeries(t.Context(), part, false, walks, walks, Settings{Damping: 0.85, Tolerance: 1e-9})
			debug.SetMemoryLimit(unlimited)
			if err != nil {
				return err
			}
			solved, err := series.SolveOne(t.Context(), Walk{Seeds: Seeds{Kind: Anywhere}})
			if err == nil && (solved.ShortOfMemory != limited || (series.Together < walks) != limited) {
				t.Errorf("limited: %v; %d walks go together, and ShortOfMemory is %v", limited, series.Together, solved.ShortOfMemory)
			}
			return err
		}
		if err := errors.Join(mpitest.Simulate(processes, process)...); err != nil {
			t.Fatal(err)
		}
	}
}
