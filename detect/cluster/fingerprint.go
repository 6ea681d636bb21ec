package cluster

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/checkpoint"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// A fingerprint is a sum of one hash a node, so it does not depend on the number of
// processes or threads. It tells inputs apart that differ by mistake, not by design.

// arcsFingerprint returns that of the whole graph's arcs and weights.
func (p *Part) arcsFingerprint(threads int) (uint64, error) {
	h, out := p.halo, p.graph.Out()
	return p.split.fingerprint(threads, int(h.hi-h.lo), func(hash, place uint64) uint64 {
		return mixRow(hash, out, h.lo+uint32(place), h.global)
	})
}

// fileFingerprint is arcsFingerprint for the arcs that a reader gives.
func fileFingerprint(ctx context.Context, arcs *csr.BlockReader, threads int) (uint64, error) {
	var total atomic.Uint64
	err := arcs.Each(ctx, csr.Options{Threads: threads}, func(first uint32, rows csr.Adjacency) {
		var sum uint64
		for u := range uint32(rows.Nodes()) {
			sum += mixRow(checkpoint.Mix(0, uint64(first+u)), rows, u, func(v uint32) uint32 { return v })
		}
		total.Add(sum)
	})
	return total.Load(), err
}

// mixRow adds the arcs of a row to a hash. The function gives a neighbour's number in the
// whole graph.
func mixRow(hash uint64, rows csr.Adjacency, u uint32, global func(v uint32) uint32) uint64 {
	for arc := rows.Offsets[u]; arc < rows.Offsets[u+1]; arc++ {
		hash = checkpoint.Mix(hash, uint64(global(rows.Neighbors[arc])))
		if rows.Weight(arc) != 1 {
			hash = checkpoint.Mix(hash, math.Float64bits(rows.Weight(arc)))
		}
	}
	return hash
}

// valuesFingerprint returns that of a vector, given one value for each node that this
// process owns, or nil in all processes.
func (p partition) valuesFingerprint(values []float64, threads int) (uint64, error) {
	return p.fingerprint(threads, len(values), func(hash, place uint64) uint64 { return checkpoint.Mix(hash, math.Float64bits(values[place])) })
}

func (p partition) fingerprint(threads, nodes int, absorb func(hash, place uint64) uint64) (uint64, error) {
	first, _ := p.owned()
	return group.Total(p.group, checkpoint.SumOfHashes(threads, nodes, func(place int) uint64 {
		return absorb(checkpoint.Mix(0, uint64(first)+uint64(place)), uint64(place))
	}))
}
