// Package ids numbers the nodes of arcs that are given by name, in parallel
// and with the same result for any number of goroutines.
//
// If all names are numbers the nodes are ordered by value, and otherwise by
// first appearance. Numbers below 2^32 stand for themselves until the end, when
// a bitmap of those in use ranks them. All other names, and numbers too sparse
// for a bitmap, are interned: first in a small set for their batch, which
// absorbs most repeats without a lock, and then in shared shards.
package ids

import (
	"bytes"
	"context"
	"hash/maphash"
	"math"
	"strconv"
	"sync"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/internal/survey"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
	"github.com/linkwinnow/linkwinnow/internal/safefile"
)

// Arcs is a run of arcs. Weights is empty while all of them weigh 1.
type Arcs struct {
	Ends    [][2]uint32
	Weights []float64
}

// Add appends an arc.
func (a *Arcs) Add(from, to uint32, weight float64) {
	if weight != 1 || len(a.Weights) > 0 {
		for len(a.Weights) < len(a.Ends) {
			a.Weights = append(a.Weights, 1)
		}
		a.Weights = append(a.Weights, weight)
	}
	a.Ends = append(a.Ends, [2]uint32{from, to})
}

// Renumber replaces each node u by nodes[u].
func Renumber(ends [][2]uint32, nodes []uint32) {
	for i, e := range ends {
		ends[i] = [2]uint32{nodes[e[0]], nodes[e[1]]}
	}
}

// batch is the arcs of one block of input.
type batch struct {
	Arcs
	position uint64 // orders the batches; each leaves room for a position for each of its names
	interned bool   // whether Ends holds provisional ids rather than numbers
}

// Collector holds arcs until all names are known. Fill it through Encoders,
// then call Resolve, then Drain.
type Collector struct {
	threads int
	store   store
	merger  *merger // nil unless Merge was called
	seed    maphash.Seed
	shards  [shards]shard
	turns   atomic.Uint32
	grown   atomic.Int64 // about the bytes that the shards hold

	mu             sync.Mutex
	numbers        int64  // arcs in batches that are not interned
	least, largest uint32 // of their ids
	interned       bool   // whether any batch is

	renumber func(ends [][2]uint32) // from Resolve
}

// NewCollector returns a Collector that keeps its arcs in memory.
func NewCollector(threads int) *Collector {
	return &Collector{threads: threads, store: new(memoryStore), seed: maphash.MakeSeed(), least: math.MaxUint32}
}

// Spill makes an empty Collector keep its arcs in a temporary file.
func (c *Collector) Spill(dir string) error {
	file, err := safefile.Temp(dir)
	if err == nil {
		c.store = &fileStore{file: file}
	}
	return err
}

// Close releases the arcs.
func (c *Collector) Close() { c.store.close() }

// nameOverhead is about what an interned name takes beyond its text.
const nameOverhead = 32

// account notes the bytes of new names, and checks now and then that the shards
// have room to grow. They fill evenly, so all of them grow at about the same time.
func (c *Collector) account(bytes int64) error {
	const step = 4 << 20
	if total := c.grown.Add(bytes); total/step != (total-bytes)/step {
		return mem.Check("holding the names of the nodes", total/2)
	}
	return nil
}

// Encoder turns the arcs of one block after another into batches. Each
// goroutine needs its own.
type Encoder struct {
	batch
	c      *Collector
	local  set
	hashes []uint64 // of the names in local

	byShard, provisional []uint32 // scratch space of publish
}

// Encoders returns a new Encoder for each of the workers of a Threads option.
func (c *Collector) Encoders(threads int) []*Encoder {
	encoders := make([]*Encoder, par.Workers(threads))
	for i := range encoders {
		encoders[i] = &Encoder{c: c}
	}
	return encoders
}

// Begin starts a batch. Positions order the batches, and must differ by at
// least the number of distinct names in the earlier one.
func (e *Encoder) Begin(position uint64) {
	e.batch = batch{Arcs: Arcs{e.Ends[:0], e.Weights[:0]}, position: position}
}

