package pseudoflow

// Rounds need short paths, and arcs that are spread over many blocks. The tests here look
// at little of the graph, and decide only which method is used.

// suitsRounds is false for graphs like paths, grids and stars. For exact results it is
// also false where forests work within the cache.
func (s *solver) suitsRounds() bool {
	cached := s.out.Arcs() < cachedPerLarge*largeArcs && s.tolerance == 0 && s.isLocal()
	return !cached && !s.hasDominantBlock() && !s.growsSlowly()
}

// cachedPerLarge times largeArcs is about the most arcs of a graph with locality whose
// forests work within the cache.
const cachedPerLarge = 32

// isLocal tells whether most of a sample of nodes have their middle neighbour nearby.
func (net *network) isLocal() bool {
	const samples, nearShare = 128, 64
	near, far := 0, 0
	for u := 0; u < net.nodes; u += 1 + net.nodes/samples {
		row := net.rows[outward].Row(uint32(u))
		if len(row) == 0 {
			continue
		}
		if gap := int(row[len(row)/2]) - u; max(gap, -gap) < net.nodes/nearShare {
			near++
		} else {
			far++
		}
	}
	return near > far
}

// hasDominantBlock tells whether one block of many has a quarter of all ends of arcs.
func (net *network) hasDominantBlock() bool {
	const manyBlocks = 32
	out, in := net.rows[outward].Offsets, net.rows[inward].Offsets
	for block := range net.blocks() {
		start, end := net.nodeRange(block)
		if ends := out[end] - out[start] + in[end] - in[start]; 2*ends > out[net.nodes] {
			return net.blocks() >= manyBlocks
		}
	}
	return false
}

// growsSlowly tells whether, around most of a few evenly spaced arcs, a search in both
// directions goes on for many steps and yet meets few arcs.
func (net *network) growsSlowly() bool {
	const samples, steps, fewArcs = 7, 16, 1 << 13
	neighbors := net.rows[outward].Neighbors
	slow := 0
	for i := range min(samples, len(neighbors)) {
		if net.searchLasts(neighbors[(2*i+1)*len(neighbors)/(2*samples)], steps, fewArcs) {
			slow++
		}
	}
	return 2*slow > samples
}

// searchLasts tells whether a search from a node takes so many steps within so many arcs.
func (net *network) searchLasts(start uint32, steps, arcs int) bool {
	found := map[uint32]bool{start: true}
	frontier := []uint32{start}
	for range steps {
		var next []uint32
		for _, u := range frontier {
			arcs -= net.degree(u)
			if arcs < 0 {
				return false
			}
			for d := range net.rows {
				for _, v := range net.rows[d].Row(u) {
					if !found[v] {
						found[v] = true
						next = append(next, v)
					}
				}
			}
		}
		frontier = next
	}
	return len(frontier) > 0
}
