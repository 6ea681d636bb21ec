package slab

import (
	"context"
	"errors"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// ErrNoRoom says that even the smallest slab does not fit.
var ErrNoRoom = errors.New("the arcs do not fit in the spare memory")

// Room is the memory for a slab, and for what the caller makes of each of its nodes and arcs.
type Room struct{ Bytes, PerNode, PerArc int64 }

// Read returns the largest slab that fits in the room and starts at the bucket of node from.
// It takes at most one pass over the file.
func (d *Direction) Read(ctx context.Context, from uint32, room Room) (*Rows, error) {
	f, lo := d.file, int(from>>bucketShift)
	hi, largest := d.reach(lo, room)
	if hi == lo {
		return nil, ErrNoRoom
	}
	// The arcs of a bucket lie in the order of the parts, which is that of the file.
	s := filling{cursors: make([][]int64, f.parts), starts: make([]int64, hi-lo+1)}
	for part, counts := range d.counts {
		s.cursors[part] = make([]int64, hi-lo)
		for bucket, count := range counts[lo:hi] {
			s.cursors[part][bucket] = s.starts[bucket]
			s.starts[bucket] += count
		}
	}
	arcs := int(par.Prefix(1, s.starts))
	for _, cursors := range s.cursors {
		for bucket := range cursors {
			cursors[bucket] += s.starts[bucket]
		}
	}
	s.First, s.GraphNodes = uint32(lo<<bucketShift), uint32(f.nodes)
	s.Arcs = csr.Adjacency{Offsets: mem.Make[int64](min(hi<<bucketShift, f.nodes) - lo<<bucketShift + 1), Neighbors: mem.Make[uint32](arcs)}
	if f.weighted {
		s.Arcs.Weights = mem.Make[float64](arcs)
	}
	hasArcs := func(part int) bool { return slices.Max(d.counts[part][lo:hi]) > 0 }
	var err error
	if d.byTarget {
		s.places = mem.Make[uint16](arcs)
		if err = f.each(ctx, hasArcs, s.scatter); err == nil {
			err = s.sort(ctx, largest, len(f.readers))
		}
	} else {
		err = f.each(ctx, hasArcs, s.copy)
		par.Prefix(len(f.readers), s.Arcs.Offsets)
	}
	return new(s.Rows), err
}

// reach returns the end of the buckets from lo on that fit in the room, and the most arcs in one of them.
func (d *Direction) reach(lo int, room Room) (hi int, largest int64) {
	arcBytes, placeBytes, sorters := int64(4), int64(0), int64(0)
	if d.file.weighted {
		arcBytes += 8
	}
	if d.byTarget {
		placeBytes, sorters = 2, int64(len(d.file.readers))
	}
	left := room.Bytes
	for hi = lo; hi < len(d.arcs); hi++ {
		nodes, arcs := int64(min(bucketNodes, d.file.nodes-hi<<bucketShift)), d.arcs[hi]
		left -= 8*int64(d.file.parts) + nodes*(8+room.PerNode) + arcs*(arcBytes+placeBytes+room.PerArc)
		if left < min(sorters, int64(hi-lo+1))*max(largest, arcs)*arcBytes {
			break
		}
		largest = max(largest, arcs)
	}
	return hi, largest
}

// filling is a slab that is being read. Its buckets are counted from its first.
type filling struct {
	Rows
	starts  []int64   // where the arcs of each bucket begin
	cursors [][]int64 // by part and bucket: the next free position
	places  []uint16  // of each arc's target in its bucket, until the arcs are sorted
}

// copy takes the slab's rows from a block. It leaves their lengths in the offsets.
func (s *filling) copy(part int, block *Rows) {
	for u, end := max(block.First, s.First), min(block.End(), s.End()); u < end; u++ {
		at := &s.cursors[part][(u-s.First)>>bucketShift]
		degree := int64(copy(s.Arcs.Neighbors[*at:], block.Row(u)))
		if s.Arcs.Weights != nil {
			copy(s.Arcs.Weights[*at:], block.Weights(u))
		}
		s.Arcs.Offsets[u-s.First] = degree
		*at += degree
	}
}

// scatter puts those arcs of a block that lead into the slab in the buckets of their targets.
func (s *filling) scatter(part int, block *Rows) {
	cursors, sources, places, weights := s.cursors[part], s.Arcs.Neighbors, s.places, s.Arcs.Weights
	first, nodes := s.First, uint32(s.Arcs.Nodes())
	for u, end := block.First, block.End(); u < end; u++ {
		for i, v := range block.Row(u) {
			v -= first // which wraps round for a node before the slab
			if v < nodes {
				at := cursors[v>>bucketShift]
				cursors[v>>bucketShift] = at + 1
				sources[at], places[at] = u, uint16(v%bucketNodes)
				if weights != nil {
					weights[at] = block.Weights(u)[i]
				}
			}
		}
	}
}

// sort orders the arcs of each bucket by their targets, and sets the offsets. No bucket has more than largest.
func (s *filling) sort(ctx context.Context, largest int64, threads int) error {
	scratch := make([]csr.Adjacency, threads)
	return par.Run(ctx, threads, len(s.starts)-1, func(worker, bucket int) {
		lo, hi, unsorted := s.starts[bucket], s.starts[bucket+1], &scratch[worker]
		// Filling each row from its start leaves next at the offsets of the rows after.
		next := s.Arcs.Offsets[1:][bucket<<bucketShift : min((bucket+1)<<bucketShift, s.Arcs.Nodes())]
		places, sources, weights := s.places[lo:hi], s.Arcs.Neighbors, s.Arcs.Weights
		for _, place := range places {
			next[place]++
		}
		start := lo
		for place, count := range next {
			next[place], start = start, start+count
		}
		unsorted.Neighbors = append(slices.Grow(unsorted.Neighbors[:0], int(largest)), sources[lo:hi]...)
		if weights != nil {
			unsorted.Weights = append(slices.Grow(unsorted.Weights[:0], int(largest)), weights[lo:hi]...)
		}
		for i, u := range unsorted.Neighbors {
			at := next[places[i]]
			next[places[i]], sources[at] = at+1, u
			if weights != nil {
				weights[at] = unsorted.Weights[i]
			}
		}
	})
}
