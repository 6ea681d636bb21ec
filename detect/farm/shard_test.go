package farm

import (
	"context"
	"errors"
	"maps"
	"math"
	"math/rand/v2"
	"reflect"
	"runtime"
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

// searchShards runs the searches on shards that are already split, and returns the error of each process.
// The progress is that of the leader.
func searchShards(ctx context.Context, shards []*shard.Shard, connect func(mpitest.Pipe) group.Transport, progress func(string, int64, int64)) []error {
	return mpitest.Simulate(len(shards), func(pipe mpitest.Pipe) error {
		s := *shards[pipe.Index()]
		s.Group = group.New(connect(pipe))
		p := SearchProblem{PageRank: slices.Repeat([]float64{1}, s.Own), Closed: &Result{}, InNodeOrder: true}
		opts := SearchOptions{Threads: 1}
		if s.Group.Leads() {
			opts.Progress = progress
		}
		_, _, err := SearchShard(ctx, &s, p, opts)
		return s.Group.Finish(err)
	})
}

func split(t *testing.T, g *csr.Graph, processes int) []*shard.Shard {
	t.Helper()
	shards := make([]*shard.Shard, processes)
	errs := mpitest.Simulate(processes, func(pipe mpitest.Pipe) (err error) {
		shards[pipe.Index()], err = shard.Split(group.New(pipe), g)
		return err
	})
	if err := errors.Join(errs...); err != nil {
		t.Fatal(err)
	}
	return shards
}

// ringOfSites returns a graph whose arcs join nearby nodes, so that a process has few ghosts. In each site
// the later nodes form a leaky farm, and most nodes link to the first few of the next site.
func ringOfSites(sites uint32) *csr.Graph {
	const size, targets, farm = 32, 3, 8
	n := sites * size
	return testgraph.Build(int(n), func(b *csr.Builder) {
		for u := range n {
			site, place := u-u%size, u%size
			switch {
			case place >= size-farm:
				b.Add(u, site+size-farm+(place+1)%farm)
				b.Add(u, site+size-farm+(place+3)%farm)
			case place >= targets:
				for target := range uint32(targets) {
					b.Add(u, (site+size+target)%n)
				}
			default:
				b.Add(u, site+size-1)
			}
			if place == size-1 {
				b.Add(u, site+targets)
			}
		}
	})
}

// heapPipe stops all processes before every few exchanges, while the leader records the live heap.
type heapPipe struct {
	mpitest.Pipe
	exchanges int
	record    func(bytes float64)
}

func (p *heapPipe) Exchange(receive, send [][]byte) error {
	const stride = 5
	p.exchanges++
	if p.exchanges%stride == 0 {
		nothing := make([][]byte, p.Size())
		_ = p.Pipe.Exchange(nothing, nothing)
		if p.Index() == 0 {
			p.record(liveHeap())
		}
		_ = p.Pipe.Exchange(nothing, nothing)
	}
	return p.Pipe.Exchange(receive, send)
}

func liveHeap() float64 {
	var stats runtime.MemStats
	runtime.GC()
	runtime.ReadMemStats(&stats)
	return float64(stats.HeapAlloc)
}

// What the processes hold for their own nodes adds up to the same, however many they are. What each
// holds for the whole graph shows as the difference.
func TestAProcessHoldsLittleForTheWholeGraph(t *testing.T) {
	const (
		few, many    = 2, 10
		allowedBytes = 3 // less than one more number a node
	)
	g := ringOfSites(3000)
	peaksByStage := func(processes int) map[string]float64 {
		shards, peaks, stage := split(t, g, processes), map[string]float64{}, ""
		before := liveHeap()
		record := func(bytes float64) { peaks[stage] = max(peaks[stage], bytes-before) }
		connect := func(pipe mpitest.Pipe) group.Transport { return &heapPipe{Pipe: pipe, record: record} }
		if err := errors.Join(searchShards(t.Context(), shards, connect, func(name string, _, _ int64) { stage = name })...); err != nil {
			t.Fatal(err)
		}
		var estimate float64
		for _, s := range shards {
			estimate += float64(ShardMemory(s))
		}
		if peak := slices.Max(slices.Collect(maps.Values(peaks))); peak > estimate {
			t.Errorf("%d processes hold %.0f bytes, but their estimates add up to %.0f", processes, peak, estimate)
		}
		return peaks
	}
	ofFew, ofMany := peaksByStage(few), peaksByStage(many)
	for _, stage := range []string{"finding leaky farms", "finding dense blocks"} {
		perNode := (ofMany[stage] - ofFew[stage]) / (many - few) / float64(g.Nodes())
		if ofFew[stage] == 0 || perNode > allowedBytes {
			t.Errorf("in %s, each further process holds %.1f bytes for each node of the whole graph", stage, perNode)
		}
	}
}

var errBroken = errors.New("the network is down")

// brittlePipe fails after some exchanges.
type brittlePipe struct {
	mpitest.Pipe
	left int
}

func (p *brittlePipe) Exchange(receive, send [][]byte) error {
	p.left--
	if p.left < 0 {
		return errBroken
	}
	return p.Pipe.Exchange(receive, send)
}

// After a failure the values that a process fetches are zero, and must not be taken for nodes.
func TestSearchesOfShardsReportAFailureAtAnyExchange(t *testing.T) {
	const stride = 3 // A collective call is two exchanges or four.
	shards := split(t, ringOfSites(20), 2)
	for exchanges := 0; ; exchanges += stride {
		errs := searchShards(t.Context(), shards, func(pipe mpitest.Pipe) group.Transport { return &brittlePipe{pipe, exchanges} }, nil)
		if exchanges > 0 && errors.Join(errs...) == nil {
			return
		}
		if !errors.Is(errs[0], errBroken) || !errors.Is(errs[1], errBroken) {
			t.Fatalf("after %d exchanges the errors are %v", exchanges, errs)
		}
	}
}

// A ring that the hierarchy chooses in pieces is only found among the nodes that are left alone.
func TestSearchesOfShuffledShardsAgreeWithOneProcess(t *testing.T) {
	const ring = 700
	web, err := generate.Web{Hosts: 5000, Leaks: 2, Lures: 10, Seed: 2}.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	n := uint32(web.Graph.Nodes())
	place := rand.New(rand.NewPCG(1, 2)).Perm(int(n + ring))
	g := testgraph.Build(len(place), func(b *csr.Builder) {
		add := func(u, v uint32) { b.Add(uint32(place[u]), uint32(place[v])) }
		for u := range n {
			for _, v := range web.Graph.Out().Row(u) {
				add(u, v)
			}
		}
		for i := range uint32(ring) {
			add(n+i, n+(i+1)%ring)
		}
		add(n, 0)
	})
	groups, _ := compareSearches(t, SearchProblem{Graph: g, InNodeOrder: true}, 4)
	if !slices.ContainsFunc(groups.Groups, func(g Group) bool { return len(g.Nodes) == ring && g.Kept < 1 }) {
		t.Error("the ring is not found")
	}
}

// arrivalPipe records the most bytes that reach a process in one exchange.
type arrivalPipe struct {
	mpitest.Pipe
	most *int
}

func (p arrivalPipe) Exchange(receive, send [][]byte) error {
	*p.most = max(*p.most, len(slices.Concat(receive...)))
	return p.Pipe.Exchange(receive, send)
}

func TestABlockWithMostArcsIsFetchedInParts(t *testing.T) {
	const n, processes, spacing = 4000, 8, 50
	rng := rand.New(rand.NewPCG(1, 3))
	g := testgraph.Build(n, func(b *csr.Builder) {
		for u := range uint32(n) {
			b.Add(u, rng.Uint32N(n))
			for v := uint32(0); u%2 == 1 && v < n; v += spacing {
				b.Add(u, v)
			}
		}
		for range 10 * n { // so that the block's sources do not send all links, as chance would explain that
			b.Add(2*rng.Uint32N(n/2), rng.Uint32N(n))
		}
	})
	if _, blocks := compareSearches(t, SearchProblem{Graph: g, InNodeOrder: true}, processes); len(blocks.Blocks) == 0 {
		t.Error("the block is not found")
	}
	shards, most := split(t, g, processes), make([]int, processes)
	errs := mpitest.Simulate(processes, func(pipe mpitest.Pipe) error {
		s := shards[pipe.Index()]
		s.Group = group.New(arrivalPipe{pipe, &most[pipe.Index()]})
		_, err := searchBlocks(t.Context(), s, SearchProblem{}, nil, SearchOptions{Threads: 2})
		return s.Group.Finish(err)
	})
	if share := 4 * int(g.Arcs()) / processes; errors.Join(errs...) != nil || slices.Max(most) > share {
		t.Errorf("the processes get up to %v bytes at a time, but a share of the arcs is %d; the errors are %v", most, share, errs)
	}
}
