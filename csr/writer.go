package csr

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"slices"
	"sort"

	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// blockWork is the number of nodes and arcs, or nodes and bytes, that fills a block.
const blockWork = 1 << 18

// WriteOptions are the settings for writing a .csrz file.
type WriteOptions struct {
	// Threads is the number of goroutines to use; 0 means one a core.
	Threads int
	// Progress, when set, is told how far the work is.
	Progress func(stage string, done, total int64)
	// Compact takes several times longer to write a smaller file, which loads as fast.
	Compact bool
}

// Write writes g as a .csrz file.
func (g *Graph) Write(ctx context.Context, w io.Writer, opts WriteOptions) error {
	file := NewWriter(w, g.names, opts)
	if err := file.append(ctx, g.out); err != nil {
		return err
	}
	return file.Finish(ctx)
}

// Writer writes a .csrz file a range of nodes at a time, for graphs that are
// never in memory whole. The bytes depend neither on the ranges nor on the
// number of threads. After an error a Writer only repeats it.
type Writer struct {
	w       io.Writer
	names   *Names
	opts    WriteOptions
	meter   *option.Meter
	workers []blockWriter
	err     error

	next    int       // the first node that has no row yet
	pending Adjacency // the last rows, too few for a block
	index   []entry
	trailer trailer
}

// blockWriter is one worker's state.
type blockWriter struct {
	*packer
	rowEncoder
	entry  entry
	traits traits
}

// NewWriter starts the file of a graph that has one node for each name. Use
// SequentialNames for nodes that have none.
func NewWriter(w io.Writer, names *Names, opts WriteOptions) *Writer {
	file := &Writer{w: w, names: names, opts: opts, workers: make([]blockWriter, par.Workers(opts.Threads))}
	file.meter = option.StartMeter(opts.Progress, "writing", int64(names.Len()))
	_, file.err = namesFor(int64(names.Len()), names)
	if file.err == nil {
		_, file.err = w.Write(header())
	}
	return file
}

// Append writes the rows of the next rows.Nodes() nodes. Their neighbours are
// nodes of the whole graph. The caller may reuse rows afterwards.
func (w *Writer) Append(ctx context.Context, rows Adjacency) error {
	if w.err == nil && w.next+rows.Nodes() > w.names.Len() {
		w.err = fmt.Errorf("there are %d rows for %d nodes", w.next+rows.Nodes(), w.names.Len())
	}
	if w.err == nil && len(rows.Offsets) > 0 {
		w.err = rows.validate(ctx, w.next, w.names.Len(), w.opts.Threads)
	}
	return w.append(ctx, rows)
}

// append is Append for rows that are known to be valid.
func (w *Writer) append(ctx context.Context, rows Adjacency) error {
	if w.err != nil {
		return w.err
	}
	var blocks []Adjacency
	firsts := []int{w.next - w.pending.Nodes()}
	for lo := 0; lo < rows.Nodes(); {
		hi, full := blockEnd(rows.Offsets, lo, blockWork-w.pending.Arcs()-int64(w.pending.Nodes()))
		full = full || w.next+hi == w.names.Len()
		block := Adjacency{rows.Offsets[lo : hi+1], rows.Neighbors, rows.Weights}
		if !full || w.pending.Nodes() > 0 {
			w.pending.extend(block)
			block = w.pending
		}
		if full {
			blocks = append(blocks, block)
			firsts = append(firsts, w.next+hi)
			w.pending = Adjacency{}
		}
		lo = hi
	}
	w.next += rows.Nodes()
	w.err = w.writeBlocks(ctx, len(blocks), func(b *blockWriter, i int) {
		block := blocks[i]
		b.encode(block, uint32(firsts[i]))
		b.entry = b.pack(block.Nodes(), block.Offsets[block.Nodes()]-block.Offsets[0], b.streams[:]...)
		b.traits = traitsOf(block, uint32(firsts[i]))
		w.meter.Add(int64(block.Nodes()))
	})
	return w.err
}

