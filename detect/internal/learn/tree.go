package learn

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

// rowGroup is the number of rows that a tree takes in one step.
const rowGroup = 32

// wholeGroups rounds a number of rows up to a multiple of rowGroup.
func wholeGroups(rows int) int { return (rows + rowGroup - 1) / rowGroup * rowGroup }

// levelTable holds the levels of some rows, signal by signal. Its stride is a multiple
// of rowGroup.
type levelTable struct {
	levels []uint8
	stride int
}

func newLevelTable(signals, rows int) levelTable {
	stride := wholeGroups(rows)
	return levelTable{make([]uint8, signals*stride), stride}
}

func (t levelTable) column(signal int) []uint8 { return t.levels[signal*t.stride:][:t.stride] }

// ask sets the answers of each row, from the first given on, to a byte with the first
// question's in its highest bit. For the questions of a tree that is the number of the row's
// leaf. The first row and the count are multiples of rowGroup.
func (t levelTable) ask(answers []uint8, questions *[Depth]Split, first int) {
	var starts [Depth]int
	var thresholds [Depth]uint8
	for d := range questions {
		starts[d], thresholds[d] = questions[d].Signal*t.stride+first, questions[d].Level
		_ = t.levels[starts[d]:][:len(answers)] // the assembly checks no bounds
	}
	findLeaves(answers, t.levels, &starts, &thresholds)
}

func (t *Tree) leaves() *[1 << Depth]float32 { return (*[1 << Depth]float32)(t.Values[1<<Depth:]) }

// addTrees adds the trees' predictions for each row of a table to sums, whose length is a
// multiple of rowGroup.
func addTrees(sums []float32, trees []Tree, table levelTable) {
	var numbers [4][Batch]uint8
	for first := 0; first < len(sums); first += Batch {
		part, rest := sums[first:min(first+Batch, len(sums))], trees
		// Four trees at a time spare three loads and stores of each sum.
		for ; len(rest) >= 4; rest = rest[4:] {
			for k := range numbers {
				table.ask(numbers[k][:len(part)], &rest[k].Splits, first)
			}
			a, b, c, d := rest[0].leaves(), rest[1].leaves(), rest[2].leaves(), rest[3].leaves()
			for i := range min(len(part), Batch) {
				part[i] = part[i] + a[numbers[0][i]] + b[numbers[1][i]] + c[numbers[2][i]] + d[numbers[3][i]]
			}
		}
		for k := range rest {
			table.ask(numbers[0][:len(part)], &rest[k].Splits, first)
			for i, number := range numbers[0][:len(part)] {
				part[i] += rest[k].leaves()[number]
			}
		}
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
