package detect_test

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect"
	"github.com/linkwinnow/linkwinnow/detect/evaluation"
	"github.com/linkwinnow/linkwinnow/detect/farm"
	"github.com/linkwinnow/linkwinnow/detect/metric"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
)

// highest returns so many nodes of a class, from the highest value down.
func highest(count int, truth []float64, class float64, value func(u uint32) float64) (nodes []uint32) {
	for u := range truth {
		if truth[u] == class {
			nodes = append(nodes, uint32(u))
		}
	}
	slices.SortStableFunc(nodes, func(u, v uint32) int { return cmp.Compare(value(v), value(u)) })
	return nodes[:count]
}

func degreeIn(g *csr.Graph) func(uint32) float64 {
	return func(u uint32) float64 { return float64(g.In().Degree(u) + g.Out().Degree(u)) }
}

// labelling returns the labels with some more.
func labelling(labels []float64, nodes []uint32, label float64) []float64 {
	labels = slices.Clone(labels)
	for _, u := range nodes {
		labels[u] = label
	}
	return labels
}

// outcome counts the unlabelled suspects by their true class, and gives the AUC of all unlabelled nodes.
func outcome(t *testing.T, r detect.Result, truth, labels []float64) (metric.Cutoff, float64) {
	ranking := must(metric.Rank(t.Context(), r.Scores, withheld(truth, labels), metric.Options{}))
	return ranking.At(0.5), ranking.AUC()
}

func TestTopSitesAndMarksDoNoHarm(t *testing.T) {
	web := leakyWeb(t, 3000)
	list := keep(web.Labels, 0, math.MaxInt)
	alone := scan(t, web.Graph, list, detect.Options{})
	_, before := outcome(t, alone, web.Truth, list)
	for name, good := range map[string][]uint32{
		"top sites": highest(100, web.Truth, 0, degreeIn(web.Graph)),
		"marks":     highest(50, web.Truth, 0, func(u uint32) float64 { return alone.Scores[u] }),
	} {
		labels := labelling(list, good, 0)
		r := scan(t, web.Graph, labels, detect.Options{})
		suspects, auc := outcome(t, r, web.Truth, labels)
		if auc < before-0.01 || suspects.Bad < 50 || suspects.Precision() < 0.9 || r.Verdict.Failed() {
			t.Errorf("with %s the AUC went from %v to %v, the suspects are %+v, and the verdict is %q", name, before, auc, suspects, r.Verdict)
		}
		if v := r.Validation; !v.GoodAreProminent && !v.GoodLookSuspect {
			t.Errorf("%s pass for a fair sample", name)
		}
	}
}

func TestLabelsThatSayNothingAccuseNobody(t *testing.T) {
	web := leakyWeb(t, 3000)
	hubs := highest(200, web.Truth, 0, degreeIn(web.Graph))
	var random []uint32
	for _, u := range rand.New(rand.NewPCG(7, 7)).Perm(3000)[:200] {
		random = append(random, uint32(u))
	}
	for want, labels := range map[evaluation.Verdict][]float64{
		evaluation.NoBetterThanChance:     labelling(labelling(unlabelled(3000), random, 1), hubs, 0),
		evaluation.NoBetterThanPopularity: labelling(unlabelled(3000), hubs, 1),
	} {
		r := scan(t, web.Graph, labels, detect.Options{})
		if accused := len(r.Suspects(0.5)) - len(r.Bad); r.Verdict != want || accused > 2 || r.Validation != nil && r.Validation.Disputed != nil {
			t.Errorf("the verdict is %q with %d suspects, want %q", r.Verdict, accused, want)
		}
	}
}

func TestLabelsOnOneFarmDoNotClearTheOthers(t *testing.T) {
	web := leakyWeb(t, 3000)
	blind := scan(t, web.Graph, nil, detect.Options{})
	largest := slices.IndexFunc(blind.Groups, func(g farm.Group) bool { return len(g.Nodes) > 12 && web.Truth[g.Nodes[0]] == 1 })
	for _, count := range []int{3, 9, 10, 12} {
		labels := labelling(unlabelled(3000), blind.Groups[largest].Nodes[:count], 1)
		before, _ := outcome(t, blind, web.Truth, labels)
		r := scan(t, web.Graph, labels, detect.Options{})
		if after, _ := outcome(t, r, web.Truth, labels); after.Bad < before.Bad*9/10 || after.Good > before.Good || r.Verdict != evaluation.NotValidated {
			t.Errorf("%d labels took the suspects from %+v to %+v, under the verdict %q", count, before, after, r.Verdict)
		}
	}
}

