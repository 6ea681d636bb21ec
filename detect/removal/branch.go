package removal

import (
	"context"
	"math"
)

// maxBranched is the size of the largest quadratic that branch and bound takes
// on, and so limits its depth.
const maxBranched = 500

// branchAndBound is a depth-first branch and bound. It minimises a quadratic that includes a
// price for each removal, less that price, over the decisions within a budget.
type branchAndBound struct {
	*quadratic
	ctx    context.Context
	price  float64
	visits int // the reads of couplings that are still allowed

	states       []state
	trail        []int // the fixed nodes, in order
	removalsLeft int   // removals that the budget still allows

	best      []bool
	bestValue float64 // Lagrangian: with the price of the unused budget added
	trial     []bool
	costs     []float64 // by open node: its linear term, with the shares of its couplings
	shares    []float64 // beside links; see bound
}

// minimize improves keep, which is within the budget, and reports whether it is
// then the minimum, up to roundingError.
func (t *branchAndBound) minimize(ctx context.Context, q *quadratic, keep []bool, price float64, budget, visits int) (complete bool) {
	n := q.nodes()
	*t = branchAndBound{
		quadratic: q, ctx: ctx, price: price, visits: visits, removalsLeft: budget, best: keep, trail: t.trail[:0],
		states: resize(t.states, n), trial: resize(t.trial, n), costs: resize(t.costs, n), shares: resize(t.shares, len(q.links)),
	}
	t.bestValue = q.value(keep) + price*float64(budget-(n-count(keep)))
	t.explore()
	return t.visits >= 0
}

// tolerance bounds the rounding in a bound, which adds up four terms for each
// unit of work. Branches that promise to gain no more than that are cut.
func (t *branchAndBound) tolerance() float64 { return (rounding + 0x1p-51*float64(t.work())) * t.size }

// roundingError is how much a complete search may have missed the minimum by.
func (t *branchAndBound) roundingError() float64 { return 3 * t.tolerance() }

// explore searches all decisions that agree with the fixed nodes.
func (t *branchAndBound) explore() {
	defer t.undo(len(t.trail))
	var slack float64
	for again := true; again; {
		if t.ctx.Err() != nil {
			t.visits = -1
		}
		if t.visits < 0 || t.removalsLeft < 0 {
			return
		}
		if t.removalsLeft == 0 || len(t.trail) == t.nodes() {
			t.keepRest()
			return
		}
		slack = t.bestValue - t.tolerance() - t.bound()
		if slack <= 0 {
			return
		}
		again = t.fixForced(slack)
	}
	i := t.mostCoupled()
	choices := [2]state{removed, kept}
	if t.costs[i] < 0 {
		choices = [2]state{kept, removed}
	}
	for _, choice := range choices {
		mark := len(t.trail)
		t.fix(i, choice)
		t.explore()
		t.undo(mark)
	}
}

func (t *branchAndBound) fix(i int, s state) {
	t.states[i] = s
	t.trail = append(t.trail, i)
	if s == removed {
		t.removalsLeft--
	}
}

// undo reopens the nodes that were fixed since the trail had the given length.
func (t *branchAndBound) undo(length int) {
	for _, i := range t.trail[length:] {
		if t.states[i] == removed {
			t.removalsLeft++
		}
		t.states[i] = open
	}
	t.trail = t.trail[:length]
}

// keepRest tries the decision that keeps every open node.
func (t *branchAndBound) keepRest() {
	t.visits -= t.work()
	for i, s := range t.states {
		t.trial[i] = s != removed
	}
	if value := t.value(t.trial) + t.price*float64(t.removalsLeft); value < t.bestValue {
		t.bestValue = value
		copy(t.best, t.trial)
	}
}

// bound returns a lower bound on the quadratic, given the fixed nodes. It
// replaces each coupling J between open nodes by a linear function that is
// nowhere larger, for a share s between 0 and |J|:
//
//	J·kᵢkⱼ ≥ s·(kᵢ + kⱼ − 1) if J > 0        J·kᵢkⱼ ≥ −s·kᵢ + (J + s)·kⱼ if J < 0
//
// The best shares give the roof dual. The shares are improved one at a time, from
// where the last call left them. The bound is the minimum of the linear function.
func (t *branchAndBound) bound() float64 {
	t.visits -= 3 * t.work()
	value := 0.0
	copy(t.costs, t.linear)
	for i, own := range t.states {
		if own == kept {
			value += t.linear[i]
			for _, l := range t.row(i) {
				t.costs[l.node] += l.value
				if t.states[l.node] == kept {
					value += l.value / 2
				}
			}
		}
	}
	t.eachOpenCoupling(func(i, j int, coupling float64, share *float64) {
		if coupling > 0 {
			t.costs[i] += *share
			t.costs[j] += *share
			value -= *share
		} else {
			t.costs[i] -= *share
			t.costs[j] = t.costs[j] + coupling + *share
		}
	})
	for range 2 {
		t.eachOpenCoupling(func(i, j int, coupling float64, share *float64) {
			// The best step makes the two costs opposite if J > 0, and equal if J < 0.
			// It is clamped so that the share stays between 0 and |J|.
			if coupling > 0 {
				step := min(max(-(t.costs[i]+t.costs[j])/2, -*share), coupling-*share)
				t.costs[i] += step
				t.costs[j] += step
				value -= step
				*share += step
			} else {
				step := min(max((t.costs[i]-t.costs[j])/2, -*share), -coupling-*share)
				t.costs[i] -= step
				t.costs[j] += step
				*share += step
			}
		})
	}
	for i, s := range t.states {
		if s == open {
			value += min(t.costs[i], 0)
		}
	}
	return value
}

func (t *branchAndBound) eachOpenCoupling(do func(i, j int, coupling float64, share *float64)) {
	for i, s := range t.states {
		if s != open {
			continue
		}
		for k, l := range t.row(i) {
			if j := int(l.node); j > i && t.states[j] == open {
				do(i, j, l.value, &t.shares[t.offsets[i]+k])
			}
		}
	}
}

// fixForced fixes the nodes whose other choice would use up the slack of the
// last bound, or is no better whatever their neighbours do. It reports whether there were any.
func (t *branchAndBound) fixForced(slack float64) bool {
	t.visits -= t.work()
	before := len(t.trail)
	for i, s := range t.states {
		if s != open {
			continue
		}
		least, most := t.linear[i], t.linear[i]
		for _, l := range t.row(i) {
			if other := t.states[l.node]; other == kept {
				least += l.value
				most += l.value
			} else if other == open {
				least += min(l.value, 0)
				most += max(l.value, 0)
			}
		}
		// A removal is safe only if the budget cannot run out.
		unlimited := t.removalsLeft >= t.nodes()-len(t.trail)
		if t.costs[i] <= -slack || most+t.price <= 0 {
			t.fix(i, kept)
		} else if t.costs[i] >= slack || unlimited && least+t.price >= 0 {
			t.fix(i, removed)
		}
	}
	return len(t.trail) > before
}

// mostCoupled returns the open node that is most strongly coupled to the others.
func (t *branchAndBound) mostCoupled() (node int) {
	most := -1.0
	for i, s := range t.states {
		if s != open {
			continue
		}
		strength := 0.0
		for _, l := range t.row(i) {
			if t.states[l.node] == open {
				strength += math.Abs(l.value)
			}
		}
		if strength > most {
			node, most = i, strength
		}
	}
	return node
}
