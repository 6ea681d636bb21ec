package text

import (
	"encoding/binary"
	"math/bits"
)

const (
	// ones has a 1 in each of its eight bytes.
	ones = 0x0101010101010101
	// pairBytes is the most that Pairs looks at for one line.
	pairBytes = 32
	// shortDigits is the length of the longest number that shortPairs takes.
	shortDigits = 8
)

// Pairs is the fast way through the rows that come next, as long as each is two
// of the count numbers from first on, in the spelling of Uint, with one
// separator between them. It appends them less first. Next takes the other rows.
func (r *Rows) Pairs(dst [][2]uint32, first, count uint64) [][2]uint32 {
	d, data, length, before := r.table.Dialect, r.rest, 0, len(dst)
	for length+pairBytes <= len(data) {
		line := (*[pairBytes]byte)(data[length:])
		from, i := leadingNumber(line, 0)
		if i == 0 || !d.separates(line[i&15]) {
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
		if max(i, j) <= shortDigits {
			pairs, taken := shortPairs(dst[len(dst):cap(dst)], data[length:], d, first, count)
			dst, length = dst[:len(dst)+pairs], length+taken
		}
	}
	r.rest, r.next = data[length:], r.next+int64(len(dst)-before)
	return dst
}

// leadingNumber parses up to ten digits at line[at:], the first eight at once.
// It finds none in a number with a leading zero.
func leadingNumber(line *[pairBytes]byte, at int) (value uint64, digits int) {
	at &= 15
	word := binary.LittleEndian.Uint64(line[at:]) ^ ones*'0'
	digits = bits.TrailingZeros64((word+ones*0x76|word)&(ones*0x80)) / 8
	if word&0xff == 0 && digits > 1 {
		return 0, 0
	}
	// Neighbouring digits are joined into pairs, those into fours, and those into one number.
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
