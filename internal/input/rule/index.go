package rule

import (
	"iter"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/input/hostname"
)

// Index holds values by their targets. The zero Index is empty. Covering may be called
// from several goroutines at once.
type Index[T any] struct {
	items []indexed[T]
	// These hold positions in items. A page, or a name that is no host, is in singles.
	// Any other target is in hosts, where those of one host are ordered by scope.
	singles, hosts map[string][]int32
	// below has, for a host, its pages and the targets under it. Within fills it on demand,
	// and has dealt with the first belowDone items.
	below     map[string][]int32
	belowDone int
}

type indexed[T any] struct {
	target Target
	value  T
}

// Len returns the number of values.
func (x *Index[T]) Len() int { return len(x.items) }

// Add enters a value, unless its target is Unknown.
func (x *Index[T]) Add(t Target, value T) {
	if t.Scope == Unknown {
		return
	}
	if x.items == nil {
		x.singles, x.hosts, x.below = map[string][]int32{}, map[string][]int32{}, map[string][]int32{}
	}
	position := int32(len(x.items))
	x.items = append(x.items, indexed[T]{t, value})
	if t.isSingle() {
		key := t.singleKey()
		x.singles[key] = append(x.singles[key], position)
		return
	}
	same := x.hosts[t.Host]
	at := len(same)
	for at > 0 && x.items[same[at-1]].target.Scope > t.Scope {
		at--
	}
	x.hosts[t.Host] = slices.Insert(same, at, position)
}

// Covering yields the targets that cover t, the narrowest first, with their values.
func (x *Index[T]) Covering(t Target) iter.Seq2[Target, T] {
	return func(yield func(Target, T) bool) {
		visit := func(positions []int32) bool {
			for _, i := range positions {
				if item := &x.items[i]; item.target.Covers(t) && !yield(item.target, item.value) {
					return false
				}
			}
			return true
		}
		if len(x.singles) > 0 && t.isSingle() && !visit(x.singles[t.singleKey()]) || !visit(x.hosts[t.Host]) {
			return
		}
		for parent := range hostname.Parents(t.Host) {
			if !visit(x.hosts[parent]) {
				return
			}
		}
	}
}

// Covers reports whether some target covers t.
func (x *Index[T]) Covers(t Target) bool {
	for range x.Covering(t) {
		return true
	}
	return false
}

// Within yields the targets that lie within t and are smaller, with their values.
func (x *Index[T]) Within(t Target) iter.Seq2[Target, T] {
	return func(yield func(Target, T) bool) {
		if t.isSingle() {
			return
		}
		x.fillBelow()
		for _, positions := range [][]int32{x.hosts[t.Host], x.below[t.Host]} {
			for _, i := range positions {
				if item := &x.items[i]; t.Covers(item.target) && !item.target.Covers(t) && !yield(item.target, item.value) {
					return
				}
			}
		}
	}
}

func (x *Index[T]) fillBelow() {
	for ; x.belowDone < len(x.items); x.belowDone++ {
		t, position := x.items[x.belowDone].target, int32(x.belowDone)
		if t.Scope == Page {
			x.below[t.Host] = append(x.below[t.Host], position)
		}
		for parent := range hostname.Parents(t.Host) {
			x.below[parent] = append(x.below[parent], position)
		}
	}
}
