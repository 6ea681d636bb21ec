package csr

import (
	"context"
	"fmt"
	"os"
	"slices"
	"sort"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

const (
	// maxRunArcs keeps the sorting of a run, which one goroutine does, short.
	maxRunArcs = 1 << 21
	// runArcBytes is the most memory that an arc takes while its run is sorted.
	runArcBytes = 56
	// markEvery is how many arcs of a run share one mark in memory.
	markEvery = 1 << 8
)

// spill is a temporary file of runs of arcs, each sorted by source. Runs are
// added concurrently. Then the arcs are taken out for one range of nodes after
// another, each range reading the next stretch of every run.
type spill struct {
	file    *os.File
	runArcs int
	sorters chan *runSorter // a goroutine takes one to sort a run, which limits the memory

	mu    sync.Mutex
	runs  []run
	size  int64 // of the file
	nodes int64 // the highest node of any arc, plus one
}

// run lies in the file as its sources, then its targets, then any weights.
type run struct {
	offset, arcs int64
	weighted     bool
	marks        []uint32 // the source of every markEvery-th arc
	taken        int64    // arcs already read back
}

type runSorter struct {
	sources, targets, keys []uint32
	weights                []float64
	byTarget               sorter[uint32]
	byWeight               sorter[float64]
}

// newSpill returns a spill that sorts its runs within so much memory.
func newSpill(dir string, memory int64) (*spill, error) {
	file, err := safefile.Temp(dir)
	if err != nil {
		return nil, err
	}
	s := &spill{file: file, runArcs: int(min(max(memory/(4*runArcBytes), markEvery), maxRunArcs))}
	s.sorters = make(chan *runSorter, min(max(int(memory/runArcBytes)/s.runArcs, 1), par.Workers(0)))
	for range cap(s.sorters) {
		s.sorters <- new(runSorter)
	}
	return s, nil
}

func (s *spill) close() {
	if s != nil {
		s.file.Close()
	}
}

// add sorts clean chunks, whose arcs need so many nodes, into one more run.
func (s *spill) add(rs *runSorter, chunks []chunk, nodes int64) error {
	r := run{arcs: countArcs(chunks), weighted: slices.ContainsFunc(chunks, chunk.weighted)}
	rs.sort(chunks, int(r.arcs), r.weighted)
	for i := 0; i < len(rs.sources); i += markEvery {
		r.marks = append(r.marks, rs.sources[i])
	}
	s.mu.Lock()
	r.offset = s.size
	s.size += 8 * (r.arcs + int64(len(rs.weights)))
	s.runs = append(s.runs, r)
	s.nodes = max(s.nodes, nodes)
	s.mu.Unlock()
	for i, section := range [][]byte{mem.Bytes(rs.sources), mem.Bytes(rs.targets), mem.Bytes(rs.weights)} {
		if _, err := s.file.WriteAt(section, r.offset+4*r.arcs*int64(i)); err != nil {
			return fmt.Errorf("cannot keep the arcs in a temporary file: %w", err)
		}
	}
	return nil
}

func (rs *runSorter) sort(chunks []chunk, arcs int, weighted bool) {
	rs.sources = resize(rs.sources, arcs)[:0]
	rs.targets = resize(rs.targets, arcs)[:0]
	rs.weights = rs.weights[:0]
	for _, c := range chunks {
		for i, e := range c.ends {
			rs.sources = append(rs.sources, e[0])
			rs.targets = append(rs.targets, e[1])
			if weighted {
				rs.weights = append(rs.weights, c.weight(i))
			}
		}
	}
	if weighted {
		// The sort is stable, so it moves the weights as it will move the targets.
		rs.keys = append(rs.keys[:0], rs.sources...)
		rs.byWeight.sort(rs.keys, rs.weights)
	}
	rs.byTarget.sort(rs.sources, rs.targets)
}

// finishAdding ends the adding of runs, and frees the memory that it took.
func (s *spill) finishAdding() { s.sorters = nil }

// bound returns a position in r that is past all arcs with sources below node,
// by fewer than markEvery.
func (r *run) bound(node uint32) int64 {
	mark, _ := slices.BinarySearch(r.marks, node)
	return min(int64(mark)*markEvery, r.arcs)
}

// batchEnd returns the furthest end, up to limit, for a range of nodes from lo on
// whose nodes and arcs add up to no more than work.
func (s *spill) batchEnd(lo, limit uint32, work int64) (hi uint32) {
	return lo + uint32(sort.Search(int(limit-lo), func(i int) bool {
		total := int64(i + 1)
		for r := range s.runs {
			total += s.runs[r].bound(lo+uint32(i)+1) - s.runs[r].taken
		}
		return total > work
	}))
}

// takeBelow reads back the remaining arcs whose sources are below hi.
func (s *spill) takeBelow(ctx context.Context, hi uint32, threads int) ([]chunk, error) {
	taken := make([][]chunk, len(s.runs))
	buffers := make([][]uint32, par.Workers(threads))
	err := par.Try(ctx, threads, len(s.runs), func(worker, i int) error {
		for r, more := &s.runs[i], true; more; {
			count := int(min(r.bound(hi)-r.taken, chunkArcs))
			buffers[worker] = resize(buffers[worker], 2*count)
			c, err := s.take(r, hi, buffers[worker][:count], buffers[worker][count:])
			if err != nil {
				return fmt.Errorf("cannot read the arcs back from a temporary file: %w", err)
			}
			taken[i] = append(taken[i], c)
			more = len(c.ends) == chunkArcs
		}
		return nil
	})
	return slices.Concat(taken...), err
}

// take reads the next arcs of r through two buffers, and keeps those whose sources are below hi.
func (s *spill) take(r *run, hi uint32, sources, targets []uint32) (c chunk, err error) {
	if _, err := s.file.ReadAt(mem.Bytes(sources), r.offset+4*r.taken); err != nil {
		return c, err
	}
	count, _ := slices.BinarySearch(sources, hi)
	if _, err := s.file.ReadAt(mem.Bytes(targets[:count]), r.offset+4*(r.arcs+r.taken)); err != nil {
		return c, err
	}
	c.ends, c.sorted = make([][2]uint32, count), true
	for i := range c.ends {
		c.ends[i] = [2]uint32{sources[i], targets[i]}
	}
	if r.weighted {
		c.weights = make([]float64, count)
		_, err = s.file.ReadAt(mem.Bytes(c.weights), r.offset+8*(r.arcs+r.taken))
	}
	r.taken += int64(count)
	return c, err
}
