// Package minhash sketches sets in a fixed number of bytes, to estimate how large a union is and how alike
// two sets are.
//
// An item's hash chooses one register of a sketch, and a place in it from 0 to 1. A register keeps
// the least place of its items. This is the one permutation hashing of Li, Owen and Zhang.
package minhash

import (
	"math"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

const (
	// Registers is the number of registers in a sketch. The relative error of a large size is about one
	// over its square root.
	Registers = 32
	// Bytes is the size of a sketch.
	Bytes = Registers * registerBits / 8

	registerBits = 16
	perWord      = 64 / registerBits
	// A place is stored as a code of 15 bits: how far its float32 lies below that of 1, without the
	// droppedBits at its end. So a lesser place has a higher code, and the code 0 is an empty register.
	maxCode     = 1<<15 - 1
	droppedBits = 13
	codeOfOne   = 127 << 23 >> droppedBits
	// spareBits has the highest bit of each register in a word, which no code uses, and lowBits the lowest.
	spareBits = 0x8000_8000_8000_8000
	lowBits   = 0x0001_0001_0001_0001
)

// Item is a member of sets.
type Item struct{ register, code uint16 }

// NewItem takes a hash whose bits all look random.
func NewItem(hash uint64) Item {
	place := float32(hash>>32) / (1 << 32)
	code := codeOfOne - math.Float32bits(place)>>droppedBits
	return Item{uint16(hash % Registers), uint16(min(max(code, 1), maxCode))}
}

// Sketch stands for a set. Its zero value is the empty one.
type Sketch [Registers / perWord]uint64

func (s *Sketch) code(register uint16) uint16 {
	return uint16(s[register/perWord] >> (register % perWord * registerBits))
}

// Add adds an item to the set.
func (s *Sketch) Add(item Item) {
	word := &s[item.register/perWord]
	*word = higherCodes(*word, uint64(item.code)<<(item.register%perWord*registerBits))
}

// Of returns the sketch of the items at some indexes. It is faster than adding them one by one.
func Of(items []Item, indexes []uint32) (s Sketch) {
	var codes [Registers]uint16
	for part := range mem.Parts(items, indexes) {
		for _, i := range part {
			code := &codes[items[i].register%Registers]
			*code = uint16(max(uint32(*code), uint32(items[i].code)))
		}
	}
	for w := range s {
		c := codes[w*perWord:][:perWord]
		s[w] = uint64(c[0]) | uint64(c[1])<<registerBits | uint64(c[2])<<(2*registerBits) | uint64(c[3])<<(3*registerBits)
	}
	return s
}

// merge adds all items of another set.
func (s *Sketch) merge(other *Sketch) {
	for i := range s {
		s[i] = higherCodes(s[i], other[i])
	}
}

// higherCodes returns the higher code of each register in two words.
func higherCodes(a, b uint64) uint64 {
	difference := (a | spareBits) - b
	aIsHigher := difference & spareBits
	return b + difference&(aIsHigher-aIsHigher>>(registerBits-1))
}

// markFilled returns the spare bits of the registers of a word that are not empty.
func markFilled(word uint64) uint64 { return ((word | spareBits) - lowBits) & spareBits }

// countFilled returns how many registers of a word are not empty.
func countFilled(word uint64) int { return bits.OnesCount64(markFilled(word)) }

// Size estimates the number of items. The items of a register are about a Poisson process, and
// this is its likeliest rate, given how far each register is known to be free of them.
func (s *Sketch) Size() float64 {
	filled := 0
	for _, word := range s {
		filled += countFilled(word)
	}
	return Growth([]Sketch{*s}, filled)
}

// Growth estimates how many items a set has gained, given one or more sketches of it by independent
// hashes, and how many of their registers that raised. It is Size for the new items alone. The
// errors of successive gains are independent, so their sum is more precise than the Size at the end.
func Growth(sketches []Sketch, raised int) float64 {
	return float64(Registers*raised) / float64(sumPlaces(sketches))
}

// Union sets dst to the sketches of one node's set united with those of some others, and returns how
// many of its registers they raised. Each node has len(dst) sketches in a row of all, which dst must
// not overlap. The others are not checked to lie within all.
//
// What follows the others within their slice's capacity is taken as a hint of the next call's.
func Union(dst, all []Sketch, node uint32, others []uint32) (raised int) {
	return unite(dst, all[int(node)*len(dst):][:len(dst)], all, others)
}

// Similarity estimates the share of two sets' union that is in both. One must have an item.
func (s *Sketch) Similarity(other *Sketch) float64 {
	equal, filled := overlap(s, other)
	return float64(equal) / float64(filled)
}

// Keeps reports whether an item is the one kept by its register.
func (s *Sketch) Keeps(item Item) bool { return s.code(item.register) == item.code }

// Front sums up the first few registers of a sketch that are not empty. The items that those keep lead
// the sketch, and sets that are much alike are mostly led by the same items.
//
// An item leads if the Front admits it and the sketch keeps it. The first test rules out most items
// of a large set, and reads a sixteenth of the memory.
type Front struct{ lastRegister, leastCode uint16 }

// Front returns the front of the first few registers that are not empty.
func (s *Sketch) Front(few int) Front {
	f := Front{leastCode: math.MaxUint16}
	for w, word := range s {
		for filled := markFilled(word); filled != 0; filled &= filled - 1 {
			f.lastRegister = uint16(w*perWord + bits.TrailingZeros64(filled)/registerBits)
			f.leastCode = min(f.leastCode, s.code(f.lastRegister))
			few--
			if few == 0 {
				return f
			}
		}
	}
	return f
}

// Admits returns 1 if an item may lead the sketch, and otherwise 0. That spares a loop a branch.
func (f Front) Admits(item Item) uint64 {
	// A difference that is negative has its highest bit set.
	return ^((uint64(f.lastRegister) - uint64(item.register)) | (uint64(item.code) - uint64(f.leastCode))) >> 63
}

// Compare orders sketches so that those which are alike tend to be neighbours. It starts after the
// register of an item, so that each item gives another order.
func (s *Sketch) Compare(other *Sketch, item Item) int {
	for i := range uint(len(s)) {
		word := (uint(item.register/perWord) + 1 + i) % uint(len(s))
		if s[word] < other[word] {
			return -1
		}
		if s[word] > other[word] {
			return 1
		}
	}
	return 0
}
