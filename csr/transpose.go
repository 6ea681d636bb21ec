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

// transposeBytes is the memory that transpose takes for the result, and for the cursors of
// the parts that a graph of so many nodes needs. Its scratch space depends on how the arcs
// fall into buckets: see scratchBytes.
func transposeBytes(nodes int, arcs int64, weighted bool) int64 {
	return adjacencyBytes(nodes, arcs, weighted) + 8*int64(nodes>>bucketShift(nodes))*int64(nodes/maxPartNodes(nodes))
}

// transpose returns the same arcs by their other end.
func transpose(ctx context.Context, out Adjacency, opts Options) (Adjacency, error) {
	n, threads := out.Nodes(), opts.Threads
	weighted := out.Weights != nil
	if err := mem.Check("transposing the graph", transposeBytes(n, out.Arcs(), weighted)); err != nil {
		return Adjacency{}, err
	}
	meter := option.StartMeter(opts.Progress, "transposing", out.Arcs())
	t := transposer{out: out, shift: bucketShift(n), bounds: par.RowParts(out.Offsets, scatterParts(out.Arcs(), threads))}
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
	need := adjacencyBytes(n, out.Arcs(), weighted) + scratchBytes(t.starts, threads, rankedWordBytes, weighted)
	if err := mem.Check("transposing the graph", need); err != nil {
		return Adjacency{}, err
	}
	t.in = newAdjacency(n, out.Arcs(), weighted)
	if err := par.Run(ctx, threads, len(t.cursors), func(_, part int) { t.place(part) }); err != nil {
		return Adjacency{}, err
	}
	scratch := make([]bucketScratch, par.Workers(threads))
	err := par.TryInStretches(ctx, threads, len(t.starts)-1, func(worker, b int) error {
		t.sortBucket(b, &scratch[worker])
		meter.Add(t.starts[b+1] - t.starts[b])
		return nil
	})
	t.in.Offsets[n] = out.Arcs()
	return t.in, err
}

// count sets the cursors of a part to the number of its arcs in each bucket.
func (t *transposer) count(part int) {
	// Nearby arcs share a bucket, and each increment would wait for the one before. So
	// four arcs in a row have counters of their own.
	lanes := make([][4]int64, len(t.starts)-1)
	shift := t.shift & 31 // saves the compiler's test for a long shift
	arcs := t.out.Neighbors[t.out.Offsets[t.bounds[part]]:t.out.Offsets[t.bounds[part+1]]]
	for ; len(arcs) >= 4; arcs = arcs[4:] {
		lanes[arcs[0]>>shift][0]++
		lanes[arcs[1]>>shift][1]++
		lanes[arcs[2]>>shift][2]++
		lanes[arcs[3]>>shift][3]++
	}
	for _, v := range arcs {
		lanes[v>>shift][0]++
	}
	counts := make([]int64, len(lanes))
	for b, lane := range lanes {
		counts[b] = lane[0] + lane[1] + lane[2] + lane[3]
	}
	t.cursors[part] = counts
}

// placedAtOnce is the number of arcs whose places are found before any of them is stored.
// In one loop, each read of a cursor would wait for the address of the store before it.
const placedAtOnce = 512

// place puts the arcs of a part into their buckets. It has no loop over a row, whose end
// could not be predicted.
func (t *transposer) place(part int) {
	offsets := t.out.Offsets[t.bounds[part] : t.bounds[part+1]+1]
	cursors := append([]int64{0}, t.cursors[part]...)
	var places [placedAtOnce]int64
	var source, row uint32
	for lo, end := offsets[0], offsets[len(offsets)-1]; lo < end; lo += placedAtOnce {
		hi := min(lo+placedAtOnce, end)
		sources := [placedAtOnce]uint32{source}
		for ; offsets[row] < hi; row++ {
			source = row << (t.shift & 31)
			sources[offsets[row]-lo] = source
		}
		targets := t.out.Neighbors[lo:hi]
		takePlaces(&places, cursors, targets, t.shift)
		storeWords(t.in.Neighbors, &places, &sources, targets, 1<<t.shift-1)
		if t.out.Weights != nil {
			for i, weight := range t.out.Weights[lo:hi] {
				t.in.Weights[places[i]] = weight
			}
		}
	}
	copy(t.cursors[part], cursors[1:])
}

