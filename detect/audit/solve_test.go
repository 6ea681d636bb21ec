package audit

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/dev/rankings"
	"github.com/linkwinnow/linkwinnow/internal/dev/testgraph"
	"github.com/linkwinnow/linkwinnow/internal/holdout"
)

func problemOf(truth rankings.Ranking) Problem {
	n := len(truth.Spam)
	p := Problem{Names: csr.SequentialNames(0, n), Scores: truth.Scores, PageRank: truth.PageRank, Marks: make([]Mark, n)}
	for u, spam := range truth.Spam {
		if spam && truth.SpamMarked {
			p.Marks[u] = Spam
		}
	}
	return p
}

func solved(t *testing.T, p Problem, opts Options) Result {
	t.Helper()
	r, err := Solve(t.Context(), p, opts)
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func markTruly(p Problem, nodes []uint32, spam []bool) {
	for _, u := range nodes {
		p.Marks[u] = Good
		if spam[u] {
			p.Marks[u] = Spam
		}
	}
}

// finished answers all questions, which must take no more than two rounds.
func finished(t *testing.T, p Problem, opts Options, spam []bool) Result {
	t.Helper()
	for range 3 {
		r := solved(t, p, opts)
		if r.Status != Waiting {
			return r
		}
		markTruly(p, r.Pending, spam)
	}
	t.Fatal("there is a third round")
	return Result{}
}

// ordinary has 1,000 spam at the top of 4,000 nodes, a few innocents among them, and PageRank.
func ordinary() rankings.Ranking {
	truth := rankings.New("", 4000, func(place int) bool { return place >= 1000 || place%60 == 7 })
	for u := range truth.Spam {
		truth.PageRank = append(truth.PageRank, float64(u*7919%4001))
	}
	return truth
}

func TestTwoRounds(t *testing.T) {
	truth := ordinary()
	p := problemOf(truth)
	first := solved(t, p, Options{})
	if first.Status != Waiting || first.Round != 1 || len(first.Pending) != 60 || first.Tested != 0 {
		t.Fatalf("the first round is %+v", first)
	}
	markTruly(p, first.Pending[1:], truth.Spam)
	if r := solved(t, p, Options{}); r.Round != 1 || !slices.Equal(r.Pending, first.Pending[:1]) {
		t.Fatalf("with one answer missing, round %d asks for %v", r.Round, r.Pending)
	}
	markTruly(p, first.Pending, truth.Spam)
	second := solved(t, p, Options{})
	if second.Status != Waiting || second.Round != 2 || second.Sampled != 90 || second.Nodes != nil {
		t.Fatalf("the second round is %+v", second)
	}
	if got, want := holdout.Pick(p.PageRank, second.Prominent), slices.Sorted(slices.Values(p.PageRank[:second.Tested])); !slices.Equal(slices.Sorted(slices.Values(got)), want[len(want)-20:]) {
		t.Errorf("the prominent nodes have the PageRank %v", got)
	}
	counted := union(first.Asked, second.Prominent)
	if want := union(counted, second.Sample); len(want) != len(counted)+90 || !slices.Equal(slices.Sorted(slices.Values(second.Asked)), want) {
		t.Errorf("the questions are %v, want %v", second.Asked, want)
	}
	r := finished(t, p, Options{}, truth.Spam)
	if r.Status != Proven || r.Tested != second.Tested || !slices.Equal(r.Asked, second.Asked) || !slices.IsSorted(r.Nodes) {
		t.Errorf("the end is %+v", r)
	}
}

func TestShortLists(t *testing.T) {
	for _, c := range []struct {
		name              string
		n                 int
		innocent          func(place int) bool
		status            Status
		tested, innocents int
	}{
		{"no candidates", 0, nil, NotProven, 0, 0},
		{"one spam", 1, func(int) bool { return false }, Proven, 1, 0},
		{"one innocent", 1, func(int) bool { return true }, NotProven, 1, 1},
		{"exactly 90%", 150, func(place int) bool { return place < 15 }, Proven, 150, 15},
		{"one too many", 150, func(place int) bool { return place < 16 }, NotProven, 150, 16},
		{"a prefix", 150, func(place int) bool { return place >= 63 }, Proven, 70, 7},
		{"too short a prefix", 150, func(place int) bool { return place >= 10 }, NotProven, 150, 140},
	} {
		truth := rankings.New(c.name, c.n, c.innocent)
		p := problemOf(truth)
		if r := solved(t, p, Options{}); len(r.Pending) != c.n || c.n > 0 && r.Round != 1 {
			t.Errorf("%s: round %d asks for %d", c.name, r.Round, len(r.Pending))
		}
		r := finished(t, p, Options{}, truth.Spam)
		spam := c.tested - c.innocents
		if r.Status != c.status || r.Tested != c.tested || r.Reviewed != c.tested || len(r.Nodes) != spam || r.Bound != float64(spam)/float64(max(c.tested, 1)) {
			t.Errorf("%s: got %+v", c.name, r)
		}
		if err := Check(t.Context(), p, r); err != nil {
			t.Errorf("%s: %v", c.name, err)
		}
	}
}

func TestAPoorRankingGetsAUsefulBound(t *testing.T) {
	truth := rankings.New("", 5000, func(place int) bool { return place >= 10 && place%2 == 0 })
	for seed := range uint64(20) {
		if r := finished(t, problemOf(truth), Options{Seed: seed}, truth.Spam); r.Status != NotProven || r.Tested < 90 || r.Bound < 0.4 {
			t.Errorf("seed %d: %v, with %v for %d nodes", seed, r.Status, r.Bound, r.Tested)
		}
	}
}

func TestAnyProblemKeepsTheBudgetAndPassesTheCheck(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	for range testgraph.Large(1500) {
		n, rate := random.IntN(400), random.Float64()*random.Float64()
		truth := rankings.Random("", n, func(int) float64 { return rate })
		p := problemOf(truth)
		p.PageRank = make([]float64, n)
		for u := range n {
			p.Scores[u] = []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, random.Float64()}[random.IntN(5)]
			p.PageRank[u] = []float64{math.NaN(), 1, random.Float64()}[random.IntN(3)]
		}
		opts := Options{Precision: random.Float64(), Reviews: 1 + random.IntN(1+random.IntN(300)), Seed: random.Uint64()}
		r := finished(t, p, opts, truth.Spam)
		if err := Check(t.Context(), p, r); err != nil {
			t.Fatalf("%d nodes, %+v: %v", n, opts, err)
		}
		if len(r.Asked) > opts.Reviews+20 || slices.ContainsFunc(holdout.Pick(p.Scores, slices.Concat(r.Asked, r.Nodes)), math.IsNaN) ||
			slices.ContainsFunc(holdout.Pick(p.PageRank, r.Prominent), math.IsNaN) {
			t.Fatalf("%d nodes, %+v: got %+v", n, opts, r)
		}
	}
}

