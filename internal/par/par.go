// Package par runs loops on several goroutines.
//
// Tasks are handed out in order as workers become free, so which worker runs a
// task varies from run to run. A caller that needs the same bytes every time
// stores each task's result and combines them in task order, as Sum does.
package par

import (
	"context"
	"runtime"
	"sync"
	"sync/atomic"
)

// Block is the number of items in one task of Blocks and Sum: enough to hide
// the cost of handing a task out, few enough to balance the load.
const Block = 1 << 15

// Workers resolves a Threads option: zero or less means every available core.
func Workers(threads int) int {
	if threads > 0 {
		return threads
	}
	return runtime.GOMAXPROCS(0)
}

// Each calls do for every task in [0, tasks). Worker numbers are below
// Workers(threads) and index per-worker scratch space.
func Each(threads, tasks int, do func(worker, task int)) {
	var next atomic.Int64
	spawn(min(Workers(threads), tasks), func(worker int) {
		for task := int(next.Add(1)) - 1; task < tasks; task = int(next.Add(1)) - 1 {
			do(worker, task)
		}
	})
}

// Try is Each for tasks that can fail or be cancelled. No task starts after a
// failure, and the error is that of the lowest-numbered task that failed.
func Try(ctx context.Context, threads, tasks int, do func(worker, task int) error) error {
	var (
		next     atomic.Int64
		mu       sync.Mutex
		first    = tasks
		firstErr error
	)
	spawn(min(Workers(threads), tasks), func(worker int) {
		for ctx.Err() == nil {
			task := int(next.Add(1)) - 1
			if task >= tasks {
				return
			}
			if err := do(worker, task); err != nil {
				next.Store(int64(tasks)) // leaves no task to start
				mu.Lock()
				if task < first {
					first, firstErr = task, err
				}
				mu.Unlock()
			}
		}
	})
	if firstErr != nil {
		return firstErr
	}
	return ctx.Err()
}

// Run is Each for tasks that cannot fail but can be cancelled.
func Run(ctx context.Context, threads, tasks int, do func(worker, task int)) error {
	return Try(ctx, threads, tasks, func(worker, task int) error {
		do(worker, task)
		return nil
	})
}

// Blocks covers [0, n) with calls of do on ranges of Block items.
func Blocks(threads, n int, do func(lo, hi int)) {
	Each(threads, (n+Block-1)/Block, func(_, task int) {
		do(task*Block, min(n, (task+1)*Block))
	})
}

// Sum adds what part returns for the ranges of Blocks. The result does not
// depend on the number of threads.
func Sum[T int | int64 | float64](threads, n int, part func(lo, hi int) T) T {
	parts := make([]T, (n+Block-1)/Block)
	Blocks(threads, n, func(lo, hi int) { parts[lo/Block] = part(lo, hi) })
	var sum T
	for _, p := range parts {
		sum += p
	}
	return sum
}

// Prefix replaces each count by the sum of those before it and returns the total.
func Prefix[T uint32 | int | int64](threads int, counts []T) T {
	bases := make([]T, (len(counts)+Block-1)/Block)
	Blocks(threads, len(counts), func(lo, hi int) { bases[lo/Block] = prefix(counts[lo:hi]) })
	total := prefix(bases)
	Blocks(threads, len(counts), func(lo, hi int) {
		base := bases[lo/Block]
		for i := lo; i < hi; i++ {
			counts[i] += base
		}
	})
	return total
}

func prefix[T uint32 | int | int64](counts []T) T {
	var total T
	for i, c := range counts {
		counts[i] = total
		total += c
	}
	return total
}

// spawn runs work as workers 0 to workers-1, the first on the calling goroutine. If one
// panics, the caller does once all have ended.
func spawn(workers int, work func(worker int)) {
	if workers <= 1 {
		work(0)
		return
	}
	var (
		wg    sync.WaitGroup
		relay Relay
	)
	for w := 1; w < workers; w++ {
		wg.Go(func() { relay.Do(func() { work(w) }) })
	}
	relay.Do(func() { work(0) })
	wg.Wait()
	relay.Raise()
}
