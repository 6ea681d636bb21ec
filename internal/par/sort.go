package par

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Sort returns the items in order, and uses the slice it was given as scratch
// space. The order of equal items does not depend on the number of threads.
func Sort[T any](ctx context.Context, threads int, items []T, compare func(a, b T) int) ([]T, error) {
	n := len(items)
	blocks := (n + Block - 1) / Block
	err := Run(ctx, threads, blocks, func(_, task int) {
		slices.SortFunc(items[task*Block:min(n, (task+1)*Block)], compare)
	})
	var merged []T
	if blocks > 1 {
		merged = mem.Make[T](n)
	}
	for run := Block; run < n && err == nil; run *= 2 {
		// Each task fills one block of the merge of two runs.
		err = Run(ctx, threads, blocks, func(_, task int) {
			at := task * Block
			lo := at - at%(2*run)
			mid := min(n, lo+run)
			mergeFrom(merged[at:min(n, at+Block)], items[lo:mid], items[mid:min(n, mid+run)], at-lo, compare)
		})
		items, merged = merged, items
	}
	return items, err
}

// mergeFrom fills dst from the merge of a and b, leaving out its first skip items.
func mergeFrom[T any](dst, a, b []T, skip int, compare func(a, b T) int) {
	// A binary search finds i, the number of skipped items that come from a.
	i := max(0, skip-len(b))
	for most := min(skip, len(a)); i < most; {
		mid := (i + most) / 2
		if compare(a[mid], b[skip-mid-1]) <= 0 {
			i = mid + 1
		} else {
			most = mid
		}
	}
	a = a[i:]
	b = b[skip-i:]
	for k := range dst {
		if len(b) == 0 || len(a) > 0 && compare(a[0], b[0]) <= 0 {
			dst[k] = a[0]
			a = a[1:]
		} else {
			dst[k] = b[0]
			b = b[1:]
		}
	}
}
