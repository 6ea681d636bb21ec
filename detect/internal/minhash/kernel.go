package minhash

import (
	"math"
	"math/bits"
)

// lanes is the number of partial sums in sumPlacesGo. It adds as the vector kernel does, so that both
// round alike.
const lanes = 8

// uniteGo is Union, given the node's own sketches.
func uniteGo(dst, own, all []Sketch, others []uint32) (raised int) {
	// A short loop that only copies keeps many reads from memory under way at once.
	var batch [16]Sketch
	for i := range dst {
		union := own[i]
		for rest := others; len(rest) > 0; {
			count := min(len(rest), len(batch))
			for j, v := range rest[:count] {
				batch[j] = all[int(v)*len(dst)+i]
			}
			for j := range count {
				union.merge(&batch[j])
			}
			rest = rest[count:]
		}
		for w, word := range union {
			raised += countFilled(word ^ own[i][w])
		}
		dst[i] = union
	}
	return raised
}

// sumPlacesGo adds up the places of all registers. That of an empty one is 1.
func sumPlacesGo(sketches []Sketch) float32 {
	var sums [lanes]float32
	for i := range sketches {
		for w, word := range sketches[i] {
			for r := range perWord {
				sums[(w*perWord+r)%lanes] += math.Float32frombits((codeOfOne - uint32(uint16(word))) << droppedBits)
				word >>= registerBits
			}
		}
	}
	return ((sums[0] + sums[4]) + (sums[2] + sums[6])) + ((sums[1] + sums[5]) + (sums[3] + sums[7]))
}

// overlapGo counts the registers that are filled in either sketch, and those of them that are equal in both.
func overlapGo(a, b *Sketch) (equal, filled int) {
	// The marks of each word move down by a bit, so that one word holds those of all.
	var either, unequal uint64
	for i := range a {
		either = either>>1 | markFilled(a[i]|b[i])
		unequal = unequal>>1 | markFilled(a[i]^b[i])
	}
	return bits.OnesCount64(either &^ unequal), bits.OnesCount64(either)
}
