package fixed

import (
	"math"
	"math/bits"
)

// Wide is a signed 128-bit sum of flows.
type Wide struct {
	High int64
	Low  uint64
}

// Add adds a flow.
func (w *Wide) Add(x int64) { w.Join(Wide{x >> 63, uint64(x)}) }

// Join adds another sum.
func (w *Wide) Join(x Wide) {
	var carry uint64
	w.Low, carry = bits.Add64(w.Low, x.Low, 0)
	w.High += x.High + int64(carry)
}

// double returns the sum as a double, exactly if it has at most 106 bits.
func (w Wide) double() Double {
	var d Double
	d.Add(float64(w.High) * 0x1p64)
	d.Add(float64(w.Low>>32) * 0x1p32)
	d.Add(float64(uint32(w.Low)))
	return d
}

// Double is a number of twice the precision of a float64, held as head + tail.
// With it, groups whose breakpoints are equal get the same float64.
type Double struct{ Head, Tail float64 }

// Add adds a number, and keeps the rounding error in the tail.
func (d *Double) Add(x float64) {
	sum := d.Head + x
	part := sum - d.Head
	d.Tail += (d.Head - (sum - part)) + (x - part)
	d.Head = sum
}

// Join adds another sum.
func (d *Double) Join(x Double) {
	d.Add(x.Head)
	d.Tail += x.Tail
}

// Over returns d divided by x.
func (d Double) Over(x Double) Double {
	q := (d.Head + d.Tail) / x.Head
	return Double{q, (math.FMA(-q, x.Head, d.Head) + d.Tail - float64(q*x.Tail)) / x.Head}
}

// Value rounds d to a float64.
func (d Double) Value() float64 { return d.Head + d.Tail }