// blockEnd returns the first node after lo by which the nodes and their items
// add up to work. If there are too few, it returns the last and false.
func blockEnd(offsets []int64, lo int, work int64) (hi int, full bool) {
	rest := offsets[lo:]
	count := sort.Search(len(rest), func(i int) bool { return rest[i]-rest[0]+int64(i) >= work })
	return lo + min(count, len(rest)-1), count < len(rest)
}

// extend appends copies of the rows of more, whose offsets need not start at 0.
func (a *Adjacency) extend(more Adjacency) {
	if a.Offsets == nil {
		a.Offsets = []int64{0}
	}
	lo, hi := more.Offsets[0], more.Offsets[more.Nodes()]
	a.Offsets = slices.Grow(a.Offsets, more.Nodes())
	for _, end := range more.Offsets[1:] {
		a.Offsets = append(a.Offsets, a.Arcs()+end-lo)
	}
	switch {
	case more.Weights != nil:
		a.Weights = append(append(a.Weights, ones(len(a.Neighbors)-len(a.Weights))...), more.Weights[lo:hi]...)
	case a.Weights != nil:
		a.Weights = append(a.Weights, ones(int(hi-lo))...)
	}
	a.Neighbors = append(a.Neighbors, more.Neighbors[lo:hi]...)
}

// writeBlocks has pack make so many blocks in parallel, and writes them in order.
func (w *Writer) writeBlocks(ctx context.Context, count int, pack func(b *blockWriter, i int)) error {
	return par.Ordered(ctx, w.opts.Threads, count, func(worker, i int) (err error) {
		b := &w.workers[worker]
		if b.packer == nil {
			b.window = 1
			if w.opts.Compact {
				b.window = compactWindow
			}
			b.packer, err = newPacker(w.opts.Compact)
			if err != nil {
				return err
			}
		}
		pack(b, i)
		return nil
	}, func(worker, _ int) error {
		b := &w.workers[worker]
		w.trailer.Traits |= b.traits
		w.index = append(w.index, b.entry)
		_, err := w.w.Write(b.block)
		return err
	})
}

// Finish writes the names and the index, once every node has its row. It does
// not close the underlying writer.
func (w *Writer) Finish(ctx context.Context) error {
	if w.err != nil {
		return w.err
	}
	if w.next != w.names.Len() {
		return fmt.Errorf("there are %d rows for %d nodes", w.next, w.names.Len())
	}
	w.err = errors.New("the .csrz file is already finished")
	w.trailer.RowBlocks = uint32(len(w.index))
	if err := w.writeNames(ctx); err != nil {
		return err
	}
	tail, err := encodeTail(w.index, w.trailer)
	if err == nil {
		_, err = w.w.Write(tail)
	}
	return err
}

func (w *Writer) writeNames(ctx context.Context) error {
	bounds := []int{0}
	for lo := 0; lo < w.names.count && w.names.form != consecutiveNames; {
		lo = w.names.blockEnd(lo)
		bounds = append(bounds, lo)
	}
	w.trailer.FirstName = w.names.first
	w.trailer.NameForm = w.names.form
	w.trailer.NameBlocks = uint32(len(bounds) - 1)
	return w.writeBlocks(ctx, len(bounds)-1, func(b *blockWriter, i int) {
		varints, text := w.names.encode(b.streams[0], bounds[i], bounds[i+1])
		b.streams[0] = varints
		b.entry = b.pack(bounds[i+1]-bounds[i], int64(len(text)), varints, text)
	})
}

// encodeTail returns the index and the trailer, with its checksum.
func encodeTail(index []entry, t trailer) ([]byte, error) {
	copy(t.End[:], endMagic)
	tail, err := binary.Append(nil, binary.LittleEndian, index)
	if err != nil {
		return nil, err
	}
	tail, err = binary.Append(tail, binary.LittleEndian, t)
	if err != nil {
		return nil, err
	}
	binary.LittleEndian.PutUint32(tail[len(tail)-uncheckedSize:], indexChecksum(tail))
	return tail, nil
}
