package csr

import (
	"math/bits"
	"slices"
)

const (
	// insertionLimit is the most keys that are sorted by insertion.
	insertionLimit = 32
	// maxDigitBits keeps the counts and write streams of a radix pass in the L1 cache.
	maxDigitBits = 11
)

// sorter sorts node ids, each with an optional value, stably. It keeps its
// scratch space from call to call.
type sorter[V uint32 | float64] struct {
	keys   []uint32
	values []V
	places [1 << maxDigitBits]int
}

// sort orders keys, and moves values along unless it is nil. It is a radix sort of
// the keys less the smallest, from the lowest digit up.
func (s *sorter[V]) sort(keys []uint32, values []V) {
	if len(keys) <= insertionLimit {
		insertionSort(keys, values)
		return
	}
	if slices.IsSorted(keys) {
		return
	}
	least, most := slices.Min(keys), slices.Max(keys)
	width := bits.Len32(most - least)
	digitLimit := min(bits.Len(uint(len(keys))), maxDigitBits)
	passes := (width + digitLimit - 1) / digitLimit
	digitBits := (width + passes - 1) / passes

	s.keys = resize(s.keys, len(keys))
	s.values = resize(s.values, len(values))
	from, to := keys, s.keys
	fromValues, toValues := values, s.values
	for pass := range passes {
		// The second operands of & change no value; they save range checks in the loops.
		shift := uint(pass*digitBits) & 31
		mask := uint32(1<<digitBits-1) & (1<<maxDigitBits - 1)
		clear(s.places[:mask+1])
		for _, k := range from {
			s.places[(k-least)>>shift&mask]++
		}
		total := 0
		for digit, count := range s.places[:mask+1] {
			s.places[digit] = total
			total += count
		}
		for i, k := range from {
			at := &s.places[(k-least)>>shift&mask]
			to[*at] = k
			if values != nil {
				toValues[*at] = fromValues[i]
			}
			*at++
		}
		from, to = to, from
		fromValues, toValues = toValues, fromValues
	}
	if passes%2 == 1 {
		copy(keys, from)
		copy(values, fromValues)
	}
}

func insertionSort[V uint32 | float64](keys []uint32, values []V) {
	for i, k := range keys {
		at := i
		for ; at > 0 && keys[at-1] > k; at-- {
			keys[at] = keys[at-1]
		}
		keys[at] = k
		if values != nil && at < i {
			v := values[i]
			copy(values[at+1:i+1], values[at:i])
			values[at] = v
		}
	}
}

// resize returns scratch space of n items, in s if it has room. The items are not cleared.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
