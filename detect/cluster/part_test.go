package cluster

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"pgregory.net/rapid"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/mpi/mpitest"
)

// simulate runs work as so many processes, and returns the leader's error.
func simulate(size int, work func(*Group) error) error {
	return mpitest.Simulate(size, func(pipe mpitest.Pipe) error { return Run(pipe, work) })[0]
}

// inParts runs work on each part of a .csrz file, and returns the leader's error.
func inParts(t *testing.T, path string, size int, opts LoadOptions, work func(*Graph, *Part) error) error {
	return simulate(size, func(processes *Group) error {
		g, err := Open(processes, path)
		if err != nil {
			return err
		}
		defer g.Close()
		part, err := g.Load(t.Context(), opts)
		if err != nil {
			return err
		}
		return work(g, part)
	})
}

var (
	asStored = LoadOptions{KeepSelfLoops: true}
	outgoing = LoadOptions{KeepSelfLoops: true, OutgoingOnly: true}
)

func eitherLoad(t *rapid.T) LoadOptions {
	return rapid.SampledFrom([]LoadOptions{asStored, outgoing}).Draw(t, "load")
}

// rebuilt returns g without its self-loops and weights.
func rebuilt(g *csr.Graph) *csr.Graph {
	return testgraph.Build(g.Nodes(), func(b *csr.Builder) {
		for u := range uint32(g.Nodes()) {
			for _, v := range g.Out().Row(u) {
				if u != v {
					b.Add(u, v)
				}
			}
		}
	})
}

func TestAPartHoldsItsRangeAndItsGhosts(t *testing.T) {
	stored := testgraph.Sites(20_000, true, 1)
	g := rebuilt(stored)
	whole, err := checkpoint.WalkHash(Whole(g).shard, 0)
	if err != nil {
		t.Fatal(err)
	}
	err = inParts(t, testgraph.File(t, stored), 4, LoadOptions{Unweighted: true, OutgoingOnly: true}, func(shared *Graph, p *Part) error {
		lo, hi := shared.Range()
		var ghosts []uint32
		for u := lo; u < hi; u++ {
			ghosts = append(ghosts, g.Out().Row(u)...)
		}
		if arcs := int64(len(ghosts)); p.shard.Graph.Arcs() != arcs || arcs > g.Arcs()*3/10 {
			t.Errorf("a part has %d arcs, its range %d and the graph %d", p.shard.Graph.Arcs(), arcs, g.Arcs())
		}
		ghosts = slices.DeleteFunc(ghosts, func(v uint32) bool { return lo <= v && v < hi })
		slices.Sort(ghosts)
		if !slices.Equal(p.shard.Ghosts, slices.Compact(ghosts)) {
			t.Error("the ghosts are not the targets outside the range")
		}
		if p.Arcs() != g.Arcs() || p.SelfLoops() != stored.Arcs()-g.Arcs() || p.SelfLoops() == 0 {
			t.Errorf("counted %d arcs and %d self-loops, want %d of %d", p.Arcs(), p.SelfLoops(), g.Arcs(), stored.Arcs())
		}
		got, err := checkpoint.WalkHash(p.shard, 0)
		if got != whole {
			t.Errorf("the hash is %x in parts and %x whole", got, whole)
		}
		return err
	})
	if err != nil {
		t.Error(err)
	}
}

func TestScanAndMRFRefuseOutgoingArcsAlone(t *testing.T) {
	err := inParts(t, testgraph.File(t, testgraph.Figure1()), 2, outgoing, func(_ *Graph, p *Part) error {
		_, scanned := Scan(t.Context(), p, detect.Problem{}, detect.Options{})
		_, cut := MRF(t.Context(), p, MRFProblem{}, mrf.Options{Tolerance: 0.01})
		for _, err := range []error{scanned, cut} {
			if err == nil || !strings.Contains(err.Error(), "without OutgoingOnly") {
				t.Errorf("got %v", err)
			}
		}
		return nil
	})
	if err != nil {
		t.Error(err)
	}
}

func TestBadFilesAreRefused(t *testing.T) {
	g := testgraph.Sites(150_000, false, 2)
	good, other, damaged, text := testgraph.File(t, g), testgraph.File(t, testgraph.Figure1()), testgraph.File(t, g), t.TempDir()+"/links.tsv"
	content, err := os.ReadFile(damaged)
	if err != nil {
		t.Fatal(err)
	}
	content[len(content)*9/10]++ // in a block that the leader does not read
	if err := errors.Join(os.WriteFile(damaged, content, 0o666), os.WriteFile(text, []byte("from\tto\n1\t2\n"), 0o666)); err != nil {
		t.Fatal(err)
	}
	for want, paths := range map[string][2]string{
		"is not the same file for processes 0 and 1":            {good, other},
		"convert it with formats.Read":                          {text, text},
		"process 1: open":                                       {good, good + ".missing"},
		"process 1: " + damaged + ": the .csrz file is damaged": {damaged, damaged},
	} {
		err := simulate(2, func(g *Group) error {
			source, err := Open(g, paths[g.members.Index()])
			if err == nil {
				defer source.Close()
				_, err = source.Load(t.Context(), asStored)
			}
			return err
		})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
