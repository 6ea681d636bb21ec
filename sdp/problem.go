package sdp

import (
	"errors"
	"fmt"
	"math"
	"slices"
)

const (
	// maxCount limits the variables, the blocks, the rows of all blocks, and the entries.
	maxCount = 1<<30 - 1
	// maxValue limits the size of the data, so that their squares stay finite.
	maxValue = 1e100
)

// Problem is a semidefinite program. See the package comment for its form.
type Problem struct {
	// Blocks is the structure that all matrices share.
	Blocks []Block
	// Cost is the vector c. Its length is the number of variables, m.
	Cost []float64
	// Entries are the elements of F₀ to Fₘ, in any order. Each of F₁ to Fₘ needs
	// one that is not zero.
	Entries []Entry
}

// Block is one block on the diagonal. A Diagonal block is itself diagonal, and so
// stands for Size linear inequalities.
type Block struct {
	Size     int
	Diagonal bool
}

// Entry is one element of a matrix together with its mirror image, which must
// not be listed as well. Matrix i is Fᵢ; Block, Row and Col count from 0.
type Entry struct {
	Matrix, Block, Row, Col int
	Value                   float64
}

// upper returns the entry or its mirror image, whichever is not below the diagonal.
func (e Entry) upper() Entry {
	e.Row, e.Col = min(e.Row, e.Col), max(e.Row, e.Col)
	return e
}

// entryError is a fault of Entries[index].
type entryError struct {
	index int
	fault string
}

func (e entryError) Error() string { return fmt.Sprintf("entry %d %s", e.index, e.fault) }

// emptyError is the number of a matrix that lacks nonzeros.
type emptyError int

func (e emptyError) Error() string { return fmt.Sprintf("matrix %d has no nonzero entry", int(e)) }

func inRange(v float64) bool { return math.Abs(v) <= maxValue }

func (p Problem) validate() error {
	_, err := p.validOrder()
	return err
}

// validOrder checks the problem, and returns the indices of its entries by position.
func (p Problem) validOrder() ([]int32, error) {
	if err := p.checkShape(); err != nil {
		return nil, err
	}
	used := make([]bool, len(p.Cost)+1)
	for i, e := range p.Entries {
		if fault := p.fault(e); fault != "" {
			return nil, entryError{i, fault}
		}
		used[e.Matrix] = used[e.Matrix] || e.Value != 0
	}
	order := p.byPosition()
	for k := 1; k < len(order); k++ {
		a, b := &p.Entries[order[k-1]], &p.Entries[order[k]]
		samePlace := a.Row == b.Row && a.Col == b.Col || a.Row == b.Col && a.Col == b.Row
		if samePlace && a.Matrix == b.Matrix && a.Block == b.Block {
			return nil, entryError{int(order[k]), "repeats an earlier one; list each element once, in one triangle only"}
		}
	}
	if i := slices.Index(used[1:], false); i >= 0 {
		return nil, emptyError(i + 1)
	}
	return order, nil
}

// checkShape checks all but the entries themselves.
func (p Problem) checkShape() error {
	if len(p.Cost) == 0 || len(p.Blocks) == 0 {
		return errors.New("a problem needs at least one variable and one block")
	}
	if len(p.Cost) > maxCount || len(p.Entries) > maxCount {
		return fmt.Errorf("a problem may have at most %d variables and as many entries", maxCount)
	}
	rows := 0
	for _, b := range p.Blocks {
		if b.Size < 1 || b.Size > maxCount-rows {
			return fmt.Errorf("a block has size %d; sizes must be positive and add up to at most %d", b.Size, maxCount)
		}
		rows += b.Size
	}
	if i := slices.IndexFunc(p.Cost, func(c float64) bool { return !inRange(c) }); i >= 0 {
		return fmt.Errorf("a cost is %v; numbers must lie within ±%g", p.Cost[i], maxValue)
	}
	return nil
}

// fault says what is wrong with an entry, if anything.
func (p Problem) fault(e Entry) string {
	e = e.upper()
	switch {
	case e.Matrix < 0 || e.Matrix > len(p.Cost):
		return fmt.Sprintf("names matrix %d, but they run from 0 to %d", e.Matrix, len(p.Cost))
	case e.Block < 0 || e.Block >= len(p.Blocks):
		return fmt.Sprintf("names none of the %d blocks", len(p.Blocks))
	case e.Row < 0 || e.Col >= p.Blocks[e.Block].Size:
		return fmt.Sprintf("lies outside its block of size %d", p.Blocks[e.Block].Size)
	case p.Blocks[e.Block].Diagonal && e.Row != e.Col:
		return "lies off the diagonal of a diagonal block"
	case !inRange(e.Value):
		return fmt.Sprintf("is %v; numbers must lie within ±%g", e.Value, maxValue)
	}
	return ""
}
