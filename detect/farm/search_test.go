package farm_test

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/rank"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// searched returns the groups and blocks, which must pass their checks and be the
// same on one thread and on several, which are given the closed subsets and run both searches in one call.
func searched(t rapid.TB, p farm.SearchProblem) ([]farm.Group, []farm.Block) {
	t.Helper()
	ctx := context.Background()
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	var groups [2]farm.GroupResult
	var blocks [2]farm.BlockResult
	var err error
	groups[0], err = farm.FindGroups(ctx, p, farm.SearchOptions{Threads: 1})
	must(err)
	blocks[0], err = farm.FindBlocks(ctx, p, farm.SearchOptions{Threads: 1})
	must(err)
	closed, err := farm.Solve(ctx, farm.Problem{Graph: p.Graph}, farm.Options{SkipStationary: true})
	must(err)
	p.Closed = &closed
	groups[1], blocks[1], err = farm.FindGroupsAndBlocks(ctx, p, farm.SearchOptions{Threads: 5})
	must(err)
	if !reflect.DeepEqual(groups[0], groups[1]) || !reflect.DeepEqual(blocks[0], blocks[1]) {
		t.Fatal("the result depends on the number of threads, or on who found the closed subsets")
	}
	must(farm.CheckGroups(ctx, p, groups[0]))
	must(farm.CheckBlocks(ctx, p, blocks[0]))
	return groups[0].Groups, blocks[0].Blocks
}

// honestNodes is the size of the random graph in which tests plant spam.
const honestNodes = 2000

// planted returns a random graph with further nodes and arcs.
func planted(plant func(b *csr.Builder, random *rand.Rand)) *csr.Graph {
	return testgraph.Build(honestNodes, func(b *csr.Builder) {
		random := rand.New(rand.NewPCG(1, 2))
		b.Unweighted = true
		for range 6 * honestNodes {
			b.Add(random.Uint32N(honestNodes*9/10), popular(random))
		}
		plant(b, random)
	})
}

func popular(random *rand.Rand) uint32 { return uint32(honestNodes * math.Pow(random.Float64(), 3)) }

// numbers returns count nodes in a row.
func numbers(first uint32, count int) []uint32 {
	nodes := make([]uint32, count)
	for i := range nodes {
		nodes[i] = first + uint32(i)
	}
	return nodes
}

// oneDomain gives each node its own domain, except that those from first share one.
func oneDomain(g *csr.Graph, first uint32) []uint32 {
	domains := numbers(0, g.Nodes())
	for u := range domains {
		domains[u] = min(domains[u], first)
	}
	return domains
}

// wheel is a ring whose nodes all link to the first, with some links in and out.
func wheel(size, leaks uint32) *csr.Graph {
	return planted(func(b *csr.Builder, random *rand.Rand) {
		for i := range size {
			b.Add(honestNodes+i, honestNodes+(i+1)%size)
			if i > 0 {
				b.Add(honestNodes+i, honestNodes)
			}
		}
		for range leaks {
			b.Add(honestNodes+random.Uint32N(size), popular(random))
			b.Add(random.Uint32N(honestNodes), honestNodes+random.Uint32N(size))
		}
	})
}

func TestALeakyFarmIsTheOnlySuspect(t *testing.T) {
	for _, size := range []uint32{12, 40, 100} {
		for _, leaks := range []uint32{0, 1, size / 4} {
			groups, _ := searched(t, farm.SearchProblem{Graph: wheel(size, leaks)})
			groups = slices.DeleteFunc(groups, func(g farm.Group) bool { return g.Suspicion < 0.5 })
			if len(groups) != 1 || groups[0].Target != honestNodes {
				t.Fatalf("%d nodes and %d leaks: the suspects are %+v", size, leaks, groups)
			}
			// An honest node that has a link both from and to the farm may count as a member.
			honest := slices.Index(groups[0].Nodes, honestNodes)
			if len(groups[0].Nodes)-honest != int(size) || honest > int(leaks/4) {
				t.Errorf("%d nodes and %d leaks: the members are %v", size, leaks, groups[0].Nodes)
			}
		}
	}
}

// The gain must agree with what really flows in: by links, by restarts and from
// dangling nodes.
func TestGainIsPageRankOverInflow(t *testing.T) {
	g, damping := wheel(40, 10), 0.9
	walk, err := rank.Solve(t.Context(), rank.Problem{Graph: g, Damping: &damping}, rank.Options{Tolerance: 1e-12})
	if err != nil {
		t.Fatal(err)
	}
	groups, _ := searched(t, farm.SearchProblem{Graph: g, PageRank: walk.Scores, Damping: &damping})
	group := groups[0]
	share := float64(len(group.Nodes)) / float64(g.Nodes())
	held, inflow := 0.0, (1-damping)*share
	for u, x := range walk.Scores {
		row := g.Out().Row(uint32(u))
		switch {
		case slices.Contains(group.Nodes, uint32(u)):
			held += x
		case len(row) == 0:
			inflow += damping * x * share
		default:
			for _, v := range row {
				if slices.Contains(group.Nodes, v) {
					inflow += damping * x / float64(len(row))
				}
			}
		}
	}
	if math.Abs(group.Gain-held/inflow) > 1e-6 {
		t.Errorf("the gain is %g, want %g", group.Gain, held/inflow)
	}
	own, _ := searched(t, farm.SearchProblem{Graph: g, Damping: &damping})
	if math.Abs(own[0].Gain-group.Gain) > 1e-3 {
		t.Errorf("without a given PageRank the gain is %g, want %g", own[0].Gain, group.Gain)
	}
}

