package farm

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// batchTasks is the number of tasks after which a process forgets the rows that it has fetched.
const batchTasks = 64

// rows are the arcs in one direction, as one worker of the search for blocks reads them. A process that
// works alone owns all of them.
type rows struct {
	held       csr.Adjacency // It has the rows of the own nodes, by their global numbers.
	first, own uint32        // the first own node, and their number
	// The workers share the degrees of all nodes, and the rows from other processes.
	degrees []uint32
	fetched map[uint32][]uint32
	// missing lists the nodes whose rows were asked for and not at hand.
	missing []uint32
}

// newRows is collective.
func newRows(s *shard.Shard, held csr.Adjacency) (rows, error) {
	r := rows{held: held, first: s.First(), own: uint32(s.Own), fetched: map[uint32][]uint32{}}
	if s.Alone() {
		return r, nil
	}
	r.degrees = mem.Make[uint32](s.Nodes)
	for u := s.First(); s.Owns(u); u++ {
		r.degrees[u] = uint32(held.Degree(u))
	}
	return r, shard.Complete(s, r.degrees)
}

// Degree returns the length of a node's row, whether or not that is at hand.
func (r *rows) Degree(u uint32) int {
	if r.degrees == nil {
		return r.held.Degree(u)
	}
	return int(r.degrees[u])
}

// Row returns the neighbours of a node, or none if they are missing.
func (r *rows) Row(u uint32) []uint32 {
	if u-r.first < r.own {
		return r.held.Row(u)
	}
	row, found := r.fetched[u]
	if !found && r.degrees[u] > 0 {
		r.missing = append(r.missing, u)
	}
	return row
}

// reader is the graph as one worker of the search for blocks reads it.
type reader struct {
	SearchProblem
	in, out rows
	arcs    int64    // of the whole graph
	_       [64]byte // keeps the workers' data in separate cache lines
}

func (r *reader) misses() int { return len(r.in.missing) + len(r.out.missing) }

// readers are those of all workers of a process. Their functions are collective.
type readers struct {
	shard    *shard.Shard
	byWorker []reader
}

func newReaders(s *shard.Shard, p SearchProblem, threads int) (readers, error) {
	in, _ := newRows(s, p.Graph.In())
	out, err := newRows(s, p.Graph.Out())
	return readers{s, slices.Repeat([]reader{{SearchProblem: p, in: in, out: out, arcs: s.Arcs}}, par.Workers(threads))}, err
}

// each calls do for some items, so many in a task. A call that missed a row is repeated when the row has been
// fetched, so the last call for an item has read what it would in a process that works alone.
func (rs readers) each(ctx context.Context, items []uint32, perTask int, do func(worker int, item uint32)) error {
	size := batchTasks * perTask
	if rs.shard.Alone() {
		size = len(items)
	}
	for {
		if left, err := group.Total(rs.shard.Group, int64(len(items))); left == 0 || err != nil {
			return err
		}
		batch := items[:min(size, len(items))]
		items = items[len(batch):]
		if err := rs.finish(ctx, batch, perTask, do); err != nil {
			return err
		}
		clear(rs.byWorker[0].in.fetched)
		clear(rs.byWorker[0].out.fetched)
	}
}

// finish is each for one batch.
func (rs readers) finish(ctx context.Context, items []uint32, perTask int, do func(worker int, item uint32)) error {
	for {
		unfinished := make([][]uint32, (len(items)+perTask-1)/perTask)
		err := par.Run(ctx, len(rs.byWorker), len(unfinished), func(worker, task int) {
			for _, item := range items[task*perTask : min(len(items), (task+1)*perTask)] {
				before := rs.byWorker[worker].misses()
				do(worker, item)
				if rs.byWorker[worker].misses() > before {
					unfinished[task] = append(unfinished[task], item)
				}
			}
		})
		if err != nil {
			return err
		}
		items = slices.Concat(unfinished...)
		if left, err := group.Total(rs.shard.Group, int64(len(items))); left == 0 || err != nil {
			return err
		}
		if err := rs.fetch(rs.shard.In, func(r *reader) *rows { return &r.in }); err != nil {
			return err
		}
		if err := rs.fetch(rs.shard.Out, func(r *reader) *rows { return &r.out }); err != nil {
			return err
		}
	}
}

// fetch gets the rows that are missing in one direction, given the shard's rows in that direction.
func (rs readers) fetch(own csr.Adjacency, direction func(*reader) *rows) error {
	var nodes []uint32
	for worker := range rs.byWorker {
		r := direction(&rs.byWorker[worker])
		nodes, r.missing = append(nodes, r.missing...), r.missing[:0]
	}
	slices.Sort(nodes)
	nodes = slices.Compact(nodes)
	own.Weights = nil // Blocks ignore them.
	found, err := shard.FetchRows(rs.shard, own, nodes)
	if err != nil {
		return err
	}
	fetched := direction(&rs.byWorker[0]).fetched
	for i, u := range nodes {
		fetched[u] = found.Row(uint32(i))
	}
	return nil
}
