package cluster

import (
	"errors"
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/linkwinnow/linkwinnow/detect/mrf"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

func TestMRFIsWithinTheToleranceOfOneProcess(t *testing.T) {
	const tolerance = 0.01
	stored := testgraph.Sites(20_000, true, 1)
	whole, path := rebuilt(stored), testgraph.File(t, stored)
	labels, err1 := mrf.DegreePriors(t.Context(), whole, 0.1, mrf.Options{})
	lambda, err2 := mrf.NormalizedLambda(t.Context(), whole, labels, 2, mrf.Options{})
	exact, err3 := mrf.Solve(t.Context(), mrf.Problem{Graph: whole, Labels: labels, Lambda: lambda}, mrf.Options{})
	if err := errors.Join(err1, err2, err3); err != nil {
		t.Fatal(err)
	}
	for _, size := range []int{1, 3} {
		err := inParts(t, path, size, LoadOptions{Unweighted: true}, func(g *Graph, part *Part) error {
			arcs, selfLoops := part.Arcs(), part.SelfLoops()
			r, err := MRF(t.Context(), part, MRFProblem{DegreePriors: 0.1, LambdaNorm: 2}, mrf.Options{Tolerance: tolerance})
			if err != nil {
				return err
			}
			lo, hi := g.Range()
			distance := max(floats.Distance(r.Low, exact.Low[lo:hi], math.Inf(1)), floats.Distance(r.High, exact.High[lo:hi], math.Inf(1)))
			if !(distance <= tolerance) || r.Lambda != lambda || arcs != whole.Arcs() || arcs+selfLoops != stored.Arcs() {
				t.Errorf("%d processes: off by %v, with lambda %v, %d arcs and %d self-loops", size, distance, r.Lambda, arcs, selfLoops)
			}
			return nil
		})
		if err != nil {
			t.Fatal(err)
		}
	}
}
