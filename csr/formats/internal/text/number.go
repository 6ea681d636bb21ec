package text

import (
	"bytes"
	"encoding/binary"
	"errors"
	"math"
	"math/bits"
	"regexp"
	"strconv"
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
	if whole, ok := Uint(field); ok {
		return float64(whole), true
	}
	value, err := strconv.ParseFloat(string(field), 64)
	return value, (err == nil || errors.Is(err, strconv.ErrRange)) && !bytes.ContainsAny(field, "xX_")
}

// IsNumber reports whether Rows.Number accepts a field.
func IsNumber(field string) bool {
	_, ok := Float(bytes.Replace([]byte(field), []byte{','}, []byte{'.'}, 1))
	return ok
}

// Number parses a field with a decimal point or comma. It notes which, for
// Notes.Check to judge when the whole file has been seen.
func (r *Rows) Number(field []byte) (value float64, ok bool) {
	mark, marks := bytes.IndexByte(field, '.'), &r.Notes.points
	if value, ok = Float(field); !ok {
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

var thousands = regexp.MustCompile(`^-?\d{1,3}([,.'\p{Zs}]\d{3})+([.,]\d+)?$`)

// Pairs is the fast way through the rows that come next, as long as each is two
// of the count numbers from first on, in the spelling of Uint, with one
// separator between them. It appends them less first. Next takes the other rows.
func (r *Rows) Pairs(dst [][2]uint32, first, count uint64) [][2]uint32 {
	const longest = 32 // the most that is looked at for one line
	separator, other := byte(r.table.Dialect), byte(r.table.Dialect)
	if r.table.Dialect == Blanks {
		other = '\t'
	}
	data, length, before := r.rest, 0, len(dst)
	for length+longest <= len(data) {
		line := (*[longest]byte)(data[length:])
		from, i := leadingNumber(line, 0)
		if c := line[i&15]; i == 0 || c != separator && c != other {
			break
		}
		to, j := leadingNumber(line, i+1)
		if j == 0 || from-first >= count || to-first >= count {
			break
		}
		end := (i + 1 + j) & 31
		if line[end] != '\n' {
			if line[end] != '\r' && line[end] != ' ' || line[(end+1)&31] != '\n' {
				break
			}
			end++
		}
		dst = append(dst, [2]uint32{uint32(from - first), uint32(to - first)})
		length += end + 1
	}
	r.rest, r.next = data[length:], r.next+int64(len(dst)-before)
	return dst
}

// leadingNumber parses up to ten digits at line[at:], the first eight at once.
// It finds none in a number with a leading zero.
func leadingNumber(line *[32]byte, at int) (value uint64, digits int) {
	const ones = 0x0101010101010101
	at &= 15
	word := binary.LittleEndian.Uint64(line[at:]) ^ ones*'0'
	digits = bits.TrailingZeros64((word+ones*0x76|word)&(ones*0x80)) / 8
	if word&0xff == 0 && digits > 1 {
		return 0, 0
	}
	word <<= (64 - 8*digits) & 63
	word = word * (1 + 10<<8) >> 8 & 0x00ff00ff00ff00ff
	word = word * (1 + 100<<16) >> 16 & 0x0000ffff0000ffff
	value = word * (1 + 10000<<32) >> 32
	for digits >= 8 && digits < 10 && line[at+digits]-'0' <= 9 {
		value = value*10 + uint64(line[at+digits]-'0')
		digits++
	}
	return value, digits
}
