package shard

import (
	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// These functions copy rows as they are in the whole graph: with global numbers, in ascending order.

// FetchRows returns a row for each of some ascending global nodes. Their owners take them from own, which is In or Out.
func FetchRows(s *Shard, own csr.Adjacency, nodes []uint32) (csr.Adjacency, error) {
	processes := s.Group.Size()
	byAsker := s.postNodes(s.byOwner(nodes))
	degrees, neighbors, weights := make([][]int64, processes), make([][]uint32, processes), make([][]float64, processes)
	for q, local := range byAsker {
		rows := s.globalRows(own, local)
		degrees[q], neighbors[q], weights[q] = make([]int64, len(local)), rows.Neighbors, rows.Weights
		for i, u := range local {
			degrees[q][i] = int64(own.Degree(u))
		}
	}
	lengths, _, _ := group.Post(s.Group, degrees)
	rows := csr.Adjacency{Offsets: Offsets(lengths)}
	if err := mem.Check("fetching arcs from other processes", ArcBytes(own)*rows.Offsets[len(lengths)]); err != nil {
		return rows, err
	}
	rows.Neighbors, _, _ = group.Post(s.Group, neighbors)
	if all, _, _ := group.Post(s.Group, weights); len(all) > 0 {
		rows.Weights = all
	}
	return rows, s.Group.Err()
}

// ArcBytes returns the memory of one arc of some rows.
func ArcBytes(rows csr.Adjacency) int64 {
	if rows.Weights != nil {
		return 4 + 8
	}
	return 4
}

// globalRows copies the rows of some local nodes.
func (s *Shard) globalRows(from csr.Adjacency, local []uint32) csr.Adjacency {
	rows := csr.Adjacency{Offsets: mem.Make[int64](len(local) + 1)}
	for i, u := range local {
		rows.Offsets[i] = int64(from.Degree(u))
	}
	rows.Neighbors = mem.Make[uint32](int(par.Prefix(s.threads, rows.Offsets)))
	if from.Weights != nil {
		rows.Weights = mem.Make[float64](len(rows.Neighbors))
	}
	par.Blocks(s.threads, len(local), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			row := rows.Row(uint32(i))
			own, below := s.globalNumbers(row, from.Row(local[i]))
			if below > 0 {
				rotate(row[:own+below], own)
			}
			if from.Weights != nil {
				weights := rows.Weights[rows.Offsets[i]:rows.Offsets[i+1]]
				copy(weights, from.Weights[from.Offsets[local[i]]:])
				rotate(weights[:own+below], own)
			}
		}
	})
	return rows
}

// globalNumbers sets dst to the global numbers of some local nodes. It returns how many of those are
// own nodes, and how many are ghosts that come before the own range.
func (s *Shard) globalNumbers(dst, local []uint32) (own, below int) {
	first, owned := s.first, uint32(s.Own)
	for i, v := range local {
		if v < owned {
			dst[i] = first + v
			own++
			continue
		}
		dst[i] = s.Ghosts[v-owned]
		if dst[i] < first {
			below++
		}
	}
	return own, below
}
