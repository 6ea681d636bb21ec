package mem

import (
	"iter"
	"unsafe"
)

// PartLength is the most indexes in a part for [Prefetch]. It lets a caller mark them in one uint64.
const PartLength = 64

// Prefetch is for a loop that reads values at the indexes of a long array, such as a graph's arcs, one
// part after another. Given the part at hand, it asks the processor for the values that lie PartLength
// indexes later, within the part's capacity. Those are then in the cache when their turn comes.
//
// It is only a hint, so the indexes need not be valid.
func Prefetch[T any](values []T, part []uint32) {
	if later := PartLength + len(part); later <= cap(part) {
		prefetch(unsafe.Pointer(unsafe.SliceData(values)), unsafe.Sizeof(values[0]), part[PartLength:later])
	}
}

// Parts yields a row of such an array in parts of up to PartLength, and calls Prefetch for each.
func Parts[T any](values []T, row []uint32) iter.Seq[[]uint32] {
	return func(yield func([]uint32) bool) {
		for start := 0; start < len(row); start += PartLength {
			part := row[start:min(start+PartLength, len(row))]
			Prefetch(values, part)
			if !yield(part) {
				return
			}
		}
	}
}
