package cluster

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/internal/spreadfarm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// compareFarms finds the farms on so many processes and on one. It returns the size
// of the remainder.
func compareFarms(t *testing.T, g *csr.Graph, size int, load LoadOptions) (remainder int, err error) {
	pageRank, err := rank.Solve(t.Context(), rank.Problem{Graph: g, Damping: new(0.2)}, rank.Options{})
	if err != nil {
		return 0, err
	}
	var got FarmResult
	scores := pageRank.Scores
	demoted := slices.Clone(scores)
	err = inParts(t, testgraph.File(t, g), size, load, func(shared *Graph, p *Part) error {
		found, err := Farms(t.Context(), p, FarmProblem{Rank: &rank.Problem{Damping: new(0.2)}}, farm.Options{})
		if err != nil {
			return err
		}
		if p.shard.Group.Leads() {
			got = found
		}
		lo, hi := shared.Range()
		return shared.Demote(found, demoted[lo:hi], 0.5)
	})
	if err != nil {
		return 0, err
	}
	if err := farm.Check(t.Context(), farm.Problem{Graph: g}, got.Result); err != nil {
		return 0, err
	}
	want, err := farm.Solve(t.Context(), farm.Problem{Graph: g}, farm.Options{})
	if err != nil || len(got.Farms) != len(want.Farms) || got.Irreducible != want.Irreducible {
		return 0, fmt.Errorf("got %+v, want %+v, %w", got.Result, want, err)
	}
	for i, w := range want.Farms {
		f := got.Farms[i]
		if !slices.Equal(f.Nodes, w.Nodes) || f.Period != w.Period || f.InLinks != w.InLinks || !floats.EqualApprox(f.Stationary, w.Stationary, 1e-9) ||
			math.Abs(got.Held[i]-w.Mass(scores)) > 2e-9 || string(got.AppendName(nil, w.Nodes[0])) != g.Names().Name(w.Nodes[0]) {
			return 0, fmt.Errorf("farm %d is %+v and holds %v, want %+v", i, f, got.Held[i], w)
		}
	}
	want.Demote(scores, 0.5)
	if !slices.Equal(demoted, scores) {
		return 0, fmt.Errorf("demotion gives %v, want %v", demoted, scores)
	}
	return len(got.global), nil
}

func TestFarmsAreThoseOfOneProcess(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		if _, err := compareFarms(t, testgraph.Small(rt), rapid.IntRange(1, 6).Draw(rt, "processes"), eitherLoad(rt)); err != nil {
			rt.Fatal(err)
		}
	})
}

func TestOnlyTheRemainderIsGathered(t *testing.T) {
	// A path that changes sides at each step, and ends at a dangling node, beside a farm.
	const half = spreadfarm.MaxRounds
	zigzag := testgraph.Build(2*half+2, func(b *csr.Builder) {
		for u := range uint32(half) {
			b.Add(u, half+u)
			if u > 0 {
				b.Add(half+u-1, u)
			}
		}
		b.Add(2*half, 2*half+1)
		b.Add(2*half+1, 2*half)
	})
	for name, c := range map[string]struct {
		graph       *csr.Graph
		least, most int
	}{
		"no node":                {testgraph.Of(0), 0, 0},
		"a path":                 {testgraph.Path(1000), 0, 0},
		"one closed component":   {testgraph.Cycle(100), 100, 100},
		"nothing but one farm":   {testgraph.Of(4, [][2]uint32{{0, 3}, {3, 0}, {1, 0}, {1, 2}}...), 2, 2},
		"a crawl":                {testgraph.Sites(50_000, true, 8), 5000, 20_000},
		"a search that is ended": {zigzag, 3, half + 2},
	} {
		for _, size := range []int{2, 4} {
			if gathered, err := compareFarms(t, c.graph, size, outgoing); err != nil || gathered < c.least || gathered > c.most {
				t.Errorf("%s on %d processes: gathered %d nodes, want %d to %d; %v", name, size, gathered, c.least, c.most, err)
			}
		}
	}
}