// Each entry labels six hosts that link to one another. The entries' labels are random.
func TestTheHostsOfOneEntryAreHiddenTogether(t *testing.T) {
	const n, hosts = 1200, 6
	rng := rand.New(rand.NewPCG(1, 0))
	p := detect.Problem{Labels: unlabelled(n), Graph: testgraph.Build(n, func(b *csr.Builder) {
		for u := range uint32(n) {
			b.Add(u, u/hosts*hosts+(u+1)%hosts)
			for range 3 {
				b.Add(u, rng.Uint32N(n))
			}
		}
	})}
	entries := make([]uint32, n)
	for u := range n / 2 {
		p.Labels[u], entries[u] = float64(u/hosts%2), uint32(1+u/hosts)
	}
	if apart := must(detect.Scan(t.Context(), p, detect.Options{})); apart.Verdict < evaluation.Useful {
		t.Fatalf("hidden one by one, the hosts should give one another away, but the verdict is %q", apart.Verdict)
	}
	p.Entries = entries
	if r := must(detect.Scan(t.Context(), p, detect.Options{})); r.Verdict != evaluation.NoBetterThanChance {
		t.Errorf("the verdict is %q, with an AUC of %v", r.Verdict, r.Validation.AUC)
	}
}

func TestTheLengthsOfTheListsDoNotSetTheBaseRate(t *testing.T) {
	web := leakyWeb(t, 3000)
	var counts []int
	for _, good := range []int{0, 9, 10, 49, 50, 51, math.MaxInt} {
		labels := keep(web.Labels, good, math.MaxInt)
		r := scan(t, web.Graph, labels, detect.Options{})
		suspects, _ := outcome(t, r, web.Truth, labels)
		counts = append(counts, suspects.Bad+suspects.Good)
		truth := withheld(web.Truth, labels)
		share := must(metric.Rank(t.Context(), truth, truth, metric.Options{})).Total().Precision()
		if rate := r.Model.Training().BaseRate; rate < share/2 || rate > share {
			t.Errorf("with %d good labels the base rate is %v, and the truth %v", len(r.Good), rate, share)
		}
	}
	if slices.Max(counts) > slices.Min(counts)*5/4 {
		t.Errorf("the suspects number %v", counts)
	}
}

func TestASavedModelIsTestedAgain(t *testing.T) {
	web := leakyWeb(t, 3000)
	shuffled := slices.Clone(web.Labels)
	rand.New(rand.NewPCG(1, 0)).Shuffle(len(shuffled), func(i, j int) { shuffled[i], shuffled[j] = shuffled[j], shuffled[i] })
	sound, empty := scan(t, web.Graph, web.Labels, detect.Options{}), scan(t, web.Graph, shuffled, detect.Options{})
	for name, model := range map[string]*detect.Model{"a sound model": sound.Model, "one that has seen them": empty.Model} {
		if r := scan(t, web.Graph, shuffled, detect.Options{Model: model}); r.Verdict != evaluation.NoBetterThanChance || len(r.Suspects(0.5)) > len(r.Bad) {
			t.Errorf("on shuffled labels %s is %q, with %d new suspects", name, r.Verdict, len(r.Suspects(0.5))-len(r.Bad))
		}
	}

	few := scan(t, web.Graph, keep(web.Labels, 30, 20), detect.Options{})
	r := scan(t, web.Graph, web.Labels, detect.Options{Model: few.Model})
	if suspects, _ := outcome(t, r, web.Truth, web.Labels); suspects.Bad < 50 || suspects.Precision() < 0.8 || r.Validation == nil {
		t.Errorf("with more labels than it was fitted to, a model suspects %+v", suspects)
	}
}

// Equal AUCs of a signal from the labels show that the same nodes were hidden together, and sampled.
func TestTheNamesAndNotTheOrderDecideTheFolds(t *testing.T) {
	const n = 1500
	p, _ := randomProblem(n)
	measureIn := func(order []int) [2]float64 {
		names, labels := make([]string, n), make([]float64, n)
		for u, place := range order {
			names[place], labels[place] = fmt.Sprint("node ", u), p.Labels[u]
		}
		b := csr.Builder{Names: csr.TextNames(names)}
		for u := range uint32(n) {
			for _, v := range p.Graph.Out().Row(u) {
				b.Add(uint32(order[u]), uint32(order[v]))
			}
		}
		r := scan(t, must(b.Build(t.Context(), csr.Options{})), labels, detect.Options{})
		j := slices.IndexFunc(r.Validation.Signals, func(s evaluation.Signal) bool { return s.Name == "in_spam_share" })
		return [2]float64{r.Validation.Signals[j].AUC, r.Recovery.Signals[j].AUC}
	}
	if first, second := measureIn(rand.New(rand.NewPCG(1, 0)).Perm(n)), measureIn(rand.New(rand.NewPCG(2, 0)).Perm(n)); first != second {
		t.Errorf("the signal has the AUCs %v, and in another order %v", first, second)
	}
}
