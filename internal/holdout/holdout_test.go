package holdout

import (
	"math"
	"slices"
	"testing"
)

func TestFoldsPartitionEachClassEvenly(t *testing.T) {
	labels := slices.Repeat([]float64{0, 0.2, 1, 0.5, math.NaN(), 1}, 11)
	confidence := slices.Repeat([]float64{1, 1, 0.1, 1, 1, 0}, 11)
	good, bad := Classes(labels, confidence)
	if len(good) != 22 || len(bad) != 11 {
		t.Fatalf("got %d good and %d bad nodes, want 22 and 11", len(good), len(bad))
	}
	folds := Deal(good, bad, 5, 1)
	if dealt, all := slices.Concat(folds...), slices.Concat(good, bad); !slices.Equal(slices.Sorted(slices.Values(dealt)), slices.Sorted(slices.Values(all))) {
		t.Fatalf("the folds hold %v", dealt)
	}
	for _, fold := range folds {
		goodLeft, badLeft := Classes(Hide(labels, fold), confidence)
		if g, b := 22-len(goodLeft), 11-len(badLeft); g < 4 || g > 5 || b < 2 || b > 3 {
			t.Errorf("a fold hides %d good and %d bad labels", g, b)
		}
	}
}
