// Package nodeset holds sets of nodes as bits, and finds in parallel the nodes
// that can be reached from a set.
package nodeset

import (
	"iter"
	"math/bits"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// taskWords is the number of words of a Set in one parallel task.
const taskWords = 128

// Set is a set of nodes, one bit each.
type Set []uint64

// New returns an empty set with room for n nodes.
func New(n int) Set { return make(Set, (n+63)/64) }

// All returns the set of the nodes below n.
func All(n int) Set {
	s := Set(slices.Repeat([]uint64{^uint64(0)}, (n+63)/64))
	if n%64 != 0 {
		s[n/64] = 1<<(n%64) - 1
	}
	return s
}

// Where returns the set of the nodes whose value is the wanted one.
func Where[T bool | uint32 | float64](threads int, values []T, wanted T) Set {
	s := New(len(values))
	par.Blocks(threads, len(values), func(lo, hi int) {
		for ; lo < hi; lo += 64 {
			var word uint64
			for i, value := range values[lo:min(hi, lo+64)] {
				var bit uint64
				if value == wanted {
					bit = 1
				}
				word |= bit << (i & 63)
			}
			s[lo/64] = word
		}
	})
	return s
}

// Marks returns, for each node u below n, whether Has(u) == wanted.
func (s Set) Marks(threads, n int, wanted bool) []bool {
	marks := mem.Make[bool](n)
	par.Blocks(threads, n, func(lo, hi int) {
		for u := uint32(lo); u < uint32(hi); u++ {
			marks[u] = s.Has(u) == wanted
		}
	})
	return marks
}

// Dangling returns the nodes whose rows are empty, given the rows' offsets.
func Dangling(offsets []int64, threads int) Set {
	n := len(offsets) - 1
	s := New(n)
	par.Blocks(threads, n, func(lo, hi int) {
		for ; lo < hi; lo += 64 {
			var word uint64
			for u := lo; u < min(hi, lo+64); u++ {
				// Without a branch: if degree == 0 { word |= 1 << (u % 64) }.
				degree := offsets[u+1] - offsets[u]
				word |= uint64(degree-1) >> 63 << (u & 63)
			}
			s[lo/64] = word
		}
	})
	return s
}

// Has reports whether u is in the set.
func (s Set) Has(u uint32) bool { return atomic.LoadUint64(&s[u/64])>>(u%64)&1 != 0 }

// AmongLength is the most nodes that Among takes.
const AmongLength = 64

// Among returns a word whose bit i says whether node i of a list is a member. Unlike a loop over
// Has, it is fast where the answers cannot be predicted. The set must not change meanwhile.
func (s Set) Among(list []uint32) (members uint64) {
	for i, u := range list {
		members |= s[u/64] >> (u % 64) & 1 << (i & 63)
	}
	return members
}

// Add puts u in the set. No other goroutine may be using the same word.
func (s Set) Add(u uint32) { s[u/64] |= 1 << (u % 64) }

// Delete takes u out of the set. No other goroutine may be using the same word.
func (s Set) Delete(u uint32) { s[u/64] &^= 1 << (u % 64) }

// AddShared is Add beside other goroutines that add to the same word.
func (s Set) AddShared(u uint32) {
	word := &s[u/64]
	bit := uint64(1) << (u % 64)
	if atomic.LoadUint64(word)&bit == 0 {
		atomic.OrUint64(word, bit)
	}
}

// Claim puts u in the set and reports whether this call was the one that did.
func (s Set) Claim(u uint32) bool {
	bit := uint64(1) << (u % 64)
	return atomic.LoadUint64(&s[u/64])&bit == 0 && atomic.OrUint64(&s[u/64], bit)&bit == 0
}

// addAll puts nodes in the set. It is safe for concurrent use.
func (s Set) addAll(nodes []uint32) {
	for _, u := range nodes {
		s.AddShared(u)
	}
}

// Tasks returns the number of parts into which Part cuts the set. Parts share
// no word.
func (s Set) Tasks() int { return (len(s) + taskWords - 1) / taskWords }

func (s Set) words(task int) (lo, hi int) {
	return task * taskWords, min(len(s), (task+1)*taskWords)
}

// Part yields the members in one part of the set, in ascending order.
func (s Set) Part(task int) iter.Seq[uint32] { return s.InWords(s.words(task)) }

// InWords yields the members in the words from start to before end, in ascending order.
func (s Set) InWords(start, end int) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for w := start; w < end; w++ {
			for word := s[w]; word != 0; word &= word - 1 {
				if !yield(uint32(w*64 + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

// Remove takes the members of other out of the set.
func (s Set) Remove(other Set) {
	for w, word := range other {
		s[w] &^= word
	}
}

// Keep takes all but the members of other out of the set.
func (s Set) Keep(other Set) {
	for w, word := range other {
		s[w] &= word
	}
}

// Count returns the number of members.
func (s Set) Count() int {
	count := 0
	for _, word := range s {
		count += bits.OnesCount64(word)
	}
	return count
}

// First returns the smallest member. The set must not be empty.
func (s Set) First() uint32 {
	w := slices.IndexFunc(s, func(word uint64) bool { return word != 0 })
	return uint32(w*64 + bits.TrailingZeros64(s[w]))
}

// CountBetween returns the number of members in [lo, hi), which is not empty.
func (s Set) CountBetween(lo, hi uint32) int {
	first, last := lo/64, (hi-1)/64
	belowLo := bits.OnesCount64(s[first] & (1<<(lo%64) - 1))
	fromHi := bits.OnesCount64(s[last] >> ((hi - 1) % 64) >> 1)
	return s[first:last+1].Count() - belowLo - fromHi
}
