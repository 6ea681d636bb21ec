package csr

import (
	"context"
	"fmt"
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

const (
	// minRoom is the least memory that arcs can be spilled through.
	minRoom = 16 << 20
	// checkEvery is how many arcs are added between two checks of the free memory.
	checkEvery = 1 << 22
)

// Builder collects arcs in any order. Repeated arcs add their weights, and the
// graph stores weights only if some arc ends up with another weight than 1.
//
// The zero Builder is ready to use and must not be copied afterwards. Only
// AddAll is safe for concurrent use. At its peak a Builder takes 14 bytes an
// arc, or 30 with weights, and 16 bytes a node.
type Builder struct {
	// Nodes is the least number of nodes; the graph has more if arcs or Names need them.
	Nodes int
	// Names, when set, names the nodes.
	Names *Names
	// KeepSelfLoops keeps the arcs from a node to itself, which are otherwise dropped.
	KeepSelfLoops bool
	// Unweighted gives every distinct arc the weight 1.
	Unweighted bool
	// Memory, when set, is the most bytes that adding arcs and Write may take,
	// Names included. If the arcs need more they go to a temporary file as sorted
	// runs, at 8 bytes each or 16 with weights; that file needs no removing. Set
	// Memory, KeepSelfLoops and Unweighted before the first arc.
	Memory int64
	// TempDir is the folder for that file; empty means the system's.
	TempDir string

	open chunk // what Add is filling

	mu       sync.Mutex
	held     []chunk
	heldArcs int64  // the capacity of the held chunks
	spill    *spill // nil until the first run
	err      error  // the first failure, for Build and Write to return
}

// Add adds an arc of weight 1.
func (b *Builder) Add(from, to uint32) { b.AddWeighted(from, to, 1) }

// AddWeighted adds an arc. A weight of 0 adds its nodes but no arc, and one that
// is negative or not finite makes Build fail.
func (b *Builder) AddWeighted(from, to uint32, weight float64) {
	c := &b.open
	if len(c.ends) == cap(c.ends) {
		b.keep(*c)
		*c = chunk{ends: make([][2]uint32, 0, min(2*cap(c.ends)+64, chunkArcs))}
	}
	if weight != 1 && c.weights == nil {
		c.weights = ones(cap(c.ends))[:len(c.ends)]
	}
	c.ends = append(c.ends, [2]uint32{from, to})
	if c.weights != nil {
		c.weights = append(c.weights, weight)
	}
}

// AddAll adds an arc from ends[i][0] to ends[i][1] for each i, and takes over
// both slices. Nil weights are all 1. An error here also fails Build and Write.
func (b *Builder) AddAll(ends [][2]uint32, weights []float64) error {
	if weights != nil && len(weights) != len(ends) {
		b.fail(fmt.Errorf("there are %d weights for %d arcs", len(weights), len(ends)))
	} else {
		b.keep(chunk{ends: ends, weights: weights}.pieces()...)
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.err
}

func (b *Builder) fail(err error) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.err == nil {
		b.err = err
	}
}

func (b *Builder) reset() {
	b.spill.close()
	b.open = chunk{}
	b.held = nil
	b.heldArcs = 0
	b.spill = nil
	b.err = nil
}

// room is the memory that is left for arcs.
func (b *Builder) room() int64 { return b.Memory - b.Names.size() }

// batchWork is the number of arcs and nodes that can be made into rows at once.
// An arc takes up to 30 bytes; the rest is for the writer and for garbage.
func (b *Builder) batchWork() int64 { return b.room() / 48 }

// keep stores chunks, in memory as far as they fit. The goroutines that add arcs
// thus share the sorting of runs, and wait if it falls behind.
func (b *Builder) keep(chunks ...chunk) {
	for _, c := range chunks {
		if len(c.ends) > 0 && b.hold(c.trimmed()) && b.startSpill() {
			b.spillRun(false)
		}
	}
}

// hold adds a chunk to those in memory, and reports whether a run is due.
func (b *Builder) hold(c chunk) (due bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.err != nil {
		return false
	}
	b.held = append(b.held, c)
	b.heldArcs += int64(cap(c.ends))
	switch {
	case b.spill != nil:
		return b.heldArcs >= int64(b.spill.runArcs)
	case b.Memory > 0:
		return b.heldArcs > b.batchWork()
	case b.heldArcs%checkEvery < int64(cap(c.ends)): // this chunk passed a multiple of checkEvery
		b.err = mem.Check("holding more arcs", 16*checkEvery)
	}
	return false
}

// spillRun makes one run of held chunks; a short one only if last is set.
func (b *Builder) spillRun(last bool) {
	sorter := <-b.spill.sorters
	defer func() { b.spill.sorters <- sorter }()
	if chunks := b.takeRun(last); chunks != nil {
		nodes, err := b.clean(context.Background(), chunks, 1)
		if err == nil {
			err = b.spill.add(sorter, chunks, nodes)
		}
		b.fail(err)
	}
}

// startSpill makes the spill if there is none yet, and reports whether the Builder
// is still without an error.
func (b *Builder) startSpill() bool {
	b.mu.Lock()
	defer b.mu.Unlock()
	switch {
	case b.spill != nil || b.err != nil:
	case b.room() < minRoom:
		b.err = mem.Shortagef("%v of memory is too little to sort this graph in; allow at least %v",
			mem.Size(b.Memory), mem.Size(b.Names.size()+minRoom))
	default:
		b.spill, b.err = newSpill(b.TempDir, b.room()/3)
	}
	return b.err == nil
}

// takeRun removes a run's worth of held chunks. If there are fewer it returns
// nil, or with last set what there is.
func (b *Builder) takeRun(last bool) (chunks []chunk) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if b.err != nil || b.heldArcs < int64(b.spill.runArcs) && !last {
		return nil
	}
	for arcs := 0; arcs < b.spill.runArcs && len(b.held) > 0; {
		chunks = append(chunks, b.held[0])
		arcs += cap(b.held[0].ends)
		b.heldArcs -= int64(cap(b.held[0].ends))
		b.held[0] = chunk{} // so that it can be freed
		b.held = b.held[1:]
	}
	return chunks
}
