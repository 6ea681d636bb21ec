package louvain

import (
	"context"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Lists holds the members of each part of a partition, in ascending order.
type Lists struct {
	offsets []uint32
	members []uint32
}

// Len returns the number of parts.
func (l Lists) Len() int { return len(l.offsets) - 1 }

// List returns the members of a part.
func (l Lists) List(part uint32) []uint32 {
	return l.members[l.offsets[part]:l.offsets[part+1]:l.offsets[part+1]]
}

// taskMembers is about the number of members in one task of Each.
const taskMembers = 1 << 11

// Each calls do for every part, in parallel. Worker numbers are those of par.Each.
func (l Lists) Each(ctx context.Context, threads int, do func(worker int, part uint32)) error {
	return l.eachRange(ctx, threads, func(worker int, lo, hi uint32) {
		for part := lo; part < hi; part++ {
			do(worker, part)
		}
	})
}

// eachRange covers the parts with ranges of about equal numbers of members.
func (l Lists) eachRange(ctx context.Context, threads int, do func(worker int, lo, hi uint32)) error {
	return par.Run(ctx, threads, (len(l.members)+taskMembers-1)/taskMembers, func(worker, task int) {
		lo, _ := slices.BinarySearch(l.offsets, uint32(task*taskMembers))
		hi, _ := slices.BinarySearch(l.offsets, uint32(min((task+1)*taskMembers, len(l.members))))
		do(worker, uint32(lo), uint32(hi))
	})
}

// Collect lists the indices that have each label. Labels are below limit, or None.
// It renumbers those in use as 0, 1, 2 and so on, in place and in their order.
func Collect(ctx context.Context, labels []uint32, limit, threads int) (Lists, error) {
	// eachRun calls do for the runs of equal labels, which saves atomic operations.
	eachRun := func(do func(label uint32, lo, hi int)) {
		par.Blocks(threads, len(labels), func(lo, end int) {
			for hi := lo; lo < end; lo = hi {
				for hi < end && labels[hi] == labels[lo] {
					hi++
				}
				if labels[lo] != None {
					do(labels[lo], lo, hi)
				}
			}
		})
	}
	cursors := mem.Make[uint32](limit)
	eachRun(func(label uint32, lo, hi int) { atomic.AddUint32(&cursors[label], uint32(hi-lo)) })
	used := par.Select(threads, limit, func(label uint32) bool { return cursors[label] > 0 })
	l := Lists{offsets: mem.Make[uint32](len(used) + 1)}
	total := par.Prefix(threads, cursors)
	l.members, l.offsets[len(used)] = mem.Make[uint32](int(total)), total
	par.Blocks(threads, len(used), func(lo, hi int) {
		for part := lo; part < hi; part++ {
			l.offsets[part] = cursors[used[part]]
		}
	})
	eachRun(func(label uint32, lo, hi int) {
		run := l.members[atomic.AddUint32(&cursors[label], uint32(hi-lo))-uint32(hi-lo):]
		for i := range hi - lo {
			run[i] = uint32(lo + i)
		}
	})
	return l, l.Each(ctx, threads, func(_ int, part uint32) {
		members := l.List(part)
		slices.Sort(members)
		for _, member := range members {
			labels[member] = part
		}
	})
}
