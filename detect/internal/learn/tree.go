package learn

import "encoding/binary"

// Depth is the number of questions in a tree. A leaf's number is then a byte.
const Depth = 8

// Split is one question of a tree: is the level of a signal above this one?
type Split struct {
	Signal int   `json:"signal"`
	Level  uint8 `json:"level"`
	// Effects are the mean change of the prediction for the answers no and yes.
	Effects [2]float32 `json:"effects"`
}

// Tree is an oblivious decision tree.
type Tree struct {
	Splits [Depth]Split `json:"splits"`
	// Values holds the prediction at each branch point and leaf. The root is 1, and the
	// answers no and yes lead from i to 2i and 2i+1. The root's value is 0.
	Values [2 << Depth]float32 `json:"values"`
}

// levelTable holds the levels of some rows, signal by signal. Its stride is a multiple
// of eight.
type levelTable struct {
	levels []uint8
	stride int
}

func newLevelTable(signals, rows int) levelTable {
	stride := (rows + 7) &^ 7
	return levelTable{make([]uint8, signals*stride), stride}
}

func (t levelTable) column(signal int) []uint8 { return t.levels[signal*t.stride:][:t.stride] }

// addTo adds the tree's prediction for each row of a table to sums, whose length is a
// multiple of eight.
func (t *Tree) addTo(sums []float32, table levelTable) {
	const lowBits, highBits = 0x0101010101010101, 0x8080808080808080
	// Adding 127−Level to a level sets its high bit if level > Level. The answers of
	// eight rows are found in one word, and moved to their place in the leaves' numbers.
	var starts [Depth]int
	var addends [Depth]uint64
	for d, split := range t.Splits {
		starts[d] = split.Signal * table.stride
		addends[d] = uint64(Levels-1-split.Level) * lowBits
	}
	leaves := (*[1 << Depth]float32)(t.Values[1<<Depth:])
	for row := 0; row+8 <= len(sums); row += 8 {
		answers := func(d int) uint64 {
			at := starts[d] + row
			return (binary.LittleEndian.Uint64(table.levels[at:at+8]) + addends[d]) & highBits >> d
		}
		numbers := answers(0) | answers(1) | answers(2) | answers(3) | answers(4) | answers(5) | answers(6) | answers(7)
		eight := (*[8]float32)(sums[row:])
		eight[0] += leaves[uint8(numbers)]
		eight[1] += leaves[uint8(numbers>>8)]
		eight[2] += leaves[uint8(numbers>>16)]
		eight[3] += leaves[uint8(numbers>>24)]
		eight[4] += leaves[uint8(numbers>>32)]
		eight[5] += leaves[uint8(numbers>>40)]
		eight[6] += leaves[uint8(numbers>>48)]
		eight[7] += leaves[uint8(numbers>>56)]
	}
}

// attribute adds to each signal's term what the answers about it change the prediction
// by, on one row's way from the root to its leaf.
func (t *Tree) attribute(terms []float64, table levelTable, row int) {
	at := 1
	for _, split := range t.Splits {
		next := 2 * at
		if table.column(split.Signal)[row] > split.Level {
			next++
		}
		terms[split.Signal] += float64(t.Values[next]) - float64(t.Values[at])
		at = next
	}
}

// scale multiplies all that the tree predicts.
func (t *Tree) scale(factor float32) {
	for i := range t.Values {
		t.Values[i] *= factor
	}
	for d := range t.Splits {
		t.Splits[d].Effects[0] *= factor
		t.Splits[d].Effects[1] *= factor
	}
}
