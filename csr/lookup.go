package csr

import (
	"hash/maphash"
	"math/bits"
	"strconv"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Lookup returns the node with exactly the given name, so "007" does not find
// node 7. Unless the names are consecutive numbers, the first call builds an
// index of 6 bytes a node on all cores.
func (n *Names) Lookup(name string) (node uint32, ok bool) {
	if n.form == textNames {
		n.indexOnce.Do(n.buildIndex)
		return n.index.find(maphash.String(n.index.seed, name), func(u uint32) bool { return string(n.bytes(u)) == name })
	}
	number, err := strconv.ParseUint(name, 10, 64)
	switch {
	case err != nil || name[0] == '0' && name != "0":
		return 0, false
	case n.form == numberNames:
		n.indexOnce.Do(n.buildIndex)
		return n.index.find(maphash.Comparable(n.index.seed, number), func(u uint32) bool { return n.numbers[u] == number })
	case number < n.first || number-n.first >= uint64(n.count):
		return 0, false
	}
	return uint32(number - n.first), true
}

// nameIndex is a hash table with linear probing that holds no keys, only nodes.
// A slot is 0 when free. Otherwise its low bits are a node plus one, and the
// bits left over are bits of the hash, which avoid most comparisons of names.
type nameIndex struct {
	seed     maphash.Seed
	slots    []uint32
	nodeMask uint32
}

func (n *Names) buildIndex() {
	n.index = nameIndex{
		seed:     maphash.MakeSeed(),
		slots:    mem.Make[uint32](n.count + n.count/2 + 1),
		nodeMask: 1<<bits.Len(uint(n.count)) - 1,
	}
	par.Blocks(0, n.count, func(lo, hi int) {
		var batch [64]uint64
		for ; lo < hi; lo += len(batch) {
			hashes := batch[:min(len(batch), hi-lo)]
			for i := range hashes {
				hashes[i] = n.hash(uint32(lo + i))
			}
			n.index.insert(hashes, uint32(lo))
		}
	})
}

func (n *Names) hash(u uint32) uint64 {
	if n.form == textNames {
		return maphash.Bytes(n.index.seed, n.bytes(u))
	}
	return maphash.Comparable(n.index.seed, n.numbers[u])
}

// home returns where the probing for a hash starts, and the bits kept beside the node.
func (x *nameIndex) home(hash uint64) (slot int, tag uint32) {
	// The high word is ⌊hash·len(slots) / 2⁶⁴⌋, a slot found without a division.
	scaled, _ := bits.Mul64(hash, uint64(len(x.slots)))
	return int(scaled), uint32(hash) &^ x.nodeMask
}

func (x *nameIndex) next(slot int) int {
	if slot+1 == len(x.slots) {
		return 0
	}
	return slot + 1
}

// insert adds the nodes from first on, which have the given hashes.
func (x *nameIndex) insert(hashes []uint64, first uint32) {
	// The cache misses of plain loads overlap, and those of compare-and-swaps do not.
	// So the slots are first loaded, only to bring them into the cache.
	for _, hash := range hashes {
		slot, _ := x.home(hash)
		atomic.LoadUint32(&x.slots[slot])
	}
	for i, hash := range hashes {
		slot, tag := x.home(hash)
		for atomic.LoadUint32(&x.slots[slot]) != 0 || !atomic.CompareAndSwapUint32(&x.slots[slot], 0, tag|(first+uint32(i)+1)) {
			slot = x.next(slot)
		}
	}
}

func (x *nameIndex) find(hash uint64, matches func(u uint32) bool) (uint32, bool) {
	for slot, tag := x.home(hash); x.slots[slot] != 0; slot = x.next(slot) {
		u := x.slots[slot]&x.nodeMask - 1
		if x.slots[slot]&^x.nodeMask == tag && matches(u) {
			return u, true
		}
	}
	return 0, false
}
