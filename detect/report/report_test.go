package report

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/generate"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func render(t *testing.T, g *csr.Graph, labels []float64, threshold float64, source string) (*Report, []byte) {
	t.Helper()
	found := must(New(g, must(detect.Scan(t.Context(), detect.Problem{Graph: g, Labels: labels}, detect.Options{})), threshold))
	var page bytes.Buffer
	if err := found.WriteHTML(&page, Options{Source: source, Version: "test"}); err != nil {
		t.Fatal(err)
	}
	return found, page.Bytes()
}

// renamedWeb returns a synthetic web in which name decides what each host is called.
func renamedWeb(t *testing.T, hosts int, name func(web generate.LabelledGraph, u uint32) string) (*csr.Graph, []float64) {
	web := must(generate.Web{Hosts: hosts, Leaks: 0.5, Lures: 12, Labelled: 0.2, Seed: 1}.Build(t.Context(), csr.Options{}))
	names := make([]string, hosts)
	for u := range names {
		names[u] = name(web, uint32(u))
	}
	return must(csr.New(t.Context(), web.Graph.Out(), csr.TextNames(names), csr.Options{})), web.Labels
}

func TestPageStaysSmall(t *testing.T) {
	// Each of these quotation marks takes five bytes in HTML, and more in a field of JSON.
	g, labels := renamedWeb(t, 4*maxListed, func(_ generate.LabelledGraph, u uint32) string {
		return strconv.Itoa(int(u)) + strings.Repeat(`"`, 1000)
	})
	found, page := render(t, g, labels, 0, strings.Repeat(`"`, 1<<20))
	if len(found.unlabelledSuspects) < 2*maxListed || len(found.result.Farms) < maxDrawings || len(page) > 5e6 {
		t.Errorf("%d suspects and %d farms take %d bytes", len(found.unlabelledSuspects), len(found.result.Farms), len(page))
	}
}

func TestPagesOfDegenerateGraphs(t *testing.T) {
	for want, g := range map[string]*csr.Graph{
		"0 nodes and 0 links":        testgraph.Of(0),
		"No farms":                   testgraph.Cycle(3),
		"No unlabelled node reaches": testgraph.Of(1),
		"2 farms":                    testgraph.Figure2(),
	} {
		_, page := render(t, g, nil, 0.5, "graph")
		text := string(page)
		if !strings.Contains(text, want) || !strings.Contains(text, "not a probability") || strings.Contains(text, "NaN") || strings.Contains(text, "ZgotmplZ") {
			t.Errorf("the page that should say %q is\n%s", want, page)
		}
	}
}
func TestExtrapolatedSuspectsDoNotLead(t *testing.T) {
	g := testgraph.Path(5)
	result := must(detect.Scan(t.Context(), detect.Problem{Graph: g, Labels: []float64{math.NaN(), math.NaN(), math.NaN(), math.NaN(), 1}}, detect.Options{}))
	result.Scores = []float64{0.99, 0.6, 0.2, 0.7, 1}
	result.Extrapolated = []bool{true, false, false, false, false}
	found := must(New(g, result, 0.5))
	if got, want := found.Leads(10, false), []uint32{3, 1, 0, 2}; !slices.Equal(got, want) || found.Counts().Extrapolated != 1 {
		t.Errorf("the leads are %v, want %v; the counts are %+v", got, want, found.Counts())
	}
	if _, err := New(testgraph.Path(6), result, 0.5); err == nil {
		t.Error("the result of another graph was accepted")
	}
}

func TestLeakyFarmsAndBlocksAreDrawn(t *testing.T) {
	web := must(generate.Web{Hosts: 4000, Leaks: 4, Lures: 4, Seed: 1}.Build(t.Context(), csr.Options{}))
	g := testgraph.Build(4110, func(b *csr.Builder) {
		for u := range uint32(4000) {
			for _, v := range web.Graph.Out().Row(u) {
				b.Add(u, v)
			}
		}
		for arc := range uint32(1000) {
			b.Add(4000+arc/10, 4100+arc%10)
		}
	})
	found, page := render(t, g, nil, 0.5, "graph")
	for _, want := range []string{`aria-label="The links of a leaky farm of `, `aria-label="The links of a dense block of 110"`, "100 sources link to 10 targets"} {
		if !bytes.Contains(page, []byte(want)) {
			t.Errorf("the page lacks %q; the counts are %+v", want, found.Counts())
		}
	}
}

