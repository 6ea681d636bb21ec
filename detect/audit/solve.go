package audit

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/holdout"
	"github.com/linkwinnow/linkwinnow/internal/option"
)

// Solve returns the questions that are still open or, if there are none, what the answers
// prove. A precision that is not proven is no error, and neither is a lack of candidates.
func Solve(ctx context.Context, p Problem, opts Options) (Result, error) {
	opts, err := opts.withDefaults()
	if err != nil {
		return Result{}, err
	}
	if err := p.validate(); err != nil {
		return Result{}, err
	}
	option.StartMeter(opts.Progress, "ranking the candidates", 0)
	ranked, err := newRanking(ctx, p, opts)
	if err != nil {
		return Result{}, err
	}
	r := Result{Round: 1, Precision: opts.Precision, Reviews: opts.Reviews, Seed: opts.Seed}
	answers := marksByPlace{p, ranked}

	var pilot []uint32
	k := len(ranked.nodes)
	if k > opts.Reviews {
		pilot, err = ranked.pilot(ctx, opts.Reviews*pilotReviews/perReviews)
		if err != nil {
			return Result{}, err
		}
		r.Asked, r.Pending = answers.ask(pilot)
		if len(r.Pending) > 0 {
			return r, nil
		}
		known := plan{candidates: k, sample: opts.Reviews - len(pilot), precision: opts.Precision, pilot: pilot, innocents: answers.innocents(pilot)}
		k, err = known.length(ctx)
		if err != nil {
			return Result{}, err
		}
	}

	prominent := ranked.prominent(p.PageRank, k)
	counted := union(pilot, prominent)
	sample := ranked.sample(opts.Reviews-len(pilot), k, counted)
	asked := union(counted, sample)
	r.Asked, r.Pending = answers.ask(asked)
	if len(pilot) > 0 || len(r.Pending) == 0 {
		r.Round = 2
	}
	if len(r.Pending) == 0 && len(below(asked, k)) == k {
		k = answers.longestPrefix(k, opts.Precision)
		prominent, sample = ranked.prominent(p.PageRank, k), below(sample, k)
	}
	r.Tested, r.Sampled = k, len(sample)
	r.Prominent, r.Sample = holdout.Pick(ranked.nodes, prominent), holdout.Pick(ranked.nodes, sample)
	if len(r.Pending) == 0 {
		answers.conclude(&r, below(counted, k), sample)
	}
	return r, ctx.Err()
}

// marksByPlace reads the marks by their places in the ranking.
type marksByPlace struct {
	problem Problem
	ranked  ranking
}

// ask returns the nodes at some places in a random order, and those of them that are unanswered.
func (m marksByPlace) ask(places []uint32) (asked, pending []uint32) {
	asked = m.ranked.questions(places)
	return asked, slices.DeleteFunc(slices.Clone(asked), func(u uint32) bool { return m.problem.mark(u) != Unanswered })
}

func (m marksByPlace) innocentAt(place uint32) bool {
	return m.problem.mark(m.ranked.nodes[place]).innocent()
}

func (m marksByPlace) innocents(places []uint32) []uint32 {
	return slices.DeleteFunc(slices.Clone(places), func(place uint32) bool { return !m.innocentAt(place) })
}

// longestPrefix returns the length of the longest prefix of the top k that meets the precision
// and is long enough to prove, or k if there is none. All of the top k must be answered.
func (m marksByPlace) longestPrefix(k int, precision float64) int {
	longest, innocents := k, 0
	for length := 1; length <= k; length++ {
		if m.innocentAt(uint32(length - 1)) {
			innocents++
		}
		if length >= shortestProven(len(m.ranked.nodes)) && precisionOf(length, innocents) >= precision {
			longest = length
		}
	}
	return longest
}

// conclude fills in what the answers prove about r's tested list. The counted places are the pilot's and
// the prominent ones, whose innocents are counted exactly. The sample stands for all other places.
func (m marksByPlace) conclude(r *Result, counted, sample []uint32) {
	r.Reviewed, r.Innocent = len(counted)+len(sample), len(m.innocents(sample))
	innocents := len(m.innocents(counted)) + mostInnocents(r.Tested-len(counted), len(sample), r.Innocent)
	r.Status, r.Bound = NotProven, precisionOf(r.Tested, innocents)
	if r.Bound >= r.Precision {
		r.Status = Proven
	}
	r.Nodes = slices.DeleteFunc(slices.Clone(m.ranked.nodes[:r.Tested]), func(u uint32) bool { return m.problem.mark(u).innocent() })
}
