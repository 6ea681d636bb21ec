package csr

import (
	"context"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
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

func newScatter(nodes int, arcs int64, weighted bool, parts int) *scatter {
	s := &scatter{
		rows:    newAdjacency(nodes, arcs, weighted),
		shift:   uint(min(max(bits.Len(uint(nodes))-10, 4), 16)),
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
func (s *scatter) run(ctx context.Context, threads int, meter *option.Meter, count, place func(part int, cursors []int64)) (Adjacency, error) {
	buckets := len(s.starts) - 1
	err := par.Run(ctx, threads, len(s.cursors), func(_, p int) {
		s.cursors[p] = make([]int64, buckets)
		count(p, s.cursors[p])
	})
	if err != nil {
		return Adjacency{}, err
	}
	s.reserve()
	if err := par.Run(ctx, threads, len(s.cursors), func(_, p int) { place(p, s.cursors[p]) }); err != nil {
		return Adjacency{}, err
	}
	scratch := make([]Adjacency, par.Workers(threads))
	err = par.Run(ctx, threads, buckets, func(worker, b int) {
		s.sortBucket(b, &scratch[worker])
		meter.Add(s.starts[b+1] - s.starts[b])
	})
	s.rows.Offsets[s.rows.Nodes()] = s.rows.Arcs()
	return s.rows, err
}

// reserve turns the parts' counts into places.
func (s *scatter) reserve() {
	var total int64
	for b := range len(s.starts) - 1 {
		for _, cursors := range s.cursors {
			count := cursors[b]
			cursors[b] = total
			total += count
		}
		s.starts[b+1] = total
	}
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

// transpose returns the same arcs by their other end.
func transpose(ctx context.Context, a Adjacency, opts Options) (Adjacency, error) {
	if err := mem.Check("transposing the graph", scatterBytes(a.Nodes(), a.Arcs(), a.Weights != nil)); err != nil {
		return Adjacency{}, err
	}
	defer mem.Dropped(2 * a.Arcs())
	bounds := par.RowParts(a.Offsets, scatterParts(a.Arcs(), opts.Threads))
	s := newScatter(a.Nodes(), a.Arcs(), a.Weights != nil, len(bounds)-1)
	return s.run(ctx, opts.Threads, option.StartMeter(opts.Progress, "transposing", a.Arcs()), func(p int, counts []int64) {
		// Nearby arcs share a bucket, and each increment would wait for the one before.
		// Counting from both ends at once keeps two under way.
		arcs := a.Neighbors[a.Offsets[bounds[p]]:a.Offsets[bounds[p+1]]]
		for i, v := range arcs[:len(arcs)/2] {
			counts[s.bucket(v)]++
			counts[s.bucket(arcs[len(arcs)-1-i])]++
		}
		if len(arcs)%2 == 1 {
			counts[s.bucket(arcs[len(arcs)/2])]++
		}
	}, func(p int, cursors []int64) {
		for u := bounds[p]; u < bounds[p+1]; u++ {
			weights := a.rowWeights(u)
			for i, v := range a.Row(u) {
				at := s.place(cursors, v, u)
				if weights != nil {
					s.rows.Weights[at] = weights[i]
				}
			}
		}
	})
}