func TestOrdinaryGroupsAreNoSuspects(t *testing.T) {
	closed, leaky := wheel(40, 0), wheel(40, 3)
	cliques := func(leak bool) *csr.Graph {
		return testgraph.Build(0, func(b *csr.Builder) {
			for u := range uint32(1000) {
				for _, v := range numbers(u/10*10, 10) {
					b.Add(u, v)
				}
				if leak && u%10 == 0 {
					b.Add(u, (u+15)%1000)
				}
			}
		})
	}
	for name, p := range map[string]farm.SearchProblem{
		"a closed pair":                 {Graph: wheel(2, 0)},
		"a closed site":                 {Graph: closed, Domains: oneDomain(closed, honestNodes)},
		"a leaky site":                  {Graph: leaky, Domains: oneDomain(leaky, honestNodes)},
		"a site and one other":          {Graph: closed, Domains: oneDomain(closed, honestNodes+1)},
		"nothing but closed cliques":    {Graph: cliques(false)},
		"nothing but close communities": {Graph: cliques(true)},
		"a path":                        {Graph: testgraph.Path(5000)},
		"a cycle":                       {Graph: testgraph.Cycle(5000)},
		"no arcs":                       {Graph: testgraph.Of(3)},
		"no nodes":                      {Graph: testgraph.Of(0)},
	} {
		groups, blocks := searched(t, p)
		if len(groups) > 0 && groups[0].Suspicion >= 0.5 || len(blocks) > 0 {
			t.Errorf("%s: %d blocks, and the groups begin %+v", name, len(blocks), groups[:min(1, len(groups))])
		}
	}
}

// The weights alone make this farm: most of its arcs lead out, but they are light.
func TestWeightsDecideWhatIsKept(t *testing.T) {
	for _, unit := range []float64{1e-150, 1, 1e150} {
		g := planted(func(b *csr.Builder, random *rand.Rand) {
			b.Unweighted = false
			b.Add(500, honestNodes)
			for i := range uint32(20) {
				b.AddWeighted(honestNodes+i, honestNodes+(i+1)%20, 95*unit)
				for j := range uint32(5) {
					b.AddWeighted(honestNodes+i, 100*j+random.Uint32N(100), unit)
				}
			}
		})
		groups, _ := searched(t, farm.SearchProblem{Graph: g})
		if got := groups[0]; len(got.Nodes) != 20 || math.Abs(got.Kept-0.95) > 1e-12 || got.Suspicion < 0.5 {
			t.Errorf("in units of %g the first group is %+v", unit, got)
		}
	}
}

// bought has 100 sources that link to a third of 20 targets, and to popular nodes.
func bought(more func(b *csr.Builder, source uint32, random *rand.Rand)) *csr.Graph {
	return planted(func(b *csr.Builder, random *rand.Rand) {
		for _, u := range numbers(honestNodes+20, 100) {
			for _, v := range random.Perm(20)[:7] {
				b.Add(u, honestNodes+uint32(v))
				b.Add(u, popular(random))
			}
			more(b, u, random)
		}
	})
}

func TestBlocks(t *testing.T) {
	g := bought(func(*csr.Builder, uint32, *rand.Rand) {})
	p := farm.SearchProblem{Graph: g}
	_, blocks := searched(t, p)
	if len(blocks) == 0 {
		t.Fatal("no block")
	}
	want := farm.Block{
		Sources: numbers(honestNodes+20, 100), Targets: numbers(honestNodes, 20),
		Links: 700, Density: 0.35, Share: 1, Suspicion: max(0.5, blocks[0].Suspicion),
	}
	if !reflect.DeepEqual(blocks[0], want) || len(blocks) > 1 && blocks[1].Suspicion >= 0.5 {
		t.Errorf("got %+v", blocks)
	}
	if member := (farm.BlockResult{Blocks: blocks[:1]}).Membership(g.Nodes()); slices.Index(member, 0) != honestNodes || member[g.Nodes()-1] != 0 {
		t.Error("the membership is not that of the block")
	}

	for name, forge := range map[string]func(b *farm.Block){
		"source":    func(b *farm.Block) { b.Sources = b.Sources[1:] },
		"range":     func(b *farm.Block) { b.Sources = []uint32{math.MaxUint32} },
		"target":    func(b *farm.Block) { b.Targets = numbers(honestNodes, 21) },
		"links":     func(b *farm.Block) { b.Links++ },
		"density":   func(b *farm.Block) { b.Density += 1e-6 },
		"share":     func(b *farm.Block) { b.Share = math.NaN() },
		"suspicion": func(b *farm.Block) { b.Suspicion = 2 },
	} {
		forged := want
		forge(&forged)
		if farm.CheckBlocks(t.Context(), p, farm.BlockResult{Blocks: []farm.Block{forged}}) == nil {
			t.Errorf("a forged %s passed the check", name)
		}
	}

	site := bought(func(b *csr.Builder, source uint32, random *rand.Rand) {
		b.Add(honestNodes+20+random.Uint32N(100), source)
	})
	for name, p := range map[string]farm.SearchProblem{
		"pages that link to each other and to a menu": {Graph: site},
		"one domain":                   {Graph: g, Domains: oneDomain(g, honestNodes)},
		"one site's links to 20 other": {Graph: g, Domains: oneDomain(g, honestNodes+20)},
	} {
		if _, blocks := searched(t, p); len(blocks) > 0 && blocks[0].Suspicion >= 0.5 {
			t.Errorf("%s: got %+v", name, blocks[0])
		}
	}
}

