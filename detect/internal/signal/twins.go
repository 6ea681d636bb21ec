package signal

import (
	"cmp"
	"context"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/detect/internal/minhash"
	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// The likeness of two nodes is the number of linkers that they share, over the number that either
// has plus imaginedLinkers. A node's twin is the other node that is most like it.
//
// To compare all nodes that share a linker would take quadratic time. So a node is compared only
// at the few linkers that lead its sketch. Each linker sorts the nodes that it leads by their
// sketches, and compares each with the next. This misses some twins, but seldom a close one.
const (
	// imaginedLinkers keeps two nodes from being much alike for sharing one or two linkers.
	imaginedLinkers = 3
	// leadingLinkers is at how many of its linkers a node is compared.
	leadingLinkers = 6
	// fullLikeness is the integer that stands for a likeness of 1.
	fullLikeness = 1 << 16
)

// linkerSets describes each local node's set of linkers.
type linkerSets struct {
	// items has each node as a member of such sets. It comes from the node's name.
	items    []minhash.Item
	sketches []minhash.Sketch
	sizes    []uint32
}

func sketchLinkers(ctx context.Context, in *Inputs) (*linkerSets, error) {
	own := in.shard()
	l := &linkerSets{sketches: mem.Make[minhash.Sketch](own.Len()), items: mem.Make[minhash.Item](own.Len()), sizes: mem.Make[uint32](own.Len())}
	par.Blocks(in.threads(), own.Own, func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			l.items[u], l.sizes[u] = minhash.NewItem(own.NameHash(u)), uint32(own.In.Degree(u))
		}
	})
	if err := cmp.Or(shard.Share(own, l.items, 1), shard.Share(own, l.sizes, 1)); err != nil {
		return nil, err
	}
	err := in.eachNode(ctx, inSide, func(u uint32) { l.sketches[u] = minhash.Of(l.items, own.In.Row(u)) })
	if err != nil {
		return nil, err
	}
	return l, shard.Share(own, l.sketches, 1)
}

// likenessToTwins returns each local node's likeness to its twin, as a part of fullLikeness.
func (l *linkerSets) likenessToTwins(ctx context.Context, in *Inputs) ([]uint32, error) {
	own := in.shard()
	best, fronts := mem.Make[uint32](own.Len()), mem.Make[minhash.Front](own.Len())
	par.Blocks(in.threads(), own.Len(), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			fronts[u] = l.sketches[u].Front(leadingLinkers)
		}
	})
	err := in.eachNode(ctx, outSide, func(linker uint32) {
		var room [64]uint32
		item := l.items[linker]
		led := l.appendLed(room[:0], own.Out.Row(linker), item, fronts)
		// The order within a tie does not matter, as no node is more like those than they are like each other.
		slices.SortFunc(led, func(a, b uint32) int {
			if order := l.sketches[a].Compare(&l.sketches[b], item); order != 0 {
				return order
			}
			return cmp.Compare(l.sizes[a], l.sizes[b])
		})
		for i := 1; i < len(led); i++ {
			l.compare(led[i-1], led[i], best)
		}
	})
	if err != nil {
		return nil, err
	}
	if err := shard.CollectMax(own, best); err != nil {
		return nil, err
	}
	return best, shard.Share(own, best, 1)
}

// appendLed appends those of some nodes whose sketches an item leads. Its tests set bits
// and do not branch, so the processor waits for many cache misses at once.
func (l *linkerSets) appendLed(led, nodes []uint32, item minhash.Item, fronts []minhash.Front) []uint32 {
	for part := range mem.Parts(fronts, nodes) {
		var admitted, kept uint64 // a bit for each node of the part
		for i, v := range part {
			admitted |= fronts[v].Admits(item) << (i & 63)
		}
		for ; admitted != 0; admitted &= admitted - 1 {
			var bit uint64
			i := bits.TrailingZeros64(admitted)
			if l.sketches[part[i]].Keeps(item) {
				bit = 1
			}
			kept |= bit << (i & 63)
		}
		for ; kept != 0; kept &= kept - 1 {
			led = append(led, part[bits.TrailingZeros64(kept)])
		}
	}
	return led
}

// compare raises the best likeness of two local nodes to their likeness to each other.
func (l *linkerSets) compare(u, v uint32, best []uint32) {
	a, b := float64(l.sizes[u]), float64(l.sizes[v])
	fewer := float64(min(l.sizes[u], l.sizes[v]))
	// Close twins meet at several linkers, and after the first their sizes leave nothing to gain.
	if likeness(a, b, fewer) <= min(atomic.LoadUint32(&best[u]), atomic.LoadUint32(&best[v])) {
		return
	}
	similarity := l.sketches[u].Similarity(&l.sketches[v])
	found := likeness(a, b, min((a+b)*similarity/(1+similarity), fewer))
	raise(&best[u], found)
	raise(&best[v], found)
}

// likeness returns the likeness of two nodes that have a and b linkers and share some, as a part of fullLikeness.
func likeness(a, b, shared float64) uint32 {
	return uint32(fullLikeness * shared / (a + b - shared + imaginedLinkers))
}

// raise sets a number that several goroutines share to a value, unless it is higher already.
func raise(number *uint32, value uint32) {
	for {
		old := atomic.LoadUint32(number)
		if old >= value || atomic.CompareAndSwapUint32(number, old, value) {
			return
		}
	}
}