// TakesNumbers reports whether arcs of weight 1 between numbers may be appended to Ends.
func (e *Encoder) TakesNumbers() bool { return !e.interned && len(e.Weights) == 0 }

// AddNamed adds an arc. One of weight 0 only makes its ends nodes.
func (e *Encoder) AddNamed(from, to []byte, weight float64) {
	if !e.interned {
		u, ok1 := text.Uint(from)
		v, ok2 := text.Uint(to)
		if ok1 && ok2 && u|v <= math.MaxUint32 {
			e.Add(uint32(u), uint32(v), weight)
			return
		}
		e.internNumbers()
	}
	// Lists are mostly sorted by source, which spares half of the look-ups.
	if n := len(e.Ends); n > 0 && bytes.Equal(from, e.local.name(e.Ends[n-1][0])) {
		e.Add(e.Ends[n-1][0], e.intern(to), weight)
	} else {
		e.Add(e.intern(from), e.intern(to), weight)
	}
}

func (e *Encoder) intern(name []byte) uint32 {
	hash := maphash.Bytes(e.c.seed, name)
	i := e.local.insert(name, hash)
	if int(i) == len(e.hashes) {
		e.hashes = append(e.hashes, hash)
	}
	return i
}

// internNumbers turns the batch into one of names.
func (e *Encoder) internNumbers() {
	e.interned, e.hashes = true, e.hashes[:0]
	e.local.reset()
	var digits [10]byte
	for i := range e.Ends {
		for side, number := range e.Ends[i] {
			e.Ends[i][side] = e.intern(strconv.AppendUint(digits[:0], uint64(number), 10))
		}
	}
}

// End hands the batch to the Collector.
func (e *Encoder) End() error {
	if len(e.Ends) == 0 {
		return nil
	}
	least, largest, numbers := uint32(math.MaxUint32), uint32(0), 0
	if e.interned {
		if err := e.publish(); err != nil {
			return err
		}
	} else {
		numbers = len(e.Ends)
		found := survey.Of(e.Ends)
		least, largest = found.Least, found.Largest
	}
	c := e.c
	c.mu.Lock()
	c.least, c.largest = min(c.least, least), max(c.largest, largest)
	c.numbers += int64(numbers)
	c.interned = c.interned || e.interned
	c.mu.Unlock()
	if c.merger != nil {
		return c.merger.add(e.Arcs)
	}
	return c.store.put(e.batch)
}

// Resolve numbers the nodes and returns their names.
func (c *Collector) Resolve(ctx context.Context) (*csr.Names, error) {
	if m := c.merger; m != nil {
		if err := par.Try(ctx, c.threads, mergeShards, func(_, s int) error { return m.store(&m.shards[s]) }); err != nil {
			return nil, err
		}
	}
	// Numbers are ranked through a bitmap, at two bits for each number in their span. It is used if it
	// is small, or no larger than the arcs and than a quarter of the free memory. Building it takes
	// one more bit a number.
	if span := int64(c.largest) - int64(c.least); !c.interned && (span < 1<<23 || span < min(1<<23+32*c.numbers, mem.Available())) {
		return c.rankNumbers(ctx)
	}
	encoders := c.Encoders(c.threads)
	err := par.Try(ctx, c.threads, c.store.len(), func(worker, i int) (err error) {
		if c.store.interned(i) {
			return nil
		}
		e := encoders[worker]
		e.batch, err = c.store.get(i)
		if err != nil {
			return err
		}
		e.internNumbers()
		if err := e.publish(); err != nil {
			return err
		}
		return c.store.update(i, e.batch)
	})
	if err != nil {
		return nil, err
	}
	return c.orderNames(ctx)
}

// Drain gives the arcs away between their final nodes, on several goroutines.
// The position is the one that their batch began with.
func (c *Collector) Drain(ctx context.Context, take func(position uint64, arcs Arcs) error) error {
	return par.Try(ctx, c.threads, c.store.len(), func(_, i int) error {
		b, err := c.store.get(i)
		if err != nil {
			return err
		}
		c.renumber(b.Ends)
		return take(b.position, b.Arcs)
	})
}
