package removal

import (
	"context"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/option"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

func (m *model) exact(ctx context.Context) (Result, error) {
	if m.budget == 0 {
		r, err := m.evaluate(ctx, make([]bool, m.nodes))
		r.LowerBound = m.safeBound(r.Loss, 0)
		return r, err
	}
	// A budget may take many more minimisations, so each begins with little effort.
	effort := thorough
	if m.budget < m.nodes {
		effort = quick
	}
	free, err := m.minimize(ctx, 0, effort)
	if err != nil || free.Count <= m.budget && (effort == thorough || free.proved()) {
		return free, err
	}
	return m.withinBudget(ctx, free)
}

// safeBound returns a computed loss less a gap, and less the rounding error of both.
func (m *model) safeBound(loss, gap float64) float64 {
	return max(0, loss-gap-rounding*(loss+gap)-m.roundingError)
}

// minimize minimises the loss plus price times the number of removals, whatever
// the budget. That sum is what the Result's LowerBound refers to.
//
// Each stage fixes some nodes, and returns a gap: how much at most that raises
// the least loss that can still be reached.
func (m *model) minimize(ctx context.Context, price float64, e effort) (Result, error) {
	states := m.firstStates()
	if err := m.fixDominated(ctx, states, price, 0); err != nil {
		return Result{}, err
	}
	first, err := m.fixByRoofDual(ctx, states, price, 0)
	if err != nil {
		return Result{}, err
	}
	// A minimum cut fixes no node whose two choices tie, so a second breaks ties.
	var second float64
	if m.countIn(states, open) > fewNodes {
		second, err = m.fixByRoofDual(ctx, states, price, tieBreak)
		if err != nil {
			return Result{}, err
		}
	}
	third, err := m.fixComponents(ctx, states, price, e)
	if err != nil {
		return Result{}, err
	}
	r, err := m.evaluate(ctx, m.decision(states))
	r.LowerBound = m.safeBound(r.priced(price), first+second+third)
	return r, err
}

// priced returns the loss when each removal has an extra price.
func (r Result) priced(price float64) float64 { return r.Loss + price*float64(r.Count) }

func (m *model) decision(states []state) []bool {
	set := mem.Make[bool](m.nodes)
	par.Blocks(m.threads, m.nodes, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			set[u] = states[u] == removed
		}
	})
	return set
}

// fixDominated fixes each node for which one choice is better than the other
// by more than margin, whatever its open neighbours do. That may decide their
// neighbours in turn; it stops when a round fixes at most a tenth of the open nodes.
func (m *model) fixDominated(ctx context.Context, states []state, price, margin float64) error {
	next := par.Copy(m.threads, mem.Make[state](m.nodes), states)
	meter := option.StartMeter(m.progress, "settling clear cases", int64(m.nodes))
	for before := m.countIn(states, open); before > 0; {
		err := m.eachOpen(ctx, states, price, func(_ int, u uint32, l *local) {
			least, most := l.linear, l.linear // the range of the cost of keeping u
			for _, c := range l.couplings {
				least += min(c.value(), 0)
				most += max(c.value(), 0)
			}
			threshold := margin + rounding*l.size*(1+float64(len(l.couplings))/32)
			if least > threshold {
				next[u] = removed
			} else if most <= -threshold {
				next[u] = kept
			}
		})
		if err != nil {
			return err
		}
		par.Copy(m.threads, states, next)
		after := m.countIn(states, open)
		meter.Add(int64(before - after))
		if before-after <= before/10 {
			break
		}
		before = after
	}
	return nil
}