func TestUndrawnMarksOnlyLeaveNodesOut(t *testing.T) {
	truth := ordinary()
	p := problemOf(truth)
	before := finished(t, p, Options{}, truth.Spam)
	for _, mark := range []Mark{Spam, Good, Undecided} {
		p.Marks = slices.Repeat([]Mark{mark}, len(p.Marks))
		markTruly(p, before.Asked, truth.Spam)
		want := before
		if mark != Spam {
			want.Nodes = slices.DeleteFunc(slices.Clone(before.Nodes), func(u uint32) bool { return !slices.Contains(before.Asked, u) })
		}
		if got := solved(t, p, Options{}); !reflect.DeepEqual(got, want) {
			t.Errorf("mark %d: got %+v, want %+v", mark, got, want)
		}
	}
}

func TestEveryInnocentFoundCounts(t *testing.T) {
	truth := ordinary()
	p := problemOf(truth)
	before := finished(t, p, Options{}, truth.Spam)
	pilot := solved(t, problemOf(truth), Options{}).Asked
	for name, nodes := range map[string][]uint32{"prominent": before.Prominent, "sampled": before.Sample} {
		u := nodes[slices.IndexFunc(nodes, func(u uint32) bool { return truth.Spam[u] && !slices.Contains(pilot, u) })]
		p.Marks[u] = Good
		good := solved(t, p, Options{})
		p.Marks[u] = Undecided
		if !reflect.DeepEqual(good, solved(t, p, Options{})) || slices.Contains(good.Nodes, u) {
			t.Errorf("a %s node that is undecided is not left out like a good one", name)
		}
		if lost := math.Round((before.Bound - good.Bound) * float64(good.Tested)); lost < 1 || (lost == 1) != (name == "prominent") {
			t.Errorf("a %s innocent costs %v nodes", name, lost)
		}
		p.Marks[u] = Spam
	}
}

