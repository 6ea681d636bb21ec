package scan

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/detect/internal/signal"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// dealRandom labels the first nodes of a cycle, ties them at random, and deals them. Every other tie is one entry.
func dealRandom(t *testing.T, labelled, count int, seed uint64) (folds []fold, ties []uint32) {
	rng, s := rand.New(rand.NewPCG(seed, 0)), shard.Whole(testgraph.Cycle(1000))
	var labels []signal.Label
	for u := range uint32(labelled) {
		tie := u
		if u > 0 && rng.IntN(2) == 0 {
			tie = ties[u-1]
		}
		ties, labels = append(ties, tie), append(labels, signal.Label{Node: u, Entry: tie % 2 * tie, Value: float64(tie / 2 % 2), Confidence: 1})
	}
	p := population{shard: s}
	var err error
	p.labels, err = signal.NewLabels(s, labels, 0)
	if err != nil {
		t.Fatal(err)
	}
	cohorts, err := p.cohorts(ties)
	if err != nil {
		t.Fatal(err)
	}
	folds, err = p.dealFolds(cohorts, count, seed)
	if err != nil {
		t.Fatal(err)
	}
	return folds, ties
}

func TestNoTestSeesItsCohort(t *testing.T) {
	for _, count := range []int{1, 2, 3, 5, 10} {
		folds, ties := dealRandom(t, 400, count, uint64(count))
		parts, tests, guides := map[uint32]int{}, 0, 0
		for _, f := range folds {
			for _, x := range f.examples {
				if !x.isLabelled() {
					continue
				}
				if part, seen := parts[ties[x.node]]; seen && part != x.Part || !slices.Contains(f.hidden, x.node) {
					t.Fatalf("%d folds: node %d is shown, or in another part than its cohort", count, x.node)
				}
				parts[ties[x.node]] = x.Part
				shown := 0
				for u, tie := range ties {
					if tie == ties[x.node] && !slices.Contains(f.hidden, uint32(u)) {
						shown++
					}
				}
				if (shown == 0) != (x.kind == tested) {
					t.Fatalf("%d folds: node %d, of kind %d, sees %d labels of its cohort", count, x.node, x.kind, shown)
				}
				tests, guides = tests+int(guided-x.kind), guides+int(x.kind)
			}
		}
		if len(folds) != count || guides == 0 || count > 1 && tests != 400 || count == 1 && math.Abs(float64(tests)-400.0/3) > 20 {
			t.Errorf("%d folds of %d test %d labels, and have %d guided examples", len(folds), count, tests, guides)
		}
	}
}

func TestOneMoreLabelMovesFewOthers(t *testing.T) {
	before, _ := dealRandom(t, 400, 5, 1)
	after, _ := dealRandom(t, 401, 5, 1)
	moved := 0
	for k := range before {
		for _, u := range before[k].hidden {
			if !slices.Contains(after[k].hidden, u) {
				moved++
			}
		}
	}
	if moved > 20 {
		t.Errorf("%d labels moved to another fold", moved)
	}
}
