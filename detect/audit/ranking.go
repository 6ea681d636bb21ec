package audit

import (
	"cmp"
	"context"
	"math"
	"strings"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// bytesPerCandidate covers the ranking, the two arrays of the sort, and the random keys of a draw.
const bytesPerCandidate = 4 + 2*16 + 8

// ranking is the candidates in order of falling score. A place is an index of nodes.
type ranking struct {
	randomizer
	nodes   []uint32
	threads int
}

func newRanking(ctx context.Context, p Problem, opts Options) (ranking, error) {
	r := ranking{randomizer: randomizer{p.Names, opts.Seed}, threads: opts.Threads}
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
