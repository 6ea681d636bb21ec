package sdp

import (
	"math"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// program is a Problem arranged for the solver.
//
// Its pattern is the diagonal and every place above it where some matrix has a
// nonzero; the places are numbered and called slots. S and its steps never leave
// the pattern, and so are vectors of slots. Of any other matrix G the constraints
// see only its sample: the vector of Gₚₚ and Gₚq + Gqₚ, with which F•G is a
// plain inner product.
type program struct {
	blocks   []*block
	variable []int     // the Problem's number for each variable; those with most nonzeros come first
	cost     []float64 // by variable
	norm     []float64 // by variable: the Frobenius norm of its matrix
	constant []float64 // by slot: F₀
	rows     int       // of all blocks together
}

// block is a set of rows of one of the Problem's blocks that no nonzero joins to the rest.
type block struct {
	diagonal bool
	origin   []place // by row
	first    int     // the slot of cells[0]
	cells    []cell  // the pattern: the diagonal in order, then the rest
	entries  int     // the number of nonzeros of F₀ to Fₘ
	terms    []term  // the nonzeros of F₁ to Fₘ, by variable
	parts    []part  // by variable, for those that have terms here
}

// place is a row of one of the Problem's blocks.
type place struct{ block, row int }

type cell struct{ row, col int32 }

type term struct {
	cell
	variable int32
	slot     int32 // counted from the block's first
	value    float64
}

// part is what the matrix of one variable has in a block.
type part struct {
	variable int32
	lo, hi   int     // its range of the block's terms
	rows     []int32 // its nonzero rows, ascending
	norm     float64 // its Frobenius norm
}

func (b *block) size() int { return len(b.origin) }

// of returns the block's range of a vector of slots.
func (b *block) of(slots []float64) []float64 { return slots[b.first:][:len(b.cells)] }

func (b *block) termsOf(p part) []term { return b.terms[p.lo:p.hi] }

// newProgram arranges a valid problem, given its entries by position.
func newProgram(p Problem, order []int32) *program {
	g := &program{}
	rank := g.orderVariables(p)
	homes := g.splitBlocks(p)
	order = slices.DeleteFunc(order, func(i int32) bool { return p.Entries[i].Value == 0 })

	slots := make([]int32, len(p.Entries))
	for _, i := range order {
		b, at := homes.locate(p.Entries[i])
		slots[i] = b.slotFor(at)
		b.entries++
	}
	for _, b := range g.blocks {
		b.terms = make([]term, 0, b.entries)
		b.first = len(g.constant)
		g.constant = append(g.constant, make([]float64, len(b.cells))...)
	}

	order = sortByKey(order, func(i int32) int { return rank[p.Entries[i].Matrix] })
	for _, i := range order {
		e := p.Entries[i]
		b, at := homes.locate(e)
		if e.Matrix == 0 {
			b.of(g.constant)[slots[i]] = e.Value
		} else {
			b.terms = append(b.terms, term{at, int32(rank[e.Matrix]), slots[i], e.Value})
		}
	}
	for _, b := range g.blocks {
		b.findParts()
		for _, part := range b.parts {
			g.norm[part.variable] = math.Hypot(g.norm[part.variable], part.norm)
		}
	}
	return g
}

// orderVariables puts the densest matrices first, where the Schur complement
// meets them least often. It returns the new variable of each of F₁ to Fₘ.
func (g *program) orderVariables(p Problem) (rank []int) {
	m := len(p.Cost)
	nonzeros := make([]int, m+1)
	for _, e := range p.Entries {
		nonzeros[e.Matrix]++
	}
	g.variable = make([]int, m)
	for i := range g.variable {
		g.variable[i] = i
	}
	slices.SortStableFunc(g.variable, func(i, j int) int { return nonzeros[j+1] - nonzeros[i+1] })
	g.cost = make([]float64, m)
	g.norm = make([]float64, m)
	rank = make([]int, m+1)
	for k, i := range g.variable {
		rank[i+1] = k
		g.cost[k] = p.Cost[i]
	}
	return rank
}

// slotFor returns the slot of a cell, and adds one if need be. Cells must come in order.
func (b *block) slotFor(at cell) int32 {
	if at.row == at.col {
		return at.row
	}
	if b.cells[len(b.cells)-1] != at {
		b.cells = append(b.cells, at)
	}
	return int32(len(b.cells) - 1)
}

// findParts divides the terms by variable.
func (b *block) findParts() {
	seenBy := make([]int, b.size()) // by row: the number of parts when it was last listed
	var rows []int32
	for lo, hi := 0, 0; lo < len(b.terms); lo = hi {
		variable := b.terms[lo].variable
		rows = rows[len(rows):]
		for ; hi < len(b.terms) && b.terms[hi].variable == variable; hi++ {
			for _, row := range [...]int32{b.terms[hi].row, b.terms[hi].col} {
				if seenBy[row] <= len(b.parts) {
					seenBy[row] = len(b.parts) + 1
					rows = append(rows, row)
				}
			}
		}
		slices.Sort(rows)
		b.parts = append(b.parts, part{variable, lo, hi, rows, normOfTerms(b.terms[lo:hi])})
	}
}

// normOfTerms returns the Frobenius norm. It scales the values, whose squares may underflow.
func normOfTerms(terms []term) float64 {
	largest := 0.0
	for _, t := range terms {
		largest = max(largest, math.Abs(t.value))
	}
	sum := 0.0
	for _, t := range terms {
		v := t.value / largest
		sum += v * v
		if t.row != t.col {
			sum += v * v
		}
	}
	return largest * math.Sqrt(sum)
}

// combine sets the slots to x₁F₁ + … + xₘFₘ.
func (g *program) combine(slots, x []float64) {
	clear(slots)
	for _, b := range g.blocks {
		dst := b.of(slots)
		for i := range b.terms {
			t := &b.terms[i]
			dst[t.slot] += t.value * x[t.variable]
		}
	}
}

// innerProducts sets dst[i] to Fᵢ•G, given the sample of G.
func (g *program) innerProducts(dst, sample []float64) {
	clear(dst)
	for _, b := range g.blocks {
		src := b.of(sample)
		for _, p := range b.parts {
			dst[p.variable] += dotSample(b.termsOf(p), src)
		}
	}
}

// frobenius returns the norm of the matrix with the given slots.
func (g *program) frobenius(slots []float64) float64 {
	sum := 0.0
	for _, b := range g.blocks {
		diagonal := b.of(slots)[:b.size()]
		rest := b.of(slots)[b.size():]
		sum += vec.Dot(diagonal, diagonal) + 2*vec.Dot(rest, rest)
	}
	return math.Sqrt(sum)
}

// termSize returns the sum of the norms of the terms xᵢFᵢ.
func (g *program) termSize(x []float64) (sum float64) {
	for i, v := range x {
		sum += math.Abs(v) * g.norm[i]
	}
	return sum
}
