package text

import (
	"bytes"
	"errors"
	"math"
	"slices"
	"strconv"

	"github.com/linkwinnow/linkwinnow/internal/input/lazyregexp"
)

// Uint parses a whole number in its one plain spelling: "007" and "+7" are not 7.
func Uint[T string | []byte](field T) (value uint64, ok bool) {
	if len(field) == 0 || field[0] == '0' && len(field) > 1 {
		return 0, false
	}
	for i := range len(field) {
		digit := uint64(field[i] - '0')
		if digit > 9 || i >= 19 && value > (math.MaxUint64-digit)/10 {
			return 0, false
		}
		value = value*10 + digit
	}
	return value, true
}

// Float parses a decimal number, NaN or an infinity. One too large is infinite.
func Float(field []byte) (value float64, ok bool) {
	value, ok = shortDecimal(field)
	if ok {
		return value, true
	}
	value, err := strconv.ParseFloat(string(field), 64)
	goSyntax := slices.ContainsFunc(field, func(c byte) bool { return c == 'x' || c == 'X' || c == '_' })
	return value, (err == nil || errors.Is(err, strconv.ErrRange)) && !goSyntax
}

// shortDecimal parses up to 15 digits with or without a point. Both they and
// their power of ten are exact in a float64, so the quotient is rounded once.
func shortDecimal(field []byte) (value float64, ok bool) {
	if len(field) == 0 || len(field) > 15 {
		return 0, false
	}
	whole, places := int64(0), 0
	for i, c := range field {
		switch {
		case c-'0' <= 9:
			whole = whole*10 + int64(c-'0')
		case c == '.' && places == 0 && i < len(field)-1:
			places = len(field) - 1 - i
		default:
			return 0, false
		}
	}
	return float64(whole) / math.Pow10(places), true
}

// IsNumber reports whether Rows.Number accepts a field.
func IsNumber(field string) bool {
	_, ok := Decimal(field)
	return ok
}

// Decimal parses a number with a decimal point or comma.
func Decimal(field string) (value float64, ok bool) {
	return Float(bytes.Replace([]byte(field), []byte{','}, []byte{'.'}, 1))
}

// Number parses a field with a decimal point or comma. It notes which, for
// Notes.Check to judge when the whole file has been seen.
func (r *Rows) Number(field []byte) (value float64, ok bool) {
	mark, marks := bytes.IndexByte(field, '.'), &r.Notes.points
	value, ok = Float(field)
	if !ok {
		mark, marks = bytes.IndexByte(field, ','), &r.Notes.commas
		value, ok = Float(bytes.Replace(field, []byte{','}, []byte{'.'}, 1))
	}
	if ok && mark >= 0 {
		r.Count(&marks.seen, field)
		// Only 1,234 and its like could be thousands.
		marks.decimal = marks.decimal || mark == 0 || mark > 3 || field[0] == '0' || len(field) != mark+4
	}
	return value, ok
}

// NotANumber says what is wrong with a field that Number refused.
func NotANumber(field []byte) string {
	if thousands.Match(field) {
		return Quote(field) + " has thousands separators; remove them"
	}
	return Quote(field) + " is not a number; correct it"
}

var thousands = lazyregexp.New(`^-?\d{1,3}([,.'\p{Zs}]\d{3})+([.,]\d+)?$`)
