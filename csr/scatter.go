package csr

import (
	"context"
	"math/bits"
	"slices"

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
	lowBits []uint16  // beside rows.Neighbors: the low bits of the arc's row
}

// scatterBytes is the memory that newScatter takes.
func scatterBytes(nodes int, arcs int64, weighted bool) int64 {
	return adjacencyBytes(nodes, arcs, weighted) + 2*arcs
}

// scatterParts is the number of parts to use: several a worker for balance,
// and each short enough to be cancelled.
func scatterParts(arcs int64, threads int) int {
	return int(max(min(int64(4*par.Workers(threads)), arcs/par.RowWork+1), arcs>>23))
}

// bucketShift returns the log of the number of rows in a bucket. There are about a
// thousand buckets, so that the places where they are written stay in the cache.
func bucketShift(nodes int) uint { return uint(min(max(bits.Len(uint(nodes))-10, 4), 16)) }

func newScatter(nodes int, arcs int64, weighted bool, parts int) *scatter {
	s := &scatter{
		rows:    newAdjacency(nodes, arcs, weighted),
		shift:   bucketShift(nodes),
		cursors: make([][]int64, parts),
		lowBits: mem.Make[uint16](int(arcs)),
	}
	s.starts = make([]int64, nodes>>s.shift+2)
	return s
}

// bucket returns row >> shift. The mask saves the compiler's test for a long shift.
func (s *scatter) bucket(row uint32) uint32 { return row >> (s.shift & 31) }

// place stores an arc through one part's cursors and returns its position.
func (s *scatter) place(cursors []int64, row, neighbor uint32) int64 {
	cursor := &cursors[s.bucket(row)]
	at := *cursor
	*cursor++
	s.rows.Neighbors[at] = neighbor
	s.lowBits[at] = uint16(row)
	return at
}

// run has every part count its arcs by bucket and then place them, and returns the rows.
func (s *scatter) run(ctx context.Context, threads int, count, place func(part int, cursors []int64)) (Adjacency, error) {
	buckets := len(s.starts) - 1
	err := par.Run(ctx, threads, len(s.cursors), func(_, p int) {
		s.cursors[p] = make([]int64, buckets)
		count(p, s.cursors[p])
	})
	if err != nil {
		return Adjacency{}, err
	}
	reserve(s.cursors, s.starts)
	if err := par.Run(ctx, threads, len(s.cursors), func(_, p int) { place(p, s.cursors[p]) }); err != nil {
		return Adjacency{}, err
	}
	if err := mem.Check("sorting the arcs", scratchBytes(s.starts, threads, 4, s.rows.Weights != nil)); err != nil {
		return Adjacency{}, err
	}
	scratch := make([]Adjacency, par.Workers(threads))
	err = par.Run(ctx, threads, buckets, func(worker, b int) { s.sortBucket(b, &scratch[worker]) })
	s.rows.Offsets[s.rows.Nodes()] = s.rows.Arcs()
	return s.rows, err
}

// reserve turns the counts by part and bucket into places, and sets where each bucket starts.
func reserve(parts [][]int64, starts []int64) {
	var total int64
	for b := range len(starts) - 1 {
		for _, cursors := range parts {
			count := cursors[b]
			cursors[b] = total
			total += count
		}
		starts[b+1] = total
	}
}

// scratchBytes is the memory that the workers take to sort the buckets. Each worker copies
// the bucket that it sorts, at arcBytes an arc plus any weight, and may get one of the
// largest. That is little unless a few rows hold most of the arcs.
func scratchBytes(starts []int64, threads int, arcBytes int64, weighted bool) (bytes int64) {
	if weighted {
		arcBytes += 8
	}
	sizes := make([]int64, len(starts)-1)
	for b := range sizes {
		sizes[b] = starts[b+1] - starts[b]
	}
	slices.Sort(sizes)
	for _, arcs := range sizes[max(len(sizes)-par.Workers(threads), 0):] {
		bytes += arcBytes * arcs
	}
	return bytes
}

// sortBucket is a counting sort of one bucket's arcs by row, which also sets its offsets.
func (s *scatter) sortBucket(b int, scratch *Adjacency) {
	lo, hi := s.starts[b], s.starts[b+1]
	next := s.rows.Offsets[b<<s.shift : min((b+1)<<s.shift, s.rows.Nodes())]
	lowBits, mask := s.lowBits[lo:hi], uint16(1<<s.shift-1)
	for _, r := range lowBits {
		next[r&mask]++
	}
	end := lo
	for r, count := range next {
		end += count
		next[r] = end
	}
	neighbors, weights := s.rows.Neighbors, s.rows.Weights
	scratch.Neighbors = append(scratch.Neighbors[:0], neighbors[lo:hi]...)
	if weights != nil {
		scratch.Weights = append(scratch.Weights[:0], weights[lo:hi]...)
	}
	// Filling each row from its end leaves next at the rows' offsets.
	unsorted := scratch.Neighbors[:len(lowBits)]
	for i := len(lowBits) - 1; i >= 0; i-- {
		at := &next[lowBits[i]&mask]
		*at--
		neighbors[*at] = unsorted[i]
		if weights != nil {
			weights[*at] = scratch.Weights[i]
		}
	}
}
