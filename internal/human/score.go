package human

import (
	"fmt"
	"math"
)

// Score writes a score with three decimals, rounded down so that none looks
// certain, or looks as if it reached a threshold, unless it does.
func Score(score float64) string { return fmt.Sprintf("%.3f", math.Floor(score*1000+1e-9)/1000) }

// Relative writes a walk's probability as a multiple of the average of so many nodes.
func Relative(probability float64, nodes int) string {
	multiple := probability * float64(nodes)
	if multiple < 100 {
		return fmt.Sprintf("%.1f", multiple)
	}
	return Number(math.Round(multiple))
}
