package par

import (
	"cmp"
	"slices"
)

// ranked is an item with the value that orders it.
type ranked struct {
	value float64
	item  uint32
}

// higherFirst puts NaN last and breaks ties by item.
func higherFirst(a, b ranked) int {
	if order := cmp.Compare(b.value, a.value); order != 0 {
		return order
	}
	return cmp.Compare(a.item, b.item)
}

// Top returns the k items with the highest values, highest first. NaN comes last,
// and ties go to the lower item. Nil items stand for every index of values.
func Top(threads, k int, values []float64, items []uint32) []uint32 {
	count := len(items)
	if items == nil {
		count = len(values)
	}
	k = max(min(k, count), 0)
	parts := make([][]ranked, Workers(threads))
	if k > 0 {
		Each(threads, len(parts), func(_, p int) {
			parts[p] = topOfRange(k, values, items, count*p/len(parts), count*(p+1)/len(parts))
		})
	}
	top := make([]uint32, k)
	for i, r := range highest(slices.Concat(parts...), k) {
		top[i] = r.item
	}
	return top
}

// topOfRange returns the k highest of items[lo:hi]. It gathers those that beat the
// k-th best so far, and thins them out whenever there are twice too many.
func topOfRange(k int, values []float64, items []uint32, lo, hi int) []ranked {
	var kept []ranked
	thinned := false
	for i := lo; i < hi; i++ {
		item := uint32(i)
		if items != nil {
			item = items[i]
		}
		r := ranked{values[item], item}
		if thinned && (r.value < kept[k-1].value || higherFirst(r, kept[k-1]) > 0) {
			continue
		}
		kept = append(kept, r)
		if len(kept) == 2*k {
			kept, thinned = highest(kept, k), true
		}
	}
	return highest(kept, k)
}

func highest(rows []ranked, k int) []ranked {
	slices.SortFunc(rows, higherFirst)
	return rows[:min(k, len(rows))]
}
