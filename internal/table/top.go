package table

import (
	"cmp"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/par"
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

// Top returns the k rows of t whose items are highest in by, highest first.
// Missing values come last, and ties go to the earlier item.
func (t Table) Top(k int, by []float64, threads int) Table {
	k, count := max(min(k, t.Count()), 0), t.Count()
	podiums := make([][]ranked, par.Workers(threads))
	if k > 0 {
		par.Each(threads, len(podiums), func(_, p int) {
			podiums[p] = t.best(k, by, count*p/len(podiums), count*(p+1)/len(podiums))
		})
	}
	best := highest(slices.Concat(podiums...), k)
	t.Rows = make([]uint32, k)
	for i, r := range best {
		t.Rows[i] = r.item
	}
	return t
}

// best returns the k highest of the rows in [lo, hi). It gathers rows that beat
// the k-th best so far, and thins them out whenever there are twice too many.
func (t Table) best(k int, by []float64, lo, hi int) []ranked {
	var kept []ranked
	thinned := false
	for row := lo; row < hi; row++ {
		item := t.Item(row)
		r := ranked{by[item], uint32(item)}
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
