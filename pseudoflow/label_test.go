package pseudoflow

import "testing"

func TestLabelsHoldEveryValue(t *testing.T) {
	values := []uint32{0, 1, overflow - 1, overflow, overflow + 1, 255, 256, maxNodes, unreached, cutOff}
	l := newLabels(1)
	for _, before := range values {
		for _, want := range values {
			l.set(0, before)
			l.set(0, want)
			if l.of(0) != want {
				t.Errorf("set %d after %d, and got %d", want, before, l.of(0))
			}
		}
	}
}
