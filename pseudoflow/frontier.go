package pseudoflow

import "sync/atomic"

// frontier lists the nodes that a parallel search finds, in no fixed order.
type frontier struct {
	order []uint32 // has space for all
	found atomic.Int64
	taken int64
}

// finds is one goroutine's buffer for a frontier.
type finds struct {
	nodes [128]uint32
	count int
}

func (fr *frontier) add(f *finds, u uint32) {
	f.nodes[f.count] = u
	f.count++
	if f.count == len(f.nodes) {
		fr.flush(f)
	}
}

func (fr *frontier) flush(f *finds) {
	end := fr.found.Add(int64(f.count))
	copy(fr.order[end-int64(f.count):end], f.nodes[:])
	f.count = 0
}

// next returns the nodes found since the last call.
func (fr *frontier) next() []uint32 {
	nodes := fr.order[fr.taken:fr.found.Load()]
	fr.taken += int64(len(nodes))
	return nodes
}
