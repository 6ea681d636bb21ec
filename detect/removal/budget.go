package removal

import (
	"context"
	"slices"
)

// maxPrices limits the search for the price of a removal.
const maxPrices = 40

// withinBudget minimises over the decisions that remove at most m.budget nodes,
// given a quick minimisation that ignored the budget.
//
// For any price, the least priced loss less price·budget is a lower bound. The
// search keeps one decision over the budget and one within, and tries the price at
// which they tie, until no decision beats them there. What gap remains is closed
// by branch and bound, if few nodes are then open.
func (m *model) withinBudget(ctx context.Context, free Result) (Result, error) {
	over := free
	under, err := m.evaluate(ctx, make([]bool, m.nodes))
	if err != nil {
		return Result{}, err
	}
	dual := lagrangian{bound: free.LowerBound, least: free.LowerBound, loose: !free.proved()}
	if free.Count <= m.budget {
		under = free
	}
	for range maxPrices {
		brackets := over.Count > m.budget && under.Count < m.budget && over.Loss < under.Loss
		if !brackets {
			break
		}
		price := (under.Loss - over.Loss) / float64(over.Count-under.Count)
		r, err := m.minimize(ctx, price, quick)
		if err != nil {
			return Result{}, err
		}
		dual.raise(m, price, r)
		if r.priced(price) >= under.priced(price)*(1-optimalGap/100) {
			break
		}
		if r.Count > m.budget {
			over = r
		} else {
			under = r
		}
	}
	best, err := m.bestRepair(ctx, under, over)
	best.LowerBound = dual.bound
	if err != nil || best.proved() {
		return best, err
	}
	if dual.loose {
		r, err := m.minimize(ctx, dual.price, thorough)
		if err != nil {
			return Result{}, err
		}
		dual.raise(m, dual.price, r)
		best, err = m.bestRepair(ctx, best, r)
		if err != nil {
			return Result{}, err
		}
	}
	return m.closeGap(ctx, best, dual)
}

// lagrangian is the best bound on the loss within the budget, and where it was found.
type lagrangian struct {
	bound, price float64
	least        float64 // a bound on the priced loss of all decisions
	loose        bool    // more effort might raise it
}

// raise takes account of a minimisation at the given price.
func (d *lagrangian) raise(m *model, price float64, r Result) {
	if bound := m.safeBound(r.LowerBound, price*float64(m.budget)); bound >= d.bound {
		loose := r.priced(price)-r.LowerBound > optimalGap*r.Loss
		*d = lagrangian{bound: bound, price: price, least: r.LowerBound, loose: loose}
	}
}

// bestRepair repairs two decisions, of which the first is within the budget. It
// returns the best of that one and the two repairs.
func (m *model) bestRepair(ctx context.Context, within, other Result) (Result, error) {
	best := within
	for _, start := range []Result{within, other} {
		r, err := m.evaluate(ctx, m.repair(ctx, start))
		if err != nil {
			return Result{}, err
		}
		if r.Loss < best.Loss {
			best = r
		}
	}
	return best, nil
}

// closeGap fixes the nodes on which all decisions better than best agree, and
// searches the rest if they are few.
func (m *model) closeGap(ctx context.Context, best Result, dual lagrangian) (Result, error) {
	best.LowerBound = dual.bound
	// The priced loss of a better decision exceeds the least by less than this.
	margin := (best.Loss+dual.price*float64(m.budget))*(1+rounding) - dual.least + m.roundingError
	states := m.firstStates()
	if err := m.fixDominated(ctx, states, dual.price, margin); err != nil {
		return Result{}, err
	}
	nodes := m.openNodes(states)
	removalsLeft := m.budget - m.countIn(states, removed)
	if len(nodes) > maxBranched || removalsLeft < 0 {
		return best, nil
	}
	var q quadratic
	q.load(ctx, m, states, dual.price, nodes, indexOf(nodes, m.nodes))
	keep := make([]bool, len(nodes))
	for i, u := range nodes {
		keep[i] = !best.Removed[u]
	}
	if len(nodes)-count(keep) > removalsLeft {
		keep = slices.Repeat([]bool{true}, len(nodes))
	}
	var search branchAndBound
	complete := search.minimize(ctx, &q, keep, dual.price, removalsLeft, int(thorough.visits))
	assign(states, nodes, keep)
	r, err := m.evaluate(ctx, m.decision(states))
	if r.Loss < best.Loss {
		best = r
	}
	best.LowerBound = dual.bound
	if complete {
		best.LowerBound = max(dual.bound, m.safeBound(best.Loss, search.roundingError()))
	}
	return best, err
}

// indexOf returns the position in nodes of each of them, among n in all.
func indexOf(nodes []uint32, n int) []uint32 {
	index := make([]uint32, n)
	for i, u := range nodes {
		index[u] = uint32(i)
	}
	return index
}
