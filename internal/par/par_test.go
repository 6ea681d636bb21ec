package par

import (
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"testing"
)

func TestSumIgnoresThreadCount(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	x := make([]float64, 5*Block+17)
	for i := range x {
		x[i] = rng.NormFloat64()
	}
	part := func(lo, hi int) (s float64) {
		for _, v := range x[lo:hi] {
			s += v
		}
		return s
	}
	want := Sum(1, len(x), part)
	for _, threads := range []int{2, 3, 64} {
		if got := Sum(threads, len(x), part); got != want {
			t.Errorf("%d threads: %v, want %v", threads, got, want)
		}
	}
}

func TestPrefix(t *testing.T) {
	for _, n := range []int64{0, 1, Block, 3*Block + 5} {
		counts := make([]int64, n)
		for i := range counts {
			counts[i] = int64(i)
		}
		if got := Prefix(3, counts); got != n*(n-1)/2 {
			t.Fatalf("n=%d: total %d", n, got)
		}
		for i, c := range counts {
			if c != int64(i)*int64(i-1)/2 {
				t.Fatalf("n=%d: prefix %d is %d", n, i, c)
			}
		}
	}
}

func TestTryReturnsLowestFailure(t *testing.T) {
	err := Try(t.Context(), 8, 1000, func(_, task int) error {
		if task >= 40 {
			return fmt.Errorf("task %d", task)
		}
		return nil
	})
	if err == nil || err.Error() != "task 40" {
		t.Errorf("got %v, want task 40", err)
	}
}

func TestRunStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	ran := 0
	err := Run(ctx, 1, 10, func(_, _ int) { ran++; cancel() })
	if !errors.Is(err, context.Canceled) || ran != 1 {
		t.Errorf("ran %d tasks with error %v", ran, err)
	}
}
