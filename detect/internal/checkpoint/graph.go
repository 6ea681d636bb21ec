package checkpoint

import (
	"context"
	"math"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// A hash of a graph is a sum over its nodes, so it does not depend on how they are divided among
// processes or threads. Walks and scans hash a node in different ways, and neither may change,
// because stored files hold these hashes.

// ScanHash returns the hash of the whole graph that a scan's checkpoints hold. It is collective.
func ScanHash(s *shard.Shard, threads int) (uint64, error) {
	return sumOverNodes(s, s.Own, threads, func(source uint64, u uint32) uint64 {
		sum := source
		for arc := s.Out.Offsets[u]; arc < s.Out.Offsets[u+1]; arc++ {
			sum += Mix(source, uint64(s.Global(s.Out.Neighbors[arc])), math.Float64bits(s.Out.Weight(arc)))
		}
		return sum
	})
}

// WalkHash returns the hash of the whole graph that a walk's checkpoints hold. It is collective.
func WalkHash(s *shard.Shard, threads int) (uint64, error) {
	return sumOverNodes(s, s.Own, threads, func(hash uint64, u uint32) uint64 {
		for arc := range s.ArcsInGlobalOrder(u) {
			hash = mixArc(hash, s.Global(s.Out.Neighbors[arc]), s.Out.Weight(arc))
		}
		return hash
	})
}

// WalkHashOfFile is WalkHash for the arcs that a reader gives.
func WalkHashOfFile(ctx context.Context, arcs *csr.BlockReader, threads int) (uint64, error) {
	var total atomic.Uint64
	err := arcs.Each(ctx, csr.Options{Threads: threads}, func(first uint32, rows csr.Adjacency) {
		var sum uint64
		for u := range uint32(rows.Nodes()) {
			hash := Mix(0, uint64(first+u))
			for arc := rows.Offsets[u]; arc < rows.Offsets[u+1]; arc++ {
				hash = mixArc(hash, rows.Neighbors[arc], rows.Weight(arc))
			}
			sum += hash
		}
		total.Add(sum)
	})
	return total.Load(), err
}

// ValuesHash returns the hash of a vector, given a value for each own node, or nil in all
// processes. It is collective.
func ValuesHash(s *shard.Shard, values []float64, threads int) (uint64, error) {
	return sumOverNodes(s, len(values), threads, func(hash uint64, u uint32) uint64 { return Mix(hash, math.Float64bits(values[u])) })
}

// mixArc adds an arc to the hash of its source, as walks do.
func mixArc(hash uint64, target uint32, weight float64) uint64 {
	hash = Mix(hash, uint64(target))
	if weight != 1 {
		hash = Mix(hash, math.Float64bits(weight))
	}
	return hash
}

// sumOverNodes adds up, over all processes, the hashes of their first so many own nodes. The
// function extends the hash of a node's global number.
func sumOverNodes(s *shard.Shard, nodes, threads int, extend func(hash uint64, u uint32) uint64) (uint64, error) {
	first := uint64(s.First())
	return group.Total(s.Group, SumOfHashes(threads, nodes, func(u int) uint64 { return extend(Mix(0, first+uint64(u)), uint32(u)) }))
}
