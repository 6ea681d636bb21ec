package bench

import (
	"cmp"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/optimize"
	"gonum.org/v1/gonum/stat/combin"
	"gonum.org/v1/gonum/stat/sampleuv"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/audit"
	"github.com/linkwinnow/linkwinnow/internal/dev/labelled"
	"github.com/linkwinnow/linkwinnow/internal/dev/markdown"
	"github.com/linkwinnow/linkwinnow/internal/dev/rankings"
)

// BenchmarkAudit measures how often an audit with the default options proves a false claim,
// and how long its lists are beside those of a plain two-stage design.
func BenchmarkAudit(b *testing.B) {
	b.Run("fooling", func(b *testing.B) {
		const draws = 2000
		markdown.PrintHeader(fmt.Sprintf("Rankings of 5,000 nodes that are made to fool an audit, with %d seeds each", draws),
			"Ranking", "Proves a false claim", "Its bound is wrong")
		for _, ranking := range rankings.Fooling(5000) {
			found := auditOften(b, ranking, draws)
			markdown.PrintRow(ranking.Name, found.share(found.falseClaims), found.share(found.wrongBounds))
		}
	})
	b.Run("labelled", func(b *testing.B) {
		printAuditHeader("The withheld labels review a scan that was shown 40% of them, with 400 seeds", "Graph")
		for _, source := range labelled.Sources {
			printAudits(b, withheldRanking(b, source), 400)
		}
	})
	b.Run("long", func(b *testing.B) {
		printAuditHeader("Synthetic rankings of 300,000 nodes, with 200 seeds", "Innocents")
		step := func(top, rest float64) func(int) float64 {
			return func(place int) float64 {
				if place < 30_000 {
					return top
				}
				return rest
			}
		}
		printAudits(b, rankings.Random("None in the top 30,000, then 98%", 300_000, step(0, 0.98)), 200)
		printAudits(b, rankings.Random("3% in the top 30,000, then 90%", 300_000, step(0.03, 0.9)), 200)
		printAudits(b, rankings.Random("Rising evenly from none to all", 300_000, func(place int) float64 { return float64(place) / 300_000 }), 200)
	})
}

// withheldRanking scans a graph, and orders the nodes whose labels were withheld. It breaks
// ties at random and once, so that both designs meet the same ranking.
func withheldRanking(b *testing.B, source labelled.Source) rankings.Ranking {
	g := source.Read(b)
	g.Features = nil
	split := g.Shuffle(b, *firstSeed).TwoFifths()
	scores, nodes := scanLabelled(b, g, split.Labels(g.Nodes())).Scores, split.Withheld
	rand.New(rand.NewPCG(uint64(*firstSeed), 0)).Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
	slices.SortStableFunc(nodes, func(u, v uint32) int { return cmp.Compare(scores[v], scores[u]) })
	return rankings.New(source.Name, len(nodes), func(place int) bool { return g.Truth[nodes[place]] <= 0.5 })
}

// audits is the outcome of many draws on one ranking.
type audits struct {
	lengths                          []int // 0 where nothing was proven
	proofs, falseClaims, wrongBounds int
}

func (a audits) share(count int) string {
	return fmt.Sprintf("%.1f%%", 100*float64(count)/float64(len(a.lengths)))
}

func (a audits) median() string {
	return strconv.Itoa(slices.Sorted(slices.Values(a.lengths))[(len(a.lengths)-1)/2])
}

func printAuditHeader(title, subject string) {
	markdown.PrintHeader(title, subject, "Longest list at 90%", "Median proven", "Median, plain design", "Proves a list", "Proves a false claim")
}

func printAudits(b *testing.B, ranking rankings.Ranking, draws int) {
	found, plain := auditOften(b, ranking, draws), audits{}
	for seed := range uint64(draws) {
		plain.lengths = append(plain.lengths, plainAudit(b, ranking.Spam, rand.New(rand.NewPCG(seed, 1))))
	}
	markdown.PrintRow(ranking.Name, strconv.Itoa(ranking.Longest()), found.median(), plain.median(), found.share(found.proofs), found.share(found.falseClaims))
}

func auditOften(b *testing.B, ranking rankings.Ranking, draws int) audits {
	found, n := audits{lengths: make([]int, draws)}, len(ranking.Spam)
	for seed := range draws {
		p := audit.Problem{Names: csr.SequentialNames(0, n), Scores: ranking.Scores, PageRank: ranking.PageRank, Marks: make([]audit.Mark, n)}
		for u, spam := range ranking.Spam {
			if spam && ranking.SpamMarked {
				p.Marks[u] = audit.Spam
			}
		}
		var r audit.Result
		for r.Status == audit.Waiting {
			for _, u := range r.Pending {
				p.Marks[u] = audit.Good
				if ranking.Spam[u] {
					p.Marks[u] = audit.Spam
				}
			}
			var err error
			r, err = audit.Solve(b.Context(), p, audit.Options{Seed: uint64(seed)})
			check(b, err)
		}
		truth := ranking.Precision(r.Tested, r.Nodes)
		if truth < r.Bound {
			found.wrongBounds++
		}
		if r.Status == audit.Proven {
			found.proofs++
			found.lengths[seed] = r.Tested
			if truth < r.Precision {
				found.falseClaims++
			}
		}
	}
	return found
}

// plainAudit returns the length that a plain two-stage design proves, or 0. A logistic curve
// through 50 reviews chooses the longest list that is expected to be 96% spam, and 100 fresh
// reviews test it.
func plainAudit(b *testing.B, spam []bool, random *rand.Rand) int {
	const pilotSize, sampleSize, offset = 50, 100, 100
	chances := make([]float64, len(spam))
	for place := range chances {
		chances[place] = 1 / float64(place+offset)
	}
	urn, pilot := sampleuv.NewWeighted(chances, random), make([]int, pilotSize)
	for i := range pilot {
		pilot[i], _ = urn.Take()
	}
	logOdds := func(w []float64, place int) float64 { return w[0] + w[1]*math.Log(float64(place+offset)) }
	fit, err := optimize.Minimize(optimize.Problem{Func: func(w []float64) float64 {
		loss := w[1] * w[1] / 200 // keeps the slope finite if a place separates the answers
		for _, place := range pilot {
			against := logOdds(w, place)
			if spam[place] {
				against = -against
			}
			loss += math.Log1p(math.Exp(against))
		}
		return loss
	}}, []float64{0, 0}, nil, nil)
	check(b, err)
	k, expected := sampleSize, 0.0
	for place := range spam {
		expected += 1 / (1 + math.Exp(-logOdds(fit.X, place)))
		if expected >= 0.96*float64(place+1) {
			k = max(k, place+1)
		}
	}

	sample, innocent := make([]int, sampleSize), 0
	sampleuv.WithoutReplacement(sample, k, random)
	for _, place := range sample {
		if !spam[place] {
			innocent++
		}
	}
	logWays := func(n, k int) float64 { return combin.LogGeneralizedBinomial(float64(n), float64(k)) }
	tooMany, tail := k/10+1, 0.0
	for x := max(0, sampleSize-k+tooMany); x <= min(innocent, tooMany); x++ {
		tail += math.Exp(logWays(tooMany, x) + logWays(k-tooMany, sampleSize-x) - logWays(k, sampleSize))
	}
	if tail > 0.05 {
		return 0
	}
	return k
}
