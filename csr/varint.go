package csr

import (
	"encoding/binary"
	"math"
)

// zigzag maps the differences 0, -1, 1, -2... to 0, 1, 2, 3... The differences
// wrap around, so any two values have one.
func zigzag[T uint32 | uint64](difference T) T {
	if difference > ^T(0)>>1 {
		return ^(difference << 1)
	}
	return difference << 1
}

// unzigzag is the inverse of zigzag. Without a branch, it returns code/2 for an even
// code and the complement of that for an odd one.
func unzigzag[T uint32 | uint64](code T) T { return code>>1 ^ -(code & 1) }

func appendVarint(dst []byte, x uint32) []byte {
	for ; x >= 0x80; x >>= 7 {
		dst = append(dst, byte(x)|0x80)
	}
	return append(dst, byte(x))
}

// encodeVarints encodes all of src into the scratch space dst.
func encodeVarints(dst []byte, src []uint32) []byte {
	// slowNumbers is how many numbers are encoded in Go before the fast way is tried again.
	const slowNumbers = 8
	dst = resize(dst, binary.MaxVarintLen32*len(src))[:0]
	for len(src) > 0 {
		n, length := encodeLeadingVarints(dst[len(dst):cap(dst)], src)
		dst, src = dst[:len(dst)+length], src[n:]
		n = min(len(src), slowNumbers)
		for _, x := range src[:n] {
			dst = appendVarint(dst, x)
		}
		src = src[n:]
	}
	return dst
}

// takeUvarint removes a varint from the front of src.
func takeUvarint(src *[]byte) (x uint64, ok bool) {
	x, n := binary.Uvarint(*src)
	*src = (*src)[max(n, 0):]
	return x, n > 0
}

// decodeVarints decodes all of src into the scratch space dst.
func decodeVarints(dst []uint32, src []byte) (values []uint32, ok bool) {
	dst = resize(dst, len(src))
	first, length := decodeLeadingVarints(dst, src)
	rest, ok := decodeVarintsGo(dst[first:], src[length:])
	return dst[:first+rest], ok
}

// decodeVarintsGo decodes all of src into dst, which is at least as long. It has no branch
// on the length of a varint, which cannot be predicted. The plain form of its loop is
//
//	x += low 7 bits of b * scale
//	if b >= 0x80 { scale *= 128 } else { dst[n] = x; n++; x = 0; scale = 1 }
func decodeVarintsGo(dst []uint32, src []byte) (n int, ok bool) {
	x := uint64(0)
	scale := uint64(1)
	seen := uint64(0) // the union of every x and scale: a sixth byte has a scale of 2^35
	for _, b := range src {
		x += uint64(b&0x7f) * scale
		dst[n] = uint32(x)
		seen |= x | scale
		more := uint64(int8(b) >> 7) // all ones if the varint goes on
		last := more + 1             // 1 if it ends here
		n += int(last)
		x &= more
		scale = scale<<7&more + last
	}
	return n, scale == 1 && seen <= math.MaxUint32
}
