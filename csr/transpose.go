package csr

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// transposer transposes a graph in the storage of the result. Parts of the
// sources first count, then place, their arcs into buckets of consecutive targets; each
// bucket then fits the cache and is sorted on its own. Until then an arc is one word:
// its source's place in the part, above its target's place in the bucket.
type transposer struct {
	out, in Adjacency
	shift   uint      // a target's bucket is target >> shift
	bounds  []uint32  // the first source of each part
	cursors [][]int64 // by part and bucket: first a count, then the next free place
	starts  []int64   // where each bucket begins
}

// maxPartNodes is the number of sources whose places fit a word beside that of a target.
func maxPartNodes(nodes int) int { return 1 << (32 - bucketShift(nodes)) }

// transposeBytes is the memory that transpose takes: the result, and the cursors of the
// parts that a graph of so many nodes needs.
func transposeBytes(nodes int, arcs int64, weighted bool) int64 {
	return adjacencyBytes(nodes, arcs, weighted) + 8*int64(nodes>>bucketShift(nodes))*int64(nodes/maxPartNodes(nodes))
}

// transpose returns the same arcs by their other end.
func transpose(ctx context.Context, out Adjacency, opts Options) (Adjacency, error) {
	n, threads := out.Nodes(), opts.Threads
	if err := mem.Check("transposing the graph", transposeBytes(n, out.Arcs(), out.Weights != nil)); err != nil {
		return Adjacency{}, err
	}
	meter := option.StartMeter(opts.Progress, "transposing", out.Arcs())
	t := transposer{
		out: out, in: newAdjacency(n, out.Arcs(), out.Weights != nil), shift: bucketShift(n),
		bounds: par.RowParts(out.Offsets, scatterParts(out.Arcs(), threads)),
	}
	for u := 0; u < n; u += maxPartNodes(n) {
		t.bounds = append(t.bounds, uint32(u))
	}
	slices.Sort(t.bounds)
	t.bounds = slices.Compact(t.bounds)
	t.cursors = make([][]int64, len(t.bounds)-1)
	t.starts = make([]int64, n>>t.shift+2)

	if err := par.Run(ctx, threads, len(t.cursors), func(_, part int) { t.count(part) }); err != nil {
		return Adjacency{}, err
	}
	reserve(t.cursors, t.starts)
	if err := par.Run(ctx, threads, len(t.cursors), func(_, part int) { t.place(part) }); err != nil {
		return Adjacency{}, err
	}
	scratch := make([]Adjacency, par.Workers(threads))
	err := par.Run(ctx, threads, len(t.starts)-1, func(worker, b int) {
		t.sortBucket(b, &scratch[worker])
		meter.Add(t.starts[b+1] - t.starts[b])
	})
	return t.in, err
}

func (t *transposer) count(part int) {
	counts := make([]int64, len(t.starts)-1)
	shift := t.shift & 31 // saves the compiler's test for a long shift
	// Nearby arcs share a bucket, and each increment would wait for the one before.
	// Counting from both ends at once keeps two under way.
	arcs := t.out.Neighbors[t.out.Offsets[t.bounds[part]]:t.out.Offsets[t.bounds[part+1]]]
	for i, v := range arcs[:len(arcs)/2] {
		counts[v>>shift]++
		counts[arcs[len(arcs)-1-i]>>shift]++
	}
	if len(arcs)%2 == 1 {
		counts[arcs[len(arcs)/2]>>shift]++
	}
	t.cursors[part] = counts
}

func (t *transposer) place(part int) {
	first, cursors := t.bounds[part], t.cursors[part]
	offsets := t.out.Offsets[first : t.bounds[part+1]+1]
	if t.out.Weights != nil {
		next := slices.Clone(cursors)
		for arc := offsets[0]; arc < offsets[len(offsets)-1]; arc++ {
			at := &next[t.out.Neighbors[arc]>>t.shift]
			t.in.Weights[*at] = t.out.Weights[arc]
			*at++
		}
	}
	for i, end := range offsets[1:] {
		placeWords(t.in.Neighbors, cursors, t.out.Neighbors[offsets[i]:end], uint32(i)<<t.shift, t.shift)
	}
}

// placeWords puts the arcs of one row into their buckets. It is not inlined, as its
// variables would then no longer all stay in registers.
//
//go:noinline
func placeWords(words []uint32, cursors []int64, row []uint32, source uint32, shift uint) {
	shift &= 31
	mask := uint32(1)<<shift - 1
	for _, v := range row {
		at := cursors[v>>shift]
		cursors[v>>shift] = at + 1
		words[at] = source | v&mask
	}
}

// sortBucket is a counting sort of one bucket's arcs by target, which also sets its offsets.
func (t *transposer) sortBucket(b int, scratch *Adjacency) {
	lo, hi := t.starts[b], t.starts[b+1]
	// Filling each row from its start leaves next at the offsets of the rows after.
	next := t.in.Offsets[b<<t.shift+1 : min((b+1)<<t.shift, t.in.Nodes())+1]
	mask := uint32(1)<<t.shift - 1
	scratch.Neighbors = append(scratch.Neighbors[:0], t.in.Neighbors[lo:hi]...)
	words := scratch.Neighbors
	for _, word := range words {
		next[word&mask]++
	}
	end := lo
	for v, count := range next {
		next[v] = end
		end += count
	}
	if t.in.Weights != nil {
		scratch.Weights = append(scratch.Weights[:0], t.in.Weights[lo:hi]...)
		scratch.Offsets = append(scratch.Offsets[:0], next...)
		for i, word := range words {
			at := &scratch.Offsets[word&mask]
			t.in.Weights[*at] = scratch.Weights[i]
			*at++
		}
	}
	start := lo
	for part, ends := range t.cursors {
		placeSources(t.in.Neighbors, next, words[start-lo:ends[b]-lo], t.bounds[part], t.shift)
		start = ends[b]
	}
}

// placeSources puts the words of one part and bucket into their rows. Like placeWords
// it is not inlined.
//
//go:noinline
func placeSources(sources []uint32, next []int64, words []uint32, first uint32, shift uint) {
	shift &= 31
	mask := uint32(1)<<shift - 1
	for _, word := range words {
		at := next[word&mask]
		next[word&mask] = at + 1
		sources[at] = first + word>>shift
	}
}