func TestRowOrderAndThreadsDoNotMatter(t *testing.T) {
	truth := ordinary()
	n := len(truth.Spam)
	names := make([]string, n)
	for u := range n {
		names[u], truth.Scores[u], truth.PageRank[u] = fmt.Sprintf("host-%d.example", u), float64(-u/300), float64(u%3)
	}
	outcome := func(seed uint64) string {
		rows := rand.New(rand.NewPCG(seed, 0)).Perm(n)
		names := holdout.Pick(names, rows)
		p := Problem{csr.TextNames(names), holdout.Pick(truth.Scores, rows), holdout.Pick(truth.PageRank, rows), make([]Mark, n)}
		r := finished(t, p, Options{Threads: int(seed)}, holdout.Pick(truth.Spam, rows))
		return fmt.Sprint(r.Status, r.Bound, holdout.Pick(names, r.Asked), holdout.Pick(names, r.Prominent), holdout.Pick(names, r.Nodes))
	}
	if a, b := outcome(1), outcome(3); a != b {
		t.Errorf("one order gives %s, and another %s", a, b)
	}
}

func TestThePilotFindsAnyScale(t *testing.T) {
	n := testgraph.Large(3_000_000)
	for _, spam := range []int{n / 100, n / 10, n} {
		truth := rankings.New("", n, func(place int) bool { return place >= spam })
		if r := finished(t, problemOf(truth), Options{}, truth.Spam); r.Tested < spam/2 || r.Tested > spam*5/4 {
			t.Errorf("%d of %d spam are tested", r.Tested, spam)
		}
	}
}

func TestBadInput(t *testing.T) {
	names, two := csr.SequentialNames(0, 2), []float64{1, 2}
	for _, p := range []Problem{
		{Scores: two}, {Names: names}, {names, two, two[:1], nil}, {names, two, nil, []Mark{Spam}}, {names, two, nil, []Mark{Spam, Undecided + 1}},
	} {
		if _, err := Solve(t.Context(), p, Options{}); err == nil {
			t.Errorf("%+v: no error", p)
		}
	}
	for _, opts := range []Options{{Precision: 1}, {Precision: 90}, {Precision: -0.1}, {Precision: math.NaN()}, {Reviews: -1}} {
		if _, err := Solve(t.Context(), Problem{Names: names, Scores: two}, opts); err == nil {
			t.Errorf("%+v: no error", opts)
		}
	}
}

func TestCancellation(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	for _, p := range []Problem{problemOf(ordinary()), problemOf(rankings.Ranking{})} {
		if _, err := Solve(ctx, p, Options{}); !errors.Is(err, context.Canceled) {
			t.Errorf("%d nodes: got %v", len(p.Scores), err)
		}
	}
}

func TestAFailedProofSaysThatMarkedSpamNeedsNone(t *testing.T) {
	truth := rankings.New("a small farm", 52, func(place int) bool { return place >= 12 })
	r := finished(t, problemOf(truth), Options{}, truth.Spam)
	want := "A blocklist needs no proof for the 12 that you marked as spam."
	if r.Status != NotProven || !slices.Contains(r.Basis(), want) {
		t.Errorf("the audit is %v, on the basis %q", r.Status, r.Basis())
	}
}
