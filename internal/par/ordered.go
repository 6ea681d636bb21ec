package par

import (
	"context"
	"sync"
)

// Ordered is Try for work whose results are used in order, such as the blocks of a
// file. Calls of produce run in parallel; after each, the same worker waits for
// its task's turn and calls consume, so one buffer for each worker is enough.
func Ordered(ctx context.Context, threads, tasks int, produce, consume func(worker, task int) error) error {
	var (
		mu     sync.Mutex
		passed = sync.NewCond(&mu)
		turn   int
		failed bool
	)
	return Try(ctx, threads, tasks, func(worker, task int) error {
		var relay Relay // so that even a task that panics passes the turn on
		var err error
		produced := relay.Do(func() { err = produce(worker, task) })
		mu.Lock()
		defer mu.Unlock()
		for turn != task {
			passed.Wait()
		}
		failed = failed || !produced || err != nil
		if !failed {
			failed = !relay.Do(func() { err = consume(worker, task) }) || err != nil
		}
		turn++
		passed.Broadcast()
		relay.Raise()
		return err
	})
}
