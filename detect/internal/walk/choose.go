package walk

import (
	"cmp"
	"slices"

	"github.com/linkwinnow/linkwinnow/detect/internal/gaussseidel"
	"github.com/linkwinnow/linkwinnow/detect/internal/markov"
	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// minSweepDamping is the damping below which a walk needs so few steps that neither
// Gauss-Seidel nor rearranging the arcs would pay.
const minSweepDamping = 0.01

// These are the most by which a layout can exceed the estimate of gaussseidel.Bytes. That happens
// if no node dangles and no arc is local.
const (
	scatteredNodeBytes = 16
	scatteredArcBytes  = 2
)

// Place says where the arcs of a walk are.
type Place uint8

// The places.
const (
	InMemory Place = iota
	InFile
	OnProcesses
)

// Work is the size of a series of walks, as one process sees it.
type Work struct {
	Place               Place
	Nodes, Ghosts, Arcs int64
	Weighted            bool
	// measured, when set, replaces the assumptions about the size of the layout.
	measured *gaussseidel.Size
	// Walks is how many walks are waiting to be solved. Kept is how many vectors of scores the caller holds at once.
	Walks, Kept int
	// Lanes is how many walks every process has room to solve at once by Gauss-Seidel. It is only for OnProcesses.
	Lanes int
}

// approach is one way to solve a series of walks.
type approach struct {
	solver   Solver // Auto stands for Gauss-Seidel
	layout   bool   // whether it runs on a rearranged copy of the arcs
	together int    // the most walks that share a pass over the arcs
	bytes    int64  // beyond the graph
}

// approaches lists the ways that the settings allow for some work, the fastest first.
func (s Settings) approaches(w Work) []approach {
	vectors := func(count int) int64 { return 8 * int64(max(count, 0)) * w.Nodes }
	byProducts := func(solver Solver) approach {
		held := Settings{Solver: solver, Shadow: s.Shadow}.Vectors()
		return approach{solver: solver, together: 1, bytes: vectors(markov.Vectors+held) + vectors(w.Kept-1)}
	}
	onLayout := func(together int) approach {
		bytes := gaussseidel.Bytes(w.Nodes, w.Arcs, w.Weighted, together)
		if w.measured != nil {
			bytes = w.measured.Bytes(together)
		}
		bytes += vectors(w.Kept - together)
		return approach{solver: s.Solver, layout: true, together: together, bytes: bytes}
	}
	switch {
	case w.Place == OnProcesses && w.Lanes > 0:
		spread := onLayout(w.Lanes)
		spread.bytes += ghostBytes * int64(w.Lanes) * w.Ghosts
		return []approach{spread}
	case w.Place == OnProcesses:
		spread := byProducts(cmp.Or(s.Solver, IDR))
		spread.bytes += vectors(exchangeVectors) + 8*(markov.Vectors+exchangeVectors)*w.Ghosts
		return []approach{spread}
	case s.Demoted && s.Solver == Auto && w.Place == InMemory: // Gauss-Seidel does not support demotion
		return []approach{byProducts(IDR), byProducts(Power)}
	case s.Demoted || s.Solver == Power || s.Damping < minSweepDamping:
		return []approach{byProducts(cmp.Or(s.Solver, Power))}
	case s.Solver == IDR && (w.Place == InFile || s.Uniform):
		return []approach{byProducts(IDR)}
	case s.Solver == IDR: // the products are three times faster on a layout
		fast := onLayout(1)
		fast.bytes += vectors(s.Vectors())
		return []approach{fast, byProducts(IDR)}
	case w.Place == InFile:
		return []approach{{solver: Auto, together: 1, bytes: vectors(markov.Vectors+relaxVectors) + vectors(w.Kept-1)}}
	}
	return slices.Compact([]approach{onLayout(s.mostLanes(w)), onLayout(min(w.Walks, gaussseidel.DoubleLanes)), onLayout(1), byProducts(Power)})
}

// mostLanes returns how many walks of some work can share a pass of Gauss-Seidel.
func (s Settings) mostLanes(w Work) int {
	if s.Listed && !w.Weighted && gaussseidel.SinglePrecisionSuffices(s.Damping, s.Tolerance) {
		return min(w.Walks, gaussseidel.Lanes)
	}
	return min(w.Walks, gaussseidel.DoubleLanes)
}

// Memory returns the fewest bytes, beyond the graph, with which the work can be done.
func (s Settings) Memory(w Work) int64 {
	return slices.MinFunc(s.approaches(w), func(a, b approach) int { return cmp.Compare(a.bytes, b.bytes) }).bytes
}

// FastMemory returns the bytes, beyond the graph, with which the work takes the fastest approach.
func (s Settings) FastMemory(w Work) int64 {
	fastest := s.approaches(w)[0]
	if fastest.layout {
		return fastest.bytes + scatteredNodeBytes*w.Nodes + scatteredArcBytes*w.Arcs
	}
	return fastest.bytes
}

// choose returns the fastest approach that fits in the free memory, and whether a faster one
// did not. Nothing else chooses a walk's solver.
func (s Settings) choose(w Work) (chosen approach, shortOfMemory bool, err error) {
	least := s.Memory(w)
	for i, a := range s.approaches(w) {
		err = mem.Check("the walk", a.bytes)
		if err == nil {
			return a, i > 0, nil
		}
		if a.bytes == least {
			break
		}
	}
	return approach{}, false, err
}
