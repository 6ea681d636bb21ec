package survey

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestALoopOrAStepBackAtEveryPlace(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		sources := make([]uint32, rng.IntN(24))
		for i := range sources {
			sources[i] = rng.Uint32() >> 28 << 28 // with repeats, and on both sides of the sign bit
		}
		slices.Sort(sources)
		var ends [][2]uint32
		want := Summary{Least: math.MaxUint32}
		for i := range sources {
			if rng.IntN(20) == 0 {
				sources[i] = rng.Uint32()
			}
			target := rng.Uint32()
			if rng.IntN(20) == 0 {
				target, want.HasLoops = sources[i], true
			}
			ends = append(ends, [2]uint32{sources[i], target})
			want.Least, want.Largest = min(want.Least, sources[i], target), max(want.Largest, sources[i], target)
		}
		want.Unsorted = !slices.IsSorted(sources)
		if got := Of(ends); got != want {
			t.Fatalf("%v gives %+v; want %+v", ends, got, want)
		}
	}
}
