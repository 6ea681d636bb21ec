package mem_test

import (
	"math"
	"slices"
	"testing"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

func TestPartsCoverARowWhateverFollowsIt(t *testing.T) {
	arcs := make([]uint32, 4*mem.PartLength)
	for i := range arcs {
		arcs[i] = math.MaxUint32 - uint32(i) // no index is valid
	}
	for end := 1; end <= len(arcs); end++ {
		var got []uint32
		for part := range mem.Parts([]float64{0}, arcs[1:end]) {
			if len(part) > mem.PartLength {
				t.Fatalf("a part has %d indexes", len(part))
			}
			got = append(got, part...)
		}
		if !slices.Equal(got, arcs[1:end]) {
			t.Fatalf("the parts of a row of %d are not that row", end-1)
		}
	}
}
