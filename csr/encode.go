package csr

import (
	"math"
	"math/bits"
	"slices"
)

// The streams of a block of rows. A row may keep runs of an earlier row, its
// reference, as in WebGraph; its other neighbours are its extras.
const (
	shapeStream = iota // distance to the reference, lengths of runs, number of extras
	firstStream        // a row's first extra, from the node itself
	gapStream          // each later extra, from the one before
	countStream        // the weights, if all are whole numbers
	floatStream        // the weights otherwise
	rowStreams
)

const (
	// compactWindow is how many earlier rows WriteOptions.Compact tries as
	// references. Otherwise only the last row that has arcs is tried.
	compactWindow = 32
	// After patience consecutive rows without a useful reference, only one row in patience
	// looks for one.
	patience = 32
)

// difference is a row written in terms of a reference. The reference is cut into runs
// that are kept and skipped in turn; the last run is implied.
type difference struct {
	runs, extras []uint32
}

// compare sets d to the difference between row and reference.
func (d *difference) compare(row, reference []uint32) {
	runs, extras := d.runs[:0], d.extras[:0]
	keeping, start, i := true, 0, 0
	for j, v := range reference {
		for ; i < len(row) && row[i] < v; i++ {
			extras = append(extras, row[i])
		}
		shared := i < len(row) && row[i] == v
		if shared {
			i++
		}
		if shared != keeping {
			runs = append(runs, uint32(j-start))
			keeping, start = shared, j
		}
	}
	extras = append(extras, row[i:]...)
	d.runs, d.extras = runs, extras
}

// cost estimates the bits that d takes for node u after compression. It may
// stop counting at limit.
func (d difference) cost(u uint32, limit int) (cost int) {
	for _, run := range d.runs {
		cost += 3 + bits.Len32(run)
	}
	if len(d.extras) > 0 {
		cost += 3 + 3*bits.Len32(zigzag(d.extras[0]-u))/2
	}
	for i := 1; i < len(d.extras) && cost < limit; i++ {
		gap := d.extras[i] - d.extras[i-1] - 1
		// Without a branch: 1 bit for a gap of 0, and otherwise 3 and 1.5 for each digit.
		cost += 1 + 2*int(min(gap, 1)) + 3*bits.Len32(gap)/2
	}
	return cost
}

// rowEncoder fills the streams of blocks of rows. It belongs to one worker.
type rowEncoder struct {
	window      int
	numbers     [countStream][]uint32 // the streams of the arcs, before they become varints
	streams     [rowStreams][]byte
	candidates  []uint32 // the rows so far that have arcs
	best, trial difference
}

// encode fills the streams with rows, which belong to the nodes from first on.
// Their offsets need not start at 0.
func (e *rowEncoder) encode(rows Adjacency, first uint32) {
	for i := range e.streams {
		e.streams[i] = e.streams[i][:0]
	}
	for i := range e.numbers {
		e.numbers[i] = e.numbers[i][:0]
	}
	candidates := e.candidates[:0]
	misses := 0
	for u := range uint32(rows.Nodes()) {
		distance := uint32(0)
		d := difference{extras: rows.Row(u)}
		if len(d.extras) > 0 {
			if misses < patience || misses%patience == 0 {
				distance = e.chooseReference(rows, u, first+u, candidates[max(len(candidates)-e.window, 0):])
			}
			misses++
			if distance > 0 {
				d, misses = e.best, 0
			}
			candidates = append(candidates, u)
		}
		e.put(first+u, distance, d)
	}
	e.candidates = candidates
	for i, numbers := range e.numbers {
		e.streams[i] = encodeVarints(e.streams[i], numbers)
	}
	if rows.Weights != nil {
		e.putWeights(rows.Weights[rows.Offsets[0]:rows.Offsets[rows.Nodes()]])
	}
}

// chooseReference returns how far back the best reference for row u is, and leaves the
// difference in e.best. It returns 0 if the row is cheaper without one.
func (e *rowEncoder) chooseReference(rows Adjacency, u, node uint32, candidates []uint32) (distance uint32) {
	row, least := rows.Row(u), math.MaxInt
	for i := len(candidates) - 1; i >= 0; i-- {
		back, reference := u-candidates[i], rows.Row(candidates[i])
		price := 2 * bits.Len32(back)
		if price >= least {
			break
		}
		if reference[0] > row[len(row)-1] || reference[len(reference)-1] < row[0] {
			continue
		}
		e.trial.compare(row, reference)
		if cost := price + e.trial.cost(node, least); cost < least {
			e.best, e.trial = e.trial, e.best
			distance, least = back, cost
		}
	}
	if distance == 0 || (difference{extras: row}).cost(node, least+1) <= least {
		return 0
	}
	return distance
}

func (e *rowEncoder) put(node, distance uint32, d difference) {
	shape := e.numbers[shapeStream]
	shape = append(shape, distance)
	if distance > 0 {
		shape = append(shape, uint32(len(d.runs)))
		shape = append(shape, d.runs...)
	}
	e.numbers[shapeStream] = append(shape, uint32(len(d.extras)))
	if len(d.extras) == 0 {
		return
	}
	last, later := d.extras[0], d.extras[1:]
	e.numbers[firstStream] = append(e.numbers[firstStream], zigzag(last-node))
	at := len(e.numbers[gapStream])
	e.numbers[gapStream] = slices.Grow(e.numbers[gapStream], len(later))[:at+len(later)]
	gaps := e.numbers[gapStream][at:][:len(later)]
	for i, v := range later {
		gaps[i], last = v-last-1, v
	}
}

func (e *rowEncoder) putWeights(weights []float64) {
	if allOnes(weights) {
		return
	}
	counts := e.streams[countStream]
	for _, w := range weights {
		if w > math.MaxUint32 || w != math.Trunc(w) {
			e.putFloats(weights)
			return
		}
		counts = appendVarint(counts, uint32(w))
	}
	e.streams[countStream] = counts
}

// putFloats stores the lowest byte of every weight, then the next, and so on:
// the high bytes are alike and compress well together.
func (e *rowEncoder) putFloats(weights []float64) {
	planes := resize(e.streams[floatStream], 8*len(weights))
	for p := range 8 {
		plane := planes[p*len(weights):][:len(weights)]
		for i, w := range weights {
			plane[i] = byte(math.Float64bits(w) >> (8 * p))
		}
	}
	e.streams[floatStream] = planes
}
