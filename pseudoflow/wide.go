package pseudoflow

import (
	"math"
	"math/bits"
)

// wide is a signed 128-bit sum of flows.
type wide struct {
	high int64
	low  uint64
}

func (w *wide) add(x int64) { w.join(wide{x >> 63, uint64(x)}) }

func (w *wide) join(x wide) {
	var carry uint64
	w.low, carry = bits.Add64(w.low, x.low, 0)
	w.high += x.high + int64(carry)
}

// double returns the sum as a double, exactly if it has at most 106 bits.
func (w wide) double() double {
	var d double
	d.add(float64(w.high) * 0x1p64)
	d.add(float64(w.low>>32) * 0x1p32)
	d.add(float64(uint32(w.low)))
	return d
}

// double is a number of twice the precision of a float64, held as head + tail.
// With it, groups whose breakpoints are equal get the same float64.
type double struct{ head, tail float64 }

func (d *double) add(x float64) {
	sum := d.head + x
	part := sum - d.head
	d.tail += (d.head - (sum - part)) + (x - part)
	d.head = sum
}

func (d *double) join(x double) {
	d.add(x.head)
	d.tail += x.tail
}

func (d double) over(x double) double {
	q := (d.head + d.tail) / x.head
	return double{q, (math.FMA(-q, x.head, d.head) + d.tail - float64(q*x.tail)) / x.head}
}

func (d double) value() float64 { return d.head + d.tail }
