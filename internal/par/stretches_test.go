package par

import (
	"errors"
	"slices"
	"testing"
)

func TestStretchesDoEachTaskOnceOrReportTheFirstFailure(t *testing.T) {
	for _, tasks := range []int{0, 1, 71, 72, 1001} {
		done := make([]int, tasks)
		err := TryInStretches(t.Context(), 3, tasks, func(_, task int) error {
			done[task]++
			return nil
		})
		if err != nil || !slices.Equal(done, slices.Repeat([]int{1}, tasks)) {
			t.Errorf("%d tasks were done %v times, with error %v", tasks, done, err)
		}
	}
	failures := map[int]error{500: errors.New("first"), 501: errors.New("second"), 510: errors.New("third")}
	if err := TryInStretches(t.Context(), 3, 1000, func(_, task int) error { return failures[task] }); !errors.Is(err, failures[500]) {
		t.Errorf("got %v", err)
	}
}
