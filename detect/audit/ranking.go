package audit

import (
	"cmp"
	"context"
	"math"
	"strings"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// bytesPerCandidate covers the ranking, the two arrays of the sort, and the lots of a draw.
const bytesPerCandidate = 4 + 2*16 + 8

// purpose keeps the hashes of one name apart.
type purpose uint64

const (
	forTies purpose = iota + 1
	forPilot
	forStrata
	forSample
	forQuestions
)

// lottery gives each node a random number for each purpose.
type lottery struct {
	names *csr.Names
	seed  uint64
}

func (l lottery) start(why purpose) uint64 { return checkpoint.Mix(0, l.seed, uint64(why)) }

// hasher returns a function that hashes a node's name. It serves one goroutine.
func (l lottery) hasher(why purpose) func(u uint32) uint64 {
	start, name := l.start(why), []byte(nil)
	return func(u uint32) uint64 {
		name = l.names.Append(name[:0], u)
		hash, word := start, uint64(0)
		for i, b := range name {
			word = word<<8 | uint64(b)
			if i%8 == 7 {
				hash, word = checkpoint.Mix(hash, word), 0
			}
		}
		return checkpoint.Mix(hash, word, uint64(len(name)))
	}
}

// lots returns a number in [0, 1) for each of the nodes. A draw takes the highest.
func (l lottery) lots(threads int, why purpose, nodes []uint32) []float64 {
	lots := mem.Make[float64](len(nodes))
	par.Blocks(threads, len(nodes), func(lo, hi int) {
		hash := l.hasher(why)
		for i := lo; i < hi; i++ {
			lots[i] = fraction(hash(nodes[i]))
		}
	})
	return lots
}

func fraction(hash uint64) float64 { return float64(hash>>11) / (1 << 53) }

// ranking is the candidates in order of falling score. A place is an index of nodes.
type ranking struct {
	lottery
	nodes   []uint32
	threads int
}

func newRanking(ctx context.Context, p Problem, opts Options) (ranking, error) {
	r := ranking{lottery: lottery{p.Names, opts.Seed}, threads: opts.Threads}
	scored := func(u uint32) bool { return !math.IsNaN(p.Scores[u]) }
	if err := mem.Check("the audit", bytesPerCandidate*int64(par.Count(r.threads, len(p.Scores), scored))); err != nil {
		return r, err
	}
	type entry struct {
		score     float64
		tie, node uint32
	}
	r.nodes = par.Select(r.threads, len(p.Scores), scored)
	entries := mem.Make[entry](len(r.nodes))
	par.Blocks(r.threads, len(entries), func(lo, hi int) {
		hash := r.hasher(forTies)
		for i := lo; i < hi; i++ {
			u := r.nodes[i]
			entries[i] = entry{p.Scores[u], uint32(hash(u)), u}
		}
	})
	entries, err := par.Sort(ctx, r.threads, entries, func(a, b entry) int {
		switch {
		case a.score != b.score:
			return cmp.Compare(b.score, a.score)
		case a.tie != b.tie:
			return cmp.Compare(a.tie, b.tie)
		}
		return strings.Compare(p.Names.Name(a.node), p.Names.Name(b.node))
	})
	if err != nil {
		return r, err
	}
	for place, e := range entries {
		r.nodes[place] = e.node
	}
	return r, ctx.Err()
}
