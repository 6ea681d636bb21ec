package par

import (
	"cmp"
	"context"
)

// stretchesPerWorker is how many stretches there are for each worker, which balances the load.
const stretchesPerWorker = 24

// TryInStretches is Try for small tasks that fill a new array in order. A worker takes a
// stretch of consecutive tasks at a time. Workers on neighbouring tasks would meet on the same
// fresh huge page, and the kernel would clear one for each of them.
func TryInStretches(ctx context.Context, threads, tasks int, do func(worker, task int) error) error {
	length := max(tasks/(stretchesPerWorker*Workers(threads)), 1)
	return Try(ctx, threads, (tasks+length-1)/length, func(worker, stretch int) error {
		for task := stretch * length; task < min(tasks, (stretch+1)*length); task++ {
			if err := cmp.Or(do(worker, task), ctx.Err()); err != nil {
				return err
			}
		}
		return nil
	})
}