// takePlaces gives each target the next place in its bucket. The cursor of bucket b is
// cursors[b+1], and cursors[0] is 0. Like the loops below it is not inlined, because
// its variables would then not all stay in registers.
//
//go:noinline
func takePlaces(places *[placedAtOnce]int64, cursors []int64, targets []uint32, shift uint) {
	var last, next int64
	taken := places[:len(targets)]
	for i, v := range targets {
		// To read a cursor that was just written is slow. Without a branch:
		//
		//	if cursor != last { next = cursors[cursor] }
		cursor := int64(v>>(shift&31)) + 1
		ifSame := ((cursor ^ last) - 1) >> 63
		next = next&ifSame + cursors[cursor&^ifSame]
		taken[i] = next
		next++
		cursors[cursor], last = next, cursor
	}
}

// storeWords stores arcs at their places. The first arc of each row has its source in
// sources, already shifted, and the others have 0.
//
//go:noinline
func storeWords(words []uint32, places *[placedAtOnce]int64, sources *[placedAtOnce]uint32, targets []uint32, mask uint32) {
	source := uint32(0)
	for i, at := range places[:len(targets)] {
		source = max(source, sources[i])
		words[at] = source | targets[i]&mask
	}
}

// rankedWord is an arc in a bucket, with the number of earlier arcs that have its target.
type rankedWord struct{ word, rank uint32 }

const rankedWordBytes = 8

// bucketScratch is one worker's space for sortBucket.
type bucketScratch struct {
	arcs    []rankedWord
	degrees []uint32
	weights []float64
}

// sortBucket is a counting sort of one bucket's arcs by target, which also sets its offsets.
func (t *transposer) sortBucket(b int, s *bucketScratch) {
	lo, hi := t.starts[b], t.starts[b+1]
	offsets := t.in.Offsets[b<<t.shift : min((b+1)<<t.shift, t.in.Nodes())]
	s.arcs, s.degrees = resize(s.arcs, int(hi-lo)), resize(s.degrees, 1<<t.shift)
	clear(s.degrees)
	rankWords(s.arcs, s.degrees, t.in.Neighbors[lo:hi])
	start := lo
	for v, degree := range s.degrees[:len(offsets)] {
		offsets[v] = start
		start += int64(degree)
	}
	start = lo
	for part, ends := range t.cursors {
		storeSources(t.in.Neighbors, offsets, s.arcs[start-lo:ends[b]-lo], t.bounds[part], t.shift)
		start = ends[b]
	}
	if t.in.Weights != nil {
		s.weights = append(s.weights[:0], t.in.Weights[lo:hi]...)
		for i, arc := range s.arcs {
			t.in.Weights[offsets[arc.word&(1<<t.shift-1)]+int64(arc.rank)] = s.weights[i]
		}
	}
}

// rankWords copies the words of a bucket to arcs, and counts them by target.
//
//go:noinline
func rankWords(arcs []rankedWord, degrees, words []uint32) {
	mask := uint32(len(degrees) - 1)
	arcs = arcs[:len(words)]
	for i, word := range words {
		rank := degrees[word&mask]
		degrees[word&mask] = rank + 1
		arcs[i] = rankedWord{word, rank}
	}
}

// storeSources puts the arcs of one part and bucket into their rows.
//
//go:noinline
func storeSources(sources []uint32, offsets []int64, arcs []rankedWord, first uint32, shift uint) {
	shift &= 31
	mask := uint32(1)<<shift - 1
	for _, arc := range arcs {
		sources[offsets[arc.word&mask]+int64(arc.rank)] = first + arc.word>>shift
	}
}
