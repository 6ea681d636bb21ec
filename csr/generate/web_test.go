package generate

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/farm"
)

func buildWeb(t *testing.T, settings Web) LabelledGraph {
	t.Helper()
	web, err := settings.Build(t.Context(), csr.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return web
}

func TestFarmsWithoutLeaksAreClosed(t *testing.T) {
	for _, hosts := range []int{MinHosts, 9000} {
		web := buildWeb(t, Web{Hosts: hosts, Lures: 2, Seed: 1})
		found, err := farm.Solve(t.Context(), farm.Problem{Graph: web.Graph}, farm.Options{})
		if err != nil {
			t.Fatal(err)
		}
		spam := slices.DeleteFunc(slices.Clone(found.Farms), func(f farm.Farm) bool { return f.Mass(web.Truth) == 0 })
		members := 0
		for _, f := range spam {
			members += len(f.Nodes)
		}
		if len(spam) != web.Farms || members != hosts/10 || floats.Sum(web.Truth) != float64(members) || len(found.Farms) == len(spam) {
			t.Errorf("%d hosts: %d farms planted; %d found with %d members, among %d closed groups", hosts, web.Farms, len(spam), members, len(found.Farms))
		}
	}
}

func TestLinksNamesAndLabels(t *testing.T) {
	web := buildWeb(t, Web{Hosts: 20_000, Leaks: 3, Lures: 8, Labelled: 0.1, Seed: 2})
	g, names := web.Graph, map[string]bool{}
	var leaks, lures, labelled float64
	for u := range uint32(g.Nodes()) {
		names[g.Names().Name(u)] = true
		if g.Out().Degree(u)+g.In().Degree(u) == 0 {
			t.Fatalf("host %d has no link, so an edge list would lose it", u)
		}
		for _, v := range g.Out().Row(u) {
			leaks, lures = leaks+max(web.Truth[u]-web.Truth[v], 0), lures+max(web.Truth[v]-web.Truth[u], 0)
		}
		if web.Labels[u] == web.Truth[u] {
			labelled++
		}
	}
	got := []float64{leaks / float64(web.Farms), lures / float64(web.Farms), labelled / 20_000}
	if !floats.EqualFunc(got, []float64{3, 8, 0.1}, func(a, b float64) bool { return math.Abs(a/b-1) < 0.15 }) || len(names) != g.Nodes() {
		t.Errorf("leaks, lures and labels are %v, with %d distinct names", got, len(names))
	}
}
