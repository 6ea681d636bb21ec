package par

import (
	"errors"
	"runtime"
	"testing"
)

func TestOrderedConsumesInOrderUntilAFailure(t *testing.T) {
	failure := errors.New("task 300")
	for _, failInConsume := range []bool{false, true} {
		held, consumed := make([]int, 8), 0
		err := Ordered(t.Context(), len(held), 1000, func(worker, task int) error {
			for range task % 5 {
				runtime.Gosched()
			}
			held[worker] = task
			if task == 300 && !failInConsume {
				return failure
			}
			return nil
		}, func(worker, task int) error {
			if task != consumed || held[worker] != task {
				t.Errorf("turn %d went to task %d, holding %d", consumed, task, held[worker])
			}
			if task == 300 {
				return failure
			}
			consumed++
			return nil
		})
		if !errors.Is(err, failure) || consumed != 300 {
			t.Errorf("consumed %d and got %v", consumed, err)
		}
	}
}
