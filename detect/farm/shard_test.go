package farm

import (
	"math"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

// compareSearches fails unless so many processes find what one does, and returns that.
func compareSearches(t *testing.T, p SearchProblem, processes int) (groups GroupResult, blocks BlockResult) {
	t.Helper()
	ctx, opts := t.Context(), SearchOptions{Threads: 2}
	p.PageRank, _ = p.pageRank(ctx, 1)
	closed, _ := Solve(ctx, Problem{Graph: p.Graph}, Options{SkipStationary: true})
	for _, err := range mpitest.Simulate(processes, func(pipe mpitest.Pipe) error {
		s, err := shard.Split(group.New(pipe), p.Graph)
		if err != nil {
			return err
		}
		own := p
		own.Closed = &closed
		own.PageRank, _ = shard.Scatter(s, p.PageRank)
		own.Domains, _ = shard.Scatter(s, p.Domains)
		own.Domains, _ = shard.Extend(s, own.Domains)
		ownGroups, ownBlocks, err := SearchShard(ctx, s, own, opts)
		if s.Group.Leads() {
			groups, blocks = ownGroups, ownBlocks
		}
		return s.Group.Finish(err)
	}) {
		if err != nil {
			t.Fatal(err)
		}
	}
	wantGroups, err := FindGroups(ctx, p, opts)
	sameGroup := func(a, b Group) bool {
		return slices.Equal(a.Nodes, b.Nodes) && a.Target == b.Target && a.Kept == b.Kept && math.Abs(a.Suspicion-b.Suspicion) < 1e-12
	}
	if err != nil || !slices.EqualFunc(groups.Groups, wantGroups.Groups, sameGroup) {
		t.Errorf("%d processes find %d groups, and one finds %d others, or %v", processes, len(groups.Groups), len(wantGroups.Groups), err)
	}
	wantBlocks, err := FindBlocks(ctx, p, opts)
	if err != nil || !reflect.DeepEqual(blocks, wantBlocks) {
		t.Errorf("%d processes find %d blocks, and one finds %d others, or %v", processes, len(blocks.Blocks), len(wantBlocks.Blocks), err)
	}
	return groups, blocks
}

// Small graphs on many processes leave some without any node or arc.
func TestSearchesOfSmallShardsAgreeWithOneProcess(t *testing.T) {
	rapid.Check(t, func(rt *rapid.T) {
		compareSearches(t, SearchProblem{Graph: testgraph.Small(rt), InNodeOrder: true}, rapid.IntRange(2, 6).Draw(rt, "processes"))
	})
}

func TestSearchesOfShardsAgreeWithOneProcess(t *testing.T) {
	web, err := generate.Web{Hosts: 6000, Leaks: 1, Lures: 10, Seed: 1}.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	compareSearches(t, SearchProblem{Graph: web.Graph}, 3)

	n := uint32(web.Graph.Nodes())
	domains := make([]uint32, n)
	for u := range domains {
		domains[u] = uint32(u / 2)
	}
	for _, weighted := range []bool{false, true} {
		g := testgraph.Build(int(n), func(b *csr.Builder) {
			for u := range n {
				for _, v := range web.Graph.Out().Row(u) {
					if weighted {
						b.AddWeighted(u, v, float64(1+(u+v)%3))
					} else {
						b.Add(u, v)
					}
				}
			}
			for source := range uint32(60) { // a block whose members lie in every process
				for target := range uint32(12) {
					b.Add(7+source*(n/60), 100+target*(n/12))
				}
			}
		})
		for processes, domains := range map[int][]uint32{2: nil, 5: domains} {
			groups, blocks := compareSearches(t, SearchProblem{Graph: g, Domains: domains, InNodeOrder: true}, processes)
			if len(blocks.Blocks) == 0 || !slices.ContainsFunc(groups.Groups, func(g Group) bool { return g.Kept < 1 }) {
				t.Error("there is no leaky farm, or no block, to compare")
			}
		}
	}
}
