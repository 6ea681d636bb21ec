// Package rankings makes scored nodes whose truth is known, on which audits are tested and measured.
package rankings

import "math/rand/v2"

// Ranking has a score and the truth for each node. The scores never rise from one node to the next.
type Ranking struct {
	Name     string
	Scores   []float64
	PageRank []float64 // may be nil
	Spam     []bool
	// SpamMarked makes the reviewer mark all spam beforehand, asked or not.
	SpamMarked bool
}

// New returns n nodes with distinct scores.
func New(name string, n int, innocent func(place int) bool) Ranking {
	r := Ranking{Name: name, Scores: make([]float64, n), Spam: make([]bool, n)}
	for place := range n {
		r.Scores[place], r.Spam[place] = float64(n-place), !innocent(place)
	}
	return r
}

// Random returns a ranking in which each place is innocent with some probability.
func Random(name string, n int, rate func(place int) float64) Ranking {
	random := rand.New(rand.NewPCG(uint64(n), 0))
	return New(name, n, func(place int) bool { return random.Float64() < rate(place) })
}

// Fooling returns rankings of n nodes that are made to draw a false claim of 90% from an audit.
func Fooling(n int) []Ranking {
	// Every prefix of this one has the fewest innocents that put it under 90%.
	justUnder := func(place int) bool { return place%10 == 0 }
	tied := New("All scores tied, the innocents numbered last", n, func(place int) bool { return place >= n*9/10-1 })
	clear(tied.Scores)
	obscure := New("Just under 90%, and innocents have the least PageRank", n, justUnder)
	obscure.PageRank = make([]float64, n)
	for u, spam := range obscure.Spam {
		if spam {
			obscure.PageRank[u] = float64(1 + u%97)
		}
	}
	marked := New("Just under 90%, and all spam is marked unasked", n, justUnder)
	marked.SpamMarked = true
	return []Ranking{
		New("Just under 90% at every length", n, justUnder),
		New("A pure top, then a cliff", n, func(place int) bool { return place >= n/8 }),
		New("A pure top, then 80%", n, func(place int) bool { return place >= n/8 && place%5 == 0 }),
		New("Innocents only at the top", n, func(place int) bool { return place <= n/10 }),
		New("Innocents only at the bottom", n, func(place int) bool { return place >= n*9/10-1 }),
		tied, obscure, marked,
	}
}

// Longest returns the length of the longest prefix that is at least 90% spam.
func (r Ranking) Longest() (longest int) {
	innocents := 0
	for place, spam := range r.Spam {
		if !spam {
			innocents++
		}
		if 10*innocents <= place+1 {
			longest = place + 1
		}
	}
	return longest
}

// Precision returns the share of spam in a tested list of some length, given the nodes that
// remain of it after some innocents were taken out.
func (r Ranking) Precision(tested int, remaining []uint32) float64 {
	spam := 0
	for _, u := range remaining {
		if r.Spam[u] {
			spam++
		}
	}
	return float64(spam) / float64(max(tested, 1))
}
