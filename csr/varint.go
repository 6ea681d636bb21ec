package csr

import (
	"encoding/binary"
	"math"
	"math/bits"
)

// zigzag maps the differences 0, -1, 1, -2... to 0, 1, 2, 3... The differences
// wrap around, so any two values have one.
func zigzag[T uint32 | uint64](difference T) T {
	if difference > ^T(0)>>1 {
		return ^(difference << 1)
	}
	return difference << 1
}

func unzigzag[T uint32 | uint64](code T) T { return code>>1 ^ -(code & 1) }

func appendVarint(dst []byte, x uint32) []byte {
	for ; x >= 0x80; x >>= 7 {
		dst = append(dst, byte(x)|0x80)
	}
	return append(dst, byte(x))
}

// takeUvarint removes a varint from the front of src.
func takeUvarint(src *[]byte) (x uint64, ok bool) {
	x, n := binary.Uvarint(*src)
	*src = (*src)[max(n, 0):]
	return x, n > 0
}

// decodeVarints decodes all of src into the scratch space dst. It looks at
// eight bytes at a time, so that mixed lengths cost no mispredicted branches.
func decodeVarints(dst []uint32, src []byte) (values []uint32, ok bool) {
	const continuations = 0x8080808080808080
	dst = resize(dst, len(src))
	n, seen := 0, uint64(0) // seen is the union of the values' bits
	for len(src) >= 8 {
		word := binary.LittleEndian.Uint64(src)
		if word&continuations == 0 {
			d := dst[n : n+8]
			d[0], d[1], d[2], d[3] = uint32(src[0]), uint32(src[1]), uint32(src[2]), uint32(src[3])
			d[4], d[5], d[6], d[7] = uint32(src[4]), uint32(src[5]), uint32(src[6]), uint32(src[7])
			n, src = n+8, src[8:]
			continue
		}
		lasts := ^word & continuations
		size := bits.TrailingZeros64(lasts)>>3 + 1
		if size > binary.MaxVarintLen32 {
			return dst[:0], false
		}
		word &= lasts ^ (lasts - 1)
		x := word&0x7f | word>>1&(0x7f<<7) | word>>2&(0x7f<<14) | word>>3&(0x7f<<21) | word>>4&(0x7f<<28)
		seen |= x
		dst[n] = uint32(x)
		n, src = n+1, src[size:]
	}
	for ; len(src) > 0; n++ {
		x, size := binary.Uvarint(src[:min(len(src), binary.MaxVarintLen32)])
		if size <= 0 {
			return dst[:0], false
		}
		seen |= x
		dst[n], src = uint32(x), src[size:]
	}
	return dst[:n], seen <= math.MaxUint32
}
