package pseudoflow

// crowd is the share of a large group, as 1 in so many, that must be parked for a
// round to start with passes over all its members.
const crowd = 64

// stranded is the cursor of a lone strong root whose steps all lead to cutOff.
const stranded = none

// lifted is the outcome of lifting the trees of one block.
type lifted struct {
	raised, stranded int
	moving, parked   []uint32
}

// liftCrowd starts a round on all idle threads. Most parked trees have no way down,
// and finding that out is most of a round's work. They are parked again one label
// higher, and only the others are left in w.round. No flow moves.
//
// The first passes read any label but write only cursors. The last writes labels,
// and reads only those of its own trees.
func (w *worker) liftCrowd(g group) {
	level := w.limit - 1
	for _, work := range inBlocks(w, g.members, func(block []uint32) int64 { return w.scanLevel(block, level) }) {
		w.work += work
	}
	roots := w.pick(g, w.parked[:0], func(net *network, u uint32) bool {
		// The label is the cheaper test. Only the first round has strong roots below the level.
		label := net.label.of(u)
		return label != cutOff && (label >= level || level == 1) && net.nodes[u].isRoot() && net.nodes[u].amount > 0
	})
	w.round, w.parked = w.round[:0], roots[:0]
	spare := g.spare
	for _, l := range inBlocksAt(w, roots, func(at int, block []uint32) lifted { return w.liftBlock(block, spare[at:at+len(block)], level) }) {
		w.counts[level] -= l.raised + l.stranded
		w.counts[level+1] += l.raised
		w.work += nodeWork * int64(l.raised)
		w.round, w.parked = append(w.round, l.moving...), append(w.parked, l.parked...)
	}
}

// scanLevel moves the cursors of the nodes with the given label.
func (net *network) scanLevel(block []uint32, level uint32) (work int64) {
	net.fetchRows(block, level, level)
	for _, u := range block {
		if net.label.of(u) != level {
			continue
		}
		n := &net.nodes[u]
		from := n.cursor
		lowest := net.seek(n, level)
		work += int64(n.cursor - from)
		if lowest == cutOff && n.isRoot() && n.child == none && n.amount > 0 {
			n.cursor = stranded
		}
	}
	return work
}

// liftBlock lifts the trees of a block of strong roots. Its lists share spare.
func (net *network) liftBlock(block, spare []uint32, level uint32) (l lifted) {
	moving, parked := 0, len(spare)
	for _, u := range block {
		n := &net.nodes[u]
		switch {
		case n.cursor == stranded:
			net.label.set(u, cutOff)
			n.cursor = 0
			l.stranded++
			continue
		case net.label.of(u) == level:
			l.raised += net.liftScanned(u)
		}
		if net.label.of(u) > level {
			parked--
			spare[parked] = u
		} else {
			spare[moving] = u
			moving++
		}
	}
	l.moving, l.parked = spare[:moving], spare[parked:]
	return l
}

// liftScanned is advance for a tree whose cursors have all been moved. It returns
// how many labels it raised.
func (net *network) liftScanned(root uint32) (raised int) {
	level := net.label.of(root)
	for u := root; net.nodes[u].cursor == net.nodes[u].count; {
		n := &net.nodes[u]
		if n.child != none && net.label.of(n.child) == level {
			u = n.child
			continue
		}
		net.label.set(u, level+1)
		n.cursor = 0
		raised++
		if u == root {
			break
		}
		u = n.up.to()
		net.nodes[u].child = n.next
	}
	return raised
}
