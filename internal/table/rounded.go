package table

import (
	"bytes"
	"math"
	"strconv"
)

// RoundedDigits is the number of significant digits in a column of Rounded. Rounding changes a value
// by at most 5e-7 of itself.
const RoundedDigits = 7

// Rounded is Floats for values that have no more than RoundedDigits correct digits. The rest are left
// out in every format. Rounding keeps the order of the values, but may tie them.
func Rounded(name string, values []float64) Column {
	c := FloatFunc(name, func(i int) float64 { return Round(values[i]) })
	c.unrounded = values
	return c
}

// Round returns x as a column of Rounded has it.
func Round(x float64) float64 {
	var room [32]byte
	rounded, err := strconv.ParseFloat(string(appendRounded(room[:0], x)), 64)
	if err != nil {
		return x // it is missing
	}
	return rounded
}

// appendRounded appends x with RoundedDigits digits, less the zeros at their end. It is faster than
// strconv for a fraction, which nearly all values are.
func appendRounded(dst []byte, x float64) []byte {
	const (
		leastFraction = 1e-99 // its exponent has two digits
		leastPlain    = -4    // a lower exponent is written, as strconv does
		tooManyDigits = 1e7
	)
	size := math.Abs(x)
	switch {
	case size == 0 || size == 1 || math.IsNaN(x):
		return appendFloat(dst, x)
	case size < leastFraction || size > 1:
		return strconv.AppendFloat(dst, x, 'g', RoundedDigits, 64)
	case x < 0:
		dst = append(dst, '-')
	}

	// The power of two gives the power of ten, or the one below it.
	_, binary := math.Frexp(size)
	exponent := int(math.Floor(float64(binary-1) * (math.Ln2 / math.Ln10)))
	scaled := float64(size*math.Pow10(RoundedDigits-1-exponent)) + 0.5
	if scaled >= tooManyDigits {
		exponent++
		scaled = float64(size*math.Pow10(RoundedDigits-1-exponent)) + 0.5
	}
	var room [RoundedDigits]byte
	for i, rest := RoundedDigits-1, uint32(scaled); i >= 0; i, rest = i-1, rest/10 {
		room[i] = '0' + byte(rest%10)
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