func TestEveryMixOfLabelsIsScoredAndDescribed(t *testing.T) {
	const n = 130
	rng := rand.New(rand.NewPCG(3, 0))
	web, err := generate.Web{Hosts: n, Leaks: 1, Lures: 2, Seed: 1}.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var model *detect.Model
	for round := range 30 {
		counts := []int{0, 1, 9, 10, 11, 30, 65}
		good, bad := counts[rng.IntN(len(counts))], counts[rng.IntN(len(counts))]
		p := detect.Problem{Graph: web.Graph, Labels: slices.Repeat([]float64{math.NaN()}, n), Confidence: make([]float64, n), Entries: make([]uint32, n)}
		entries := []int{1, 3, 1000}[round%3]
		for i, u := range rng.Perm(n)[:good+bad] {
			p.Labels[u], p.Confidence[u], p.Entries[u] = 0.4*float64(round%2)*rng.Float64(), []float64{1, 1, 1e-6, 0.3, 50}[round%5], uint32(1+rng.IntN(entries))
			if i >= good {
				p.Labels[u], p.Entries[u] = 1-p.Labels[u], p.Entries[u]+1000
			}
		}
		opts := detect.Options{Folds: rng.IntN(11), BaseRate: []float64{0, 0, 0.2}[rng.IntN(3)]}
		if round%4 == 3 && good > 0 && bad > 0 {
			opts.Model = model
		}
		r, err := detect.Scan(t.Context(), p, opts)
		if err != nil {
			t.Fatalf("round %d: %v", round, err)
		}
		if slices.ContainsFunc(r.Scores, func(s float64) bool { return !(s >= 0 && s <= 1) }) {
			t.Fatalf("round %d: the scores are %v", round, r.Scores)
		}
		found, err := New(web.Graph, r, 0.5)
		if err != nil {
			t.Fatal(err)
		}
		if text := strings.Join(found.Trust(), " "); strings.Contains(text, "NaN") || r.Model != nil && !strings.HasPrefix(text, found.Verdict()) {
			t.Errorf("round %d: %s", round, text)
		}
		if r.Model == nil {
			continue
		}
		file, err := r.Model.MarshalBinary()
		if err == nil {
			model, err = detect.ReadModel(bytes.NewReader(file))
		}
		if err != nil {
			t.Fatalf("round %d: %v", round, err)
		}
	}
}

func TestABlockIsDrawnAsFullAsItIs(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 1))
	g := testgraph.Build(5000, func(b *csr.Builder) {
		for range 20000 {
			b.Add(rng.Uint32N(4000), rng.Uint32N(4000))
		}
		for arc := range uint32(300 * 40) {
			if rng.IntN(10) < 4 {
				b.Add(4000+arc/40, 4500+arc%40)
			}
		}
	})
	found, _ := render(t, g, nil, 0.5, "graph")
	drawings := found.newPage(Options{}).Drawings()
	if len(drawings) != 1 {
		t.Fatalf("there are %d drawings of one block", len(drawings))
	}
	cells := drawings[0].Cells
	filled := slices.DeleteFunc(slices.Clone(cells), func(c cell) bool { return !c.Linked })
	if share := float64(len(filled)) / float64(len(cells)); math.Abs(share-0.4) > 0.05 {
		t.Errorf("%.2f of the cells are filled, want 0.4", share)
	}
}

func TestOrdinaryStructuresAreCalledSo(t *testing.T) {
	found, page := render(t, testgraph.Figure2(), nil, 0.5, "graph")
	if len(found.newPage(Options{}).Drawings()) > 0 || !bytes.Contains(page, []byte("ordinary closed farm of 2")) {
		t.Errorf("a closed pair is drawn, or not called ordinary:\n%s", page)
	}
	g := testgraph.Sites(5000, false, 1)
	found, _ = render(t, g, nil, 0.5, "graph")
	mild := 0
	for u := range uint32(g.Nodes()) {
		group, block := found.result.GroupOf[u], found.result.BlockOf[u]
		switch found.result.Why(u) {
		case "in a dense block of links":
			if found.result.Blocks[block].Suspicion < 0.5 {
				t.Fatalf("node %d is in a dense block that is not counted", u)
			}
		case "in a group that hoards PageRank":
			if found.result.Groups[group].Suspicion < 0.5 {
				t.Fatalf("node %d is in a group that is not counted", u)
			}
		case "in a close-knit group", "in a loose block of links":
			mild++
		}
	}
	if mild == 0 {
		t.Error("the graph has no ordinary group to test")
	}
}

func TestTheQueueHasEverySuspectAndLeadsWithOneOfEachFarm(t *testing.T) {
	g, _ := renamedWeb(t, 3000, func(_ generate.LabelledGraph, u uint32) string { return strconv.Itoa(int(u)) })
	found, _ := render(t, g, nil, 0.5, "graph")
	queue, _ := found.List(queueList)
	suspects := found.result.Suspects(0.5)
	if got := slices.Sorted(slices.Values(queue.Nodes[:len(suspects)])); len(suspects) < 100 || !slices.Equal(got, suspects) {
		t.Fatalf("the queue starts with %v, want %v", got, suspects)
	}
	farms := map[string]bool{}
	for _, u := range suspects {
		farms[found.Structure(u)] = true
	}
	for _, u := range queue.Nodes[:len(farms)] {
		members, _ := found.List(found.Structure(u))
		if !farms[found.Structure(u)] || !slices.Contains(members.Nodes, u) {
			t.Errorf("node %d is a second lead of %q, or not among its members", u, found.Structure(u))
		}
		delete(farms, found.Structure(u))
	}
	for _, name := range []string{"", "farm 0", "farm 99999", "farm -1", "group 1x", "block 1", "x 1"} {
		if _, exists := found.List(name); exists {
			t.Errorf("there is a list %q", name)
		}
	}
}
