// Package rounded cuts numbers to the digits that a scan's table has. Rounding keeps their order, but may tie them.
package rounded

import (
	"encoding/binary"
	"math"
	"math/bits"
	"slices"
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

// powersOfTen reaches the one that makes the digits of leastFraction whole.
var powersOfTen = func() (powers [Digits + 100]float64) {
	for i := range powers {
		powers[i] = math.Pow10(i)
	}
	return powers
}()

// split returns the digits of a fraction, and the power of ten that the first of them stands for.
func split(fraction float64) (digits uint32, exponent int) {
	// The power of two gives the power of ten, or the one below it.
	const fractionBits, exponentBias, scaleBits, scaledLogOfTwo = 52, 1023, 18, 78913
	exponent = (int(math.Float64bits(fraction)>>fractionBits) - exponentBias) * scaledLogOfTwo >> scaleBits
	for ; ; exponent++ {
		if scaled := float64(fraction*powersOfTen[Digits-1-exponent]) + 0.5; scaled < tooManyDigits {
			return uint32(scaled), exponent
		}
	}
}

// spell returns the Digits digits of a number as text, the first in the lowest byte of a word. It
// also counts them without the zeros at their end.
func spell(digits uint32) (text uint64, count int) {
	// Eight digits are halved three times. One product divides all parts of the word by 100, or by 10.
	fours := uint64(digits/1e4) | uint64(digits%1e4)<<32
	high := fours * 10486 >> 20 & 0x0000007f_0000007f
	twos := high | (fours-100*high)<<16
	high = twos * 103 >> 10 & 0x000f_000f_000f_000f
	ones := (high | (twos-10*high)<<8) >> (8 * (8 - Digits))
	return ones | 0x30303030_30303030, (bits.Len64(ones) + 7) / 8
}

// Value returns the number that Append writes.
func Value(x float64) float64 {
	switch size := math.Abs(x); {
	case size == 0 || size == 1:
		return x
	case size >= leastExact && size < 1:
		digits, exponent := split(size)
		return math.Copysign(float64(digits)/powersOfTen[Digits-1-exponent], x)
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
	digits, exponent := split(size)
	if exponent == 0 {
		return append(dst, '1')
	}
	// Whole words are written, and what is too much of them is overwritten or cut off.
	const roomBytes = 16
	dst = slices.Grow(dst, roomBytes)
	room := dst[len(dst):][:roomBytes]
	text, count := spell(digits)
	if exponent >= leastPlain {
		copy(room, "0.000")
		binary.LittleEndian.PutUint64(room[1-exponent:], text)
		return dst[:len(dst)+1-exponent+count]
	}
	binary.LittleEndian.PutUint64(room[1:], text)
	room[0], room[1] = room[1], '.'
	if count > 1 {
		count++ // for the point
	}
	return append(dst[:len(dst)+count], 'e', '-', '0'+byte(-exponent/10), '0'+byte(-exponent%10))
}
