package formats_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats"
)

// weightsByEnds returns every arc of a graph by the names of its ends.
func weightsByEnds(g *csr.Graph) map[[2]string]float64 {
	arcs := map[[2]string]float64{}
	for u := range uint32(g.Nodes()) {
		out := g.Out()
		for arc := out.Offsets[u]; arc < out.Offsets[u+1]; arc++ {
			arcs[[2]string{g.Names().Name(u), g.Names().Name(out.Neighbors[arc])}] = out.Weight(arc)
		}
	}
	return arcs
}

func TestLinksInMemoryGiveTheGraphOfTheirFile(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	links := formats.Links{Nodes: 40}
	for u := range links.Nodes {
		links.Names = append(links.Names, fmt.Sprintf("https://cafe\u0301%d.example/%d", u%9, u))
	}
	file := "from\tto\tweight\n"
	for range 300 {
		from, to, weight := random.Uint32N(40), random.Uint32N(40), float64(random.IntN(5)-1)
		links.From, links.To, links.Weights = append(links.From, from), append(links.To, to), append(links.Weights, weight)
		file += fmt.Sprintf("%s\t%s\t%v\n", links.Names[from], links.Names[to], weight)
	}
	path := filepath.Join(t.TempDir(), "links.tsv")
	if err := os.WriteFile(path, []byte(file), 0o666); err != nil {
		t.Fatal(err)
	}
	for _, opts := range []formats.Options{
		{DropNegative: true}, {Unweighted: true}, {DropNegative: true, Reverse: true, KeepSelfLoops: true},
		{DropNegative: true, Undirected: true}, {DropNegative: true, Fold: formats.FoldHost},
	} {
		want, _, err := formats.Read(t.Context(), []string{path}, opts)
		if err != nil {
			t.Fatal(err)
		}
		got, _, err := formats.ReadLinks(t.Context(), links, opts)
		if err != nil {
			t.Fatal(err)
		}
		if got.Nodes() != want.Nodes() || !reflect.DeepEqual(weightsByEnds(got), weightsByEnds(want)) {
			t.Errorf("%+v: the graph differs from the file's", opts)
		}
	}
}

func TestBadLinksInMemoryAreRefused(t *testing.T) {
	zero, one := []uint32{0}, []uint32{1}
	for cause, links := range map[string]formats.Links{
		"numbered below 1":       {Nodes: 1, From: zero, To: one},
		"1 sources, 0 targets":   {Nodes: 2, From: zero},
		"1 names for 2 nodes":    {Nodes: 2, Names: []string{"a"}},
		"two nodes are called":   {Nodes: 2, Names: []string{"caf\u00e9", "cafe\u0301"}},
		"must be UTF-8":          {Nodes: 1, Names: []string{"\xff"}},
		"negative or not finite": {Nodes: 2, From: zero, To: one, Weights: []float64{math.NaN()}},
	} {
		if _, _, err := formats.ReadLinks(t.Context(), links, formats.Options{}); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("got the error %v, want %q", err, cause)
		}
	}
}
