package pseudoflow

import (
	"context"
	"iter"
	"slices"
)

// A wave moves all excess in one pass over a breadth-first order of the trees. It
// costs as much as many rounds, but no more on long paths, where rounds take
// quadratic time. During a wave, leader holds each node's place in the order.

// pollNodes is the number of nodes between two looks at the context.
const pollNodes = 1 << 14

// wave runs the waves that suit a group, and leaves it ready for more rounds. It
// returns how many roots had an excess or a deficit before and after.
func (w *worker) wave(ctx context.Context, g group, mayMoveDeficits bool) (before, after int, err error) {
	before = w.parkStrong(g)
	if mayMoveDeficits && 2*len(w.parked) < before {
		if err := w.pullWave(ctx, g); err != nil {
			return 0, 0, err
		}
	}
	if err := w.pushWave(ctx, g); err != nil {
		return 0, 0, err
	}
	return before, w.parkStrong(g), nil
}

// pushWave labels every tree with its distance from a deficit, counted in trees,
// and sends all excess downhill.
func (w *worker) pushWave(ctx context.Context, g group) error {
	// The search needs the incoming steps in a fixed order, so no thread helps.
	w.unlabel(g.members)
	for block := range slices.Chunk(g.members, pollNodes) {
		w.enterSteps(block)
		if ctx.Err() != nil {
			return ctx.Err()
		}
	}
	order, err := w.search(ctx, g, -1, w.incoming)
	if err != nil {
		return err
	}
	w.closeSearch(g.members)
	w.counts = w.counts[:0]
	for _, u := range order {
		if int(w.label.of(u)) == len(w.counts) {
			w.counts = append(w.counts, 0)
		}
		w.counts[w.label.of(u)]++
	}
	return w.eachLive(ctx, slices.Backward(order), w.pushOn)
}

// pullWave moves all deficits towards the excess. A push wave stops at the nearest
// deficit, so alone it would take one wave for each of a row of small ones.
func (w *worker) pullWave(ctx context.Context, g group) error {
	w.unlabel(g.members)
	order, err := w.search(ctx, g, +1, w.row)
	if err != nil {
		return err
	}
	return w.eachLive(ctx, slices.Backward(order), w.pullOn)
}

func (w *worker) eachLive(ctx context.Context, nodes iter.Seq2[int, uint32], do func(u uint32)) error {
	for i, u := range nodes {
		if i%pollNodes == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if w.label.of(u) != cutOff {
			do(u)
		}
	}
	return nil
}

// search labels whole trees breadth first from the roots whose excess has the given
// sign, and roots each tree where it is entered. Parents precede their children.
func (w *worker) search(ctx context.Context, g group, sign int64, onward func(*node) []step) ([]uint32, error) {
	order := g.spare[:0]
	enter := func(root, label uint32) {
		i := len(order)
		for order = append(order, root); i < len(order); i++ {
			w.label.set(order[i], label)
			w.leader[order[i]] = uint32(i)
			w.eachChild(order[i], func(c uint32) { order = append(order, c) })
		}
	}
	for _, u := range g.members {
		if n := &w.nodes[u]; n.isRoot() && sign*n.amount > 0 && w.label.of(u) == unreached {
			enter(u, 0)
		}
	}
	for done := 0; done < len(order); {
		from := order[done]
		done++
		if done%pollNodes == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		for _, s := range onward(&w.nodes[from]) {
			if u := s.to(); w.label.of(u) == unreached {
				w.reroot(u)
				enter(u, w.label.of(from)+1)
			}
		}
	}
	return order, nil
}

// deliver moves what u carries to its parent, or makes it the excess of a root.
func (w *worker) deliver(u uint32) {
	excess, n := w.carry[u], &w.nodes[u]
	w.carry[u] = 0
	if n.isRoot() {
		n.amount += excess
	} else {
		parent := n.up.to()
		w.carry[parent] += w.raise(u, excess)
	}
}

// pushOn sends the excess that has reached u to nodes earlier in the order.
func (w *worker) pushOn(u uint32) {
	w.deliver(u)
	for n := &w.nodes[u]; n.isRoot() && n.amount > 0 && n.cursor < n.count; {
		v := w.row(n)[n.cursor].to()
		if w.label.of(v) == cutOff || w.leader[v] > w.leader[u] {
			n.cursor++
			continue
		}
		s, capacity := w.takeStep(n, n.cursor)
		w.carry[v] += w.send(u, s, capacity, capacity)
	}
}

// pullOn makes u take over the deficits that it can fill later in the order.
func (w *worker) pullOn(u uint32) {
	n := &w.nodes[u]
	for i := int(n.count) - 1; i >= 0; i-- {
		v := w.row(n)[i].to()
		end := &w.nodes[v]
		if w.label.of(v) == cutOff || w.leader[v] < w.leader[u] || !end.isRoot() || end.amount >= 0 {
			continue
		}
		s, capacity := w.takeStep(n, uint32(i))
		flow := min(-end.amount, capacity)
		w.carry[u] -= flow
		end.amount += flow
		if flow == capacity {
			w.addStep(v, s.back(u), capacity)
		} else {
			w.link(v, s.back(u), flow, capacity)
		}
	}
	w.deliver(u)
}
