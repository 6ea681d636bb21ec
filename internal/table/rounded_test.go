package table

import (
	"math"
	"testing"
)

func TestARoundedColumnHasTheSameDigitsAsTextAndAsANumber(t *testing.T) {
	column := Rounded("x", []float64{1.0 / 3, 2e-9 / 3, 0, 1, math.NaN()})
	for i, want := range []string{"0.3333333", "6.666667e-10", "0", "1", ""} {
		number, _ := column.Float(i)
		if text := string(column.Append(nil, i)); text != want || string(appendFloat(nil, number)) != want {
			t.Errorf("item %d is the text %q and the number %v, want %q", i, text, number, want)
		}
	}
}
