package removal

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
)

// quadratic is the loss of some open nodes in explicit form, up to a constant:
// Σ linear[i]·kᵢ + Σ value·kᵢkⱼ, with each coupling in the rows of both its nodes.
type quadratic struct {
	linear  []float64
	offsets []int
	links   []link
	size    float64 // adds up the absolute values of all terms
}

type link struct {
	node  uint32
	value float64
}

const linkBytes = 16

// load writes out the loss of the given nodes, which have no open neighbour but
// each other. Node u gets the number index[u]. If ctx is cancelled, rows stay empty.
func (q *quadratic) load(ctx context.Context, m *model, states []state, price float64, nodes, index []uint32) {
	q.linear = q.linear[:0]
	q.offsets = append(q.offsets[:0], 0)
	q.links = q.links[:0]
	q.size = 0
	var l local
	for _, u := range nodes {
		l.couplings = l.couplings[:0]
		if ctx.Err() == nil {
			l.load(m, states, price, u)
		}
		for _, c := range l.couplings {
			q.links = append(q.links, link{index[c.node], c.value()})
		}
		q.linear = append(q.linear, l.linear)
		q.offsets = append(q.offsets, len(q.links))
		q.size += l.size
	}
}

func (q *quadratic) nodes() int { return len(q.linear) }

// work is the cost of one pass over the quadratic.
func (q *quadratic) work() int { return len(q.linear) + len(q.links) }

func (q *quadratic) row(i int) []link { return q.links[q.offsets[i]:q.offsets[i+1]] }

// value returns the quadratic at a decision.
func (q *quadratic) value(keep []bool) float64 {
	var sum vec.Total
	for i, linear := range q.linear {
		if !keep[i] {
			continue
		}
		sum.Add(linear)
		for _, l := range q.row(i) {
			if keep[l.node] {
				sum.Add(l.value / 2)
			}
		}
	}
	return sum.Value()
}

// valueAtHalf returns the roof dual's relaxation where every k is a half, so that
// a product is 0 under a positive coupling and a half under a negative one.
func (q *quadratic) valueAtHalf() float64 {
	var sum vec.Total
	for _, linear := range q.linear {
		sum.Add(linear / 2)
	}
	for _, l := range q.links {
		sum.Add(min(l.value, 0) / 4)
	}
	return sum.Value()
}

// cost returns what keeping node i adds to the quadratic, given the other decisions.
func (q *quadratic) cost(i int, keep []bool) float64 {
	cost := q.linear[i]
	for _, l := range q.row(i) {
		if keep[l.node] {
			cost += l.value
		}
	}
	return cost
}

// resize returns a slice of n zeros, in the storage of s if that suffices.
func resize[T bool | float64 | state](s []T, n int) []T { return append(s[:0], make([]T, n)...) }
