//go:build !noasm

package csr

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// lastBytes lists, for each pattern of the top bits of eight bytes, the places of the
// bytes whose bit is 0, which are those that end a varint.
var lastBytes = func() (places [256][8]byte) {
	for pattern := range places {
		n := 0
		for place := range byte(8) {
			if pattern>>place&1 == 0 {
				places[pattern][n] = place
				n++
			}
		}
	}
	return places
}()

// decodeLeadingVarints decodes some whole varints at the start of src into dst, which is
// at least as long. It returns their number and their length, and finds no fault.
func decodeLeadingVarints(dst []uint32, src []byte) (n, length int) {
	if !vec.AVX2 {
		return 0, 0
	}
	n, length = varintsAVX2(dst, src, &lastBytes)
	for length > 0 && src[length-1] >= 0x80 {
		length--
	}
	return n, length
}

// varintsAVX2 takes eight bytes a turn, and decodes the varints that end in them. It
// stops before the turn that would find one to be longer than four bytes.
//
//go:noescape
func varintsAVX2(dst []uint32, src []byte, places *[256][8]byte) (n, length int)

// encodeLeadingVarints encodes some numbers at the start of src into dst, which has at least
// four bytes for each. It returns their number and their length.
func encodeLeadingVarints(dst []byte, src []uint32) (n, length int) {
	if !vec.AVX2 {
		return 0, 0
	}
	return toVarintsAVX2(dst, src, &lastBytes)
}

// toVarintsAVX2 takes four numbers a turn. It stops before the turn that has one of more
// than four bytes.
//
//go:noescape
func toVarintsAVX2(dst []byte, src []uint32, places *[256][8]byte) (n, length int)
