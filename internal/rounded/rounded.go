// Package rounded cuts numbers to the digits that a scan's table has. Rounding keeps their order, but may tie them.
package rounded

import (
	"bytes"
	"math"
	"strconv"
)

const (
	// Digits is the number of significant digits. Rounding changes a number by at most 5e-7 of itself.
	Digits = 7
	// tooManyDigits is the least whole number with more.
	tooManyDigits = 1e7

	// Nearly all numbers are fractions from leastFraction, for which this package is faster than
	// strconv. The exponent of such a fraction has two digits.
	leastFraction = 1e-99
	// From leastExact, the power of ten that makes a fraction's digits whole is an exact float64.
	leastExact = 1e-15
	// An exponent below leastPlain is written, as strconv does.
	leastPlain = -4
)

// split returns the digits of a fraction, and the power of ten that the first of them stands for.
func split(fraction float64) (digits uint32, exponent int) {
	// The power of two gives the power of ten, or the one below it.
	_, binary := math.Frexp(fraction)
	exponent = int(math.Floor(float64(binary-1) * (math.Ln2 / math.Ln10)))
	for ; ; exponent++ {
		if scaled := float64(fraction*math.Pow10(Digits-1-exponent)) + 0.5; scaled < tooManyDigits {
			return uint32(scaled), exponent
		}
	}
}

// Value returns the number that Append writes.
func Value(x float64) float64 {
	switch size := math.Abs(x); {
	case size == 0 || size == 1:
		return x
	case size >= leastExact && size < 1:
		digits, exponent := split(size)
		return math.Copysign(float64(digits)/math.Pow10(Digits-1-exponent), x)
	}
	var room [32]byte
	value, _ := strconv.ParseFloat(string(Append(room[:0], x)), 64) // the text is always a number
	return value
}

// Append appends x as strconv does in the format 'g'.
func Append(dst []byte, x float64) []byte {
	size := math.Abs(x)
	if !(size >= leastFraction && size < 1) {
		return strconv.AppendFloat(dst, x, 'g', Digits, 64)
	}
	if x < 0 {
		dst = append(dst, '-')
	}
	rest, exponent := split(size)
	var room [Digits]byte
	for i := Digits - 1; i >= 0; i-- {
		room[i], rest = '0'+byte(rest%10), rest/10
	}
	digits := bytes.TrimRight(room[:], "0")

	switch {
	case exponent == 0:
		return append(dst, '1')
	case exponent >= leastPlain:
		return append(append(dst, "0.000"[:1-exponent]...), digits...)
	case len(digits) == 1:
		dst = append(dst, digits[0])
	default:
		dst = append(append(dst, digits[0], '.'), digits[1:]...)
	}
	return append(dst, 'e', '-', '0'+byte(-exponent/10), '0'+byte(-exponent%10))
}
