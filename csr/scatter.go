package csr

import (
	"context"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// scatter sorts arcs into rows, stably and in parallel, with two extra bytes an
// arc. Several parts first count, then place, their arcs into buckets of
// consecutive rows; each bucket then fits the cache and is sorted on its own.
type scatter struct {
	rows    Adjacency
	shift   uint      // a row's bucket is row >> shift
	cursors [][]int64 // by part and bucket: first a count, then the next free place
	starts  []int64   // where each bucket begins
	lowBits []uint16  // beside rows.Neighbors: the arc's row within its bucket
}

func newScatter(nodes, parts int) *scatter {
	s := &scatter{shift: uint(min(max(bits.Len(uint(nodes))-10, 8), 16))}
	s.rows.Offsets = mem.Make[int64](nodes + 1)
	s.starts = make([]int64, nodes>>s.shift+2)
	s.cursors = make([][]int64, parts)
	for p := range s.cursors {
		s.cursors[p] = make([]int64, len(s.starts)-1)
	}
	return s
}

// reserve turns the counts into places and allocates the arcs.
func (s *scatter) reserve(weighted bool) {
	var total int64
	for b := range len(s.starts) - 1 {
		for _, cursor := range s.cursors {
			total, cursor[b] = total+cursor[b], total
		}
		s.starts[b+1] = total
	}
	s.rows.Neighbors = mem.Make[uint32](int(total))
	s.lowBits = mem.Make[uint16](int(total))
	if weighted {
		s.rows.Weights = mem.Make[float64](int(total))
	}
}

// place stores an arc through one part's cursor and returns its position.
func (s *scatter) place(cursor []int64, row, neighbor uint32) int64 {
	at := cursor[row>>s.shift]
	cursor[row>>s.shift]++
	s.rows.Neighbors[at] = neighbor
	s.lowBits[at] = uint16(row & (1<<s.shift - 1))
	return at
}

// finish sorts every bucket by row and returns the rows.
func (s *scatter) finish(ctx context.Context, threads int) (Adjacency, error) {
	scratch := make([]Adjacency, par.Workers(threads))
	err := par.Run(ctx, threads, len(s.starts)-1, func(worker, b int) { s.sortBucket(b, &scratch[worker]) })
	s.rows.Offsets[s.rows.Nodes()] = s.rows.Arcs()
	return s.rows, err
}

func (s *scatter) sortBucket(b int, scratch *Adjacency) {
	lo, hi := s.starts[b], s.starts[b+1]
	next := s.rows.Offsets[b<<s.shift : min((b+1)<<s.shift, s.rows.Nodes())]
	lowBits := s.lowBits[lo:hi]
	for _, r := range lowBits {
		next[r]++
	}
	end := lo
	for r, count := range next {
		end += count
		next[r] = end
	}
	scratch.Neighbors = append(scratch.Neighbors[:0], s.rows.Neighbors[lo:hi]...)
	if s.rows.Weights != nil {
		scratch.Weights = append(scratch.Weights[:0], s.rows.Weights[lo:hi]...)
	}
	// Filling each row from its end leaves next at the rows' offsets.
	for i := len(lowBits) - 1; i >= 0; i-- {
		next[lowBits[i]]--
		at := next[lowBits[i]]
		s.rows.Neighbors[at] = scratch.Neighbors[i]
		if s.rows.Weights != nil {
			s.rows.Weights[at] = scratch.Weights[i]
		}
	}
}

// transpose returns the same arcs by their other end.
func transpose(ctx context.Context, a Adjacency, threads int) (Adjacency, error) {
	parts := min(len(a.Split())-1, max(4*par.Workers(threads), int(a.Arcs()>>24)))
	bounds := a.split(parts)
	s := newScatter(a.Nodes(), parts)
	err := par.Run(ctx, threads, parts, func(_, p int) {
		counts := s.cursors[p]
		for _, v := range a.Neighbors[a.Offsets[bounds[p]]:a.Offsets[bounds[p+1]]] {
			counts[v>>s.shift]++
		}
	})
	if err != nil {
		return Adjacency{}, err
	}
	s.reserve(a.Weights != nil)
	err = par.Run(ctx, threads, parts, func(_, p int) {
		cursor := s.cursors[p]
		for u := bounds[p]; u < bounds[p+1]; u++ {
			for i := a.Offsets[u]; i < a.Offsets[u+1]; i++ {
				at := s.place(cursor, a.Neighbors[i], u)
				if a.Weights != nil {
					s.rows.Weights[at] = a.Weights[i]
				}
			}
		}
	})
	if err != nil {
		return Adjacency{}, err
	}
	return s.finish(ctx, threads)
}