func TestSearchesPassTheirChecks(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		p := farm.SearchProblem{Graph: testgraph.Small(t)}
		n := p.Graph.Nodes()
		if rapid.Bool().Draw(t, "named") {
			p.Domains = rapid.SliceOfN(rapid.Uint32Range(0, 5), n, n).Draw(t, "domains")
		}
		if rapid.Bool().Draw(t, "ranked") {
			p.PageRank = rapid.SliceOfN(rapid.SampledFrom([]float64{0, 1e-60, 1e-9, 1, 1e9}), n, n).Draw(t, "ranks")
			p.PageRank[0] = 1
		}
		searched(t, p)
	})
	for _, weighted := range []bool{false, true} {
		t.Run(fmt.Sprint("sites, weighted ", weighted), func(t *testing.T) {
			searched(t, farm.SearchProblem{Graph: testgraph.Sites(40_000, weighted, 1)})
		})
	}
}

func TestSuspectsOfASyntheticWebAreSpam(t *testing.T) {
	web, err := generate.Web{Hosts: 10_000, Leaks: 3, Lures: 3, Seed: 7}.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	groups, _ := searched(t, farm.SearchProblem{Graph: web.Graph})
	var suspects, spam float64
	for u, i := range (farm.GroupResult{Groups: groups}).Membership(len(web.Truth)) {
		if i >= 0 && groups[i].Suspicion >= 0.5 {
			suspects++
			spam += web.Truth[u]
		}
	}
	if spam < 800 || spam < 0.95*suspects {
		t.Errorf("%g suspects include %g of the 1,000 spam hosts", suspects, spam)
	}
}

func TestBadPageRankIsRefused(t *testing.T) {
	for _, x := range []float64{math.NaN(), math.Inf(1), -1, 0, 1e-300, 1e300} {
		p := farm.SearchProblem{Graph: testgraph.Cycle(2), PageRank: []float64{x, x}}
		if _, err := farm.FindGroups(t.Context(), p, farm.SearchOptions{}); err == nil {
			t.Errorf("scores of %g: no error", x)
		}
	}
}

func TestClosedSubsetsOfAnotherGraphAreRefused(t *testing.T) {
	p := farm.SearchProblem{Graph: testgraph.Cycle(2), Closed: &farm.Result{Farms: []farm.Farm{{Nodes: []uint32{1, 2}}}}}
	if _, err := farm.FindGroups(t.Context(), p, farm.SearchOptions{}); err == nil {
		t.Error("no error")
	}
}

func TestTheOrderOfTheRowsDoesNotMatter(t *testing.T) {
	web, err := generate.Web{Hosts: 5000, Leaks: 10, Lures: 3, Seed: 3}.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	g := web.Graph
	findings := func(seed uint64, weights uint32) (found []string) {
		places, names := rand.New(rand.NewPCG(seed, 0)).Perm(g.Nodes()), make([]string, g.Nodes())
		shuffled := testgraph.Build(g.Nodes(), func(b *csr.Builder) {
			for u := range uint32(g.Nodes()) {
				names[places[u]] = fmt.Sprint("host", u)
				for _, v := range g.Out().Row(u) {
					b.AddWeighted(uint32(places[u]), uint32(places[v]), float64(1+(u+v)%weights))
				}
			}
			b.Names = csr.TextNames(names)
		})
		named := func(nodes []uint32) (list []string) {
			for _, u := range nodes {
				list = append(list, names[u])
			}
			return slices.Sorted(slices.Values(list))
		}
		groups, blocks := searched(t, farm.SearchProblem{Graph: shuffled})
		for _, group := range groups {
			found = append(found, fmt.Sprint(named(group.Nodes), names[group.Target], group.Suspicion))
		}
		for _, block := range blocks {
			found = append(found, fmt.Sprint(named(block.Sources), named(block.Targets), block.Suspicion))
		}
		return slices.Sorted(slices.Values(found))
	}
	for _, weights := range []uint32{1, 3} {
		if first, second := findings(1, weights), findings(2, weights); len(first) < 5 || !slices.Equal(first, second) {
			t.Errorf("with %d different weights, two orders give\n%v\n%v", weights, first, second)
		}
	}
}
