package text

import (
	"math"
	"strings"
	"unicode"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

// This file reads numbers as people write them: 1 234,5, $1,200, 40%, 1.2K and <10.

var (
	amountParts = lazyregexp.New(`^([<>≤≥~]?=?)\pZ?([-+−]?)(` + currencyPattern + `)?\pZ?([-−]?)([\d.,](?:[\d.,'’\pZ]*\d)?)` +
		`\pZ?(%|[kKMB]|m|bn)?\pZ?(` + currencyPattern + `)?(\+?)$`)
	// The last group has three digits. In India those before it have two.
	pointNumeral = lazyregexp.New(`^(\d*|[1-9]\d{0,2}((,\d{2,3})*,\d{3}|(['’\pZ]\d{3})+))(\.\d+)?$`)
	commaNumeral = lazyregexp.New(`^(\d*|[1-9]\d{0,2}((\.\d{3})+|(['’\pZ]\d{3})+))(,\d+)?$`)
)

const currencyPattern = `[A-Z]{0,2}\p{Sc}|USD|EUR|GBP|CHF|JPY|kr|zł`

// exponents gives the power of ten for which the suffix of an amount stands.
var exponents = map[string]string{"%": "e-2", "k": "e3", "K": "e3", "m": "e6", "M": "e6", "B": "e9", "bn": "e9"}

// parseAmount reads a number with its sign, currency and suffix.
func parseAmount(field string) (q Quantity, ok bool) {
	inner, opened := strings.CutPrefix(field, "(")
	inner, closed := strings.CutSuffix(inner, ")")
	parts := amountParts.FindStringSubmatch(inner)
	if parts == nil || opened != closed {
		return Quantity{}, false
	}
	bound, sign, numeral, suffix := parts[1]+parts[8], parts[2]+parts[4], parts[5], parts[6]
	read := func(fits bool, decimalMark rune) float64 {
		digits := strings.Map(func(c rune) rune {
			switch {
			case c == decimalMark:
				return '.'
			case unicode.IsDigit(c):
				return c
			}
			return -1
		}, numeral)
		value, ok := Float([]byte(digits + exponents[suffix]))
		if !ok || !fits {
			return math.NaN()
		}
		if opened || strings.ContainsAny(sign, "-−") { // Accountants put a loss in parentheses.
			value = -value
		}
		switch bound {
		case "<":
			value = math.Nextafter(value, math.Inf(-1))
		case ">":
			value = math.Nextafter(value, math.Inf(1))
		}
		return value
	}
	q = Quantity{Readings: [2]float64{read(pointNumeral.MatchString(numeral), '.'), read(commaNumeral.MatchString(numeral), ',')}, currency: parts[3] + parts[7]}
	return q, q.fits(DecimalPoint) || q.fits(DecimalComma)
}
