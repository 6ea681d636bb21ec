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
		marks.decimal = marks.decimal || !mayHaveThousands(field)
	} else if ok {
		r.Notes.wholes.note(value)
	}
	return value, ok
}

// mayHaveThousands reports whether a number is like 1,234 or -12.345, whose one mark could be for thousands.
func mayHaveThousands(field []byte) bool {
	if len(field) > 0 && (field[0] == '-' || field[0] == '+') {
		field = field[1:]
	}
	mark := len(field) - len(",000")
	return mark >= 1 && mark <= 3 && (field[mark] == ',' || field[mark] == '.') && field[0] != '0' && !bytes.ContainsAny(field, "eE")
}

// wholeNumbers says how long the numbers without any mark are.
type wholeNumbers struct{ short, long bool }

func (w *wholeNumbers) note(value float64) {
	size := math.Abs(value)
	w.short = w.short || size >= 10 && size < 1000
	w.long = w.long || size >= 1000
}

func (w *wholeNumbers) merge(other wholeNumbers) {
	w.short, w.long = w.short || other.short, w.long || other.long
}

// suggestThousands reports whether the numbers are like 266, and never like 1159, so that a 1.159 among them may well be that.
func (w *wholeNumbers) suggestThousands() bool { return w.short && !w.long }

// NotANumber says what is wrong with a field that Number refused.
func NotANumber(field []byte) string {
	if thousands.Match(field) {
		return Quote(field) + " has thousands separators; remove them"
	}
	return Quote(field) + " is not a number; correct it"
}

var thousands = lazyregexp.New(`^-?\d{1,3}([,.'\p{Zs}]\d{3})+([.,]\d+)?$`)
