package csr

import "math"

// rowDecoder is the inverse of rowEncoder. It trusts nothing in the streams:
// what it accepts satisfies the invariants of Adjacency.
type rowDecoder struct {
	scratch             [floatStream][]uint32
	shape, firsts, gaps []uint32 // what is left of each stream
}

// destination is where the rows of one block go.
type destination struct {
	first     uint32  // the node of the first row
	base      int64   // the offset of the first row
	ends      []int64 // for each row, the offset of the next
	neighbors []uint32
	weights   []float64 // nil in a file without weights
}

// decode fills all of to, for a graph of so many nodes.
func (d *rowDecoder) decode(streams *[rowStreams][]byte, to destination, nodes int) (ok bool) {
	for i := range d.scratch {
		d.scratch[i], ok = decodeVarints(d.scratch[i], streams[i])
		if !ok {
			return false
		}
	}
	d.shape = d.scratch[shapeStream]
	d.firsts = d.scratch[firstStream]
	d.gaps = d.scratch[gapStream]
	at := 0
	for u := range to.ends {
		if len(d.shape) < 2 {
			return false
		}
		var reference, runs []uint32
		if distance := int(d.shape[0]); distance == 0 {
			d.shape = d.shape[1:]
		} else if count := int(d.shape[1]); distance <= u && count+2 < len(d.shape) {
			reference = to.row(u - distance)
			runs = d.shape[2 : 2+count]
			d.shape = d.shape[2+count:]
		} else {
			return false
		}
		extras := int(d.shape[0])
		d.shape = d.shape[1:]
		if extras > len(to.neighbors)-at {
			return false
		}
		// What is kept goes to the end of the row, and the extras are merged in from the front.
		kept, ok := keepRuns(to.neighbors[at+extras:], reference, runs)
		if !ok || extras > 0 && !d.mergeExtras(to.neighbors[at:at+extras+kept], extras, to.first+uint32(u), nodes) {
			return false
		}
		at += extras + kept
		to.ends[u] = to.base + int64(at)
	}
	return at == len(to.neighbors) && len(d.shape)+len(d.firsts)+len(d.gaps) == 0 &&
		decodeWeights(to.weights, d.scratch[countStream], streams[floatStream])
}

func (to *destination) row(u int) []uint32 {
	if u == 0 {
		return to.neighbors[:to.ends[0]-to.base]
	}
	return to.neighbors[to.ends[u-1]-to.base : to.ends[u]-to.base]
}

// keepRuns copies the kept runs of reference to dst and returns their total length.
func keepRuns(dst, reference, runs []uint32) (kept int, ok bool) {
	for i := 0; len(reference) > 0 || i < len(runs); i++ {
		run := len(reference)
		if i < len(runs) {
			run = int(runs[i])
		}
		if run > len(reference) {
			return 0, false
		}
		if i%2 == 0 {
			if run > len(dst)-kept {
				return 0, false
			}
			kept += copy(dst[kept:], reference[:run])
		}
		reference = reference[run:]
	}
	return kept, true
}

// mergeExtras merges the next extras of the streams with row[extras:] into row.
func (d *rowDecoder) mergeExtras(row []uint32, extras int, node uint32, nodes int) bool {
	if len(d.firsts) == 0 || len(d.gaps) < extras-1 {
		return false
	}
	v := uint64(node + unzigzag(d.firsts[0]))
	gaps := d.gaps[:extras-1]
	d.firsts = d.firsts[1:]
	d.gaps = d.gaps[extras-1:]
	if extras == len(row) {
		row[0] = uint32(v)
		for i, gap := range gaps {
			v += uint64(gap) + 1
			row[i+1] = uint32(v)
		}
		return v < uint64(nodes)
	}
	for at, next, i := 0, extras, 0; ; at, i = at+1, i+1 {
		for ; next < len(row) && uint64(row[next]) < v; at, next = at+1, next+1 {
			row[at] = row[next]
		}
		if next < len(row) && uint64(row[next]) == v {
			return false
		}
		row[at] = uint32(v)
		if i == len(gaps) {
			return v < uint64(nodes)
		}
		v += uint64(gaps[i]) + 1
	}
}

func decodeWeights(weights []float64, counts []uint32, planes []byte) bool {
	n := len(weights)
	switch {
	case len(counts) == 0 && len(planes) == 0:
		for i := range weights {
			weights[i] = 1
		}
		return true
	case len(counts) == n && len(planes) == 0:
		for i, count := range counts {
			weights[i] = float64(count)
			if count == 0 {
				return false
			}
		}
		return true
	case len(counts) == 0 && len(planes) == 8*n:
		for i := range weights {
			word := uint64(0)
			for p := range 8 {
				word |= uint64(planes[p*n+i]) << (8 * p)
			}
			weights[i] = math.Float64frombits(word)
			if !validWeight(weights[i]) {
				return false
			}
		}
		return true
	}
	return false
}
