package pseudoflow

import "context"

// unreached marks a node that the search of a wave has not found yet.
const unreached = cutOff - 1

// wave labels every tree with its exact distance from a deficit, counted in
// trees, and moves all excess downhill in one pass. It costs as much as many
// rounds, but not more for long paths, where rounds take quadratic time. It
// returns how many roots had an excess or a deficit before and after.
func (w *worker) wave(ctx context.Context, g group) (before, after int, err error) {
	before = w.parkStrong(g)
	for _, phase := range []func(u uint32){w.clearIncoming, w.listIncoming} {
		for i, u := range g.members {
			if i%pollNodes == 0 && ctx.Err() != nil {
				return 0, 0, ctx.Err()
			}
			if w.label[u] != cutOff {
				phase(u)
			}
		}
	}
	order, err := w.searchBack(ctx, g)
	if err != nil {
		return 0, 0, err
	}
	w.counts = w.counts[:0]
	for _, u := range g.members {
		if w.label[u] == unreached {
			w.label[u], w.leader[u] = cutOff, maxNodes
		}
		w.nodes[u].cursor = 0
	}
	for i, u := range order {
		if int(w.label[u]) == len(w.counts) {
			w.counts = append(w.counts, 0)
		}
		w.counts[w.label[u]]++
		w.leader[u] = uint32(i)
	}
	for i := len(order) - 1; i >= 0; i-- {
		if i%pollNodes == 0 && ctx.Err() != nil {
			return 0, 0, ctx.Err()
		}
		w.passOn(order[i])
	}
	after = w.parkStrong(g)
	w.limit = unreached
	for _, u := range w.parked {
		w.limit = min(w.limit, max(w.label[u], 1))
	}
	return before, after, nil
}

// pollNodes is the number of nodes between two looks at the context.
const pollNodes = 1 << 14

// parkStrong parks the strong roots that may still reach a deficit, and counts
// them together with the deficits.
func (w *worker) parkStrong(g group) (unbalanced int) {
	w.parked = w.parked[:0]
	for _, u := range g.members {
		if n := &w.nodes[u]; n.isRoot() && n.amount != 0 && w.label[u] != cutOff {
			unbalanced++
			if n.amount > 0 {
				w.parked = append(w.parked, u)
			}
		}
	}
	return unbalanced
}

// The steps into a node fill exactly the unused space after its row. While they
// stand there, the cursor marks their end.

func (w *worker) clearIncoming(u uint32) {
	w.nodes[u].cursor = w.nodes[u].count
	w.label[u] = unreached
}

func (w *worker) listIncoming(u uint32) {
	for _, s := range w.row(&w.nodes[u]) {
		if w.label[s.to()] != cutOff {
			n := &w.nodes[s.to()]
			w.steps[n.first+int64(n.cursor)] = step(u)
			n.cursor++
		}
	}
}

// searchBack labels whole trees breadth first from the deficits, rooting each at
// the node where it is entered. In the order it returns, parents come first.
func (w *worker) searchBack(ctx context.Context, g group) ([]uint32, error) {
	order := g.spare[:0]
	enter := func(root, label uint32) {
		i := len(order)
		for order = append(order, root); i < len(order); i++ {
			w.label[order[i]] = label
			w.eachChild(order[i], func(c uint32) { order = append(order, c) })
		}
	}
	for _, u := range g.members {
		if n := &w.nodes[u]; n.isRoot() && n.amount < 0 {
			enter(u, 0)
		}
	}
	for i := 0; i < len(order); i++ {
		if i%pollNodes == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		n := &w.nodes[order[i]]
		for _, s := range w.steps[n.first+int64(n.count) : n.first+int64(n.cursor)] {
			if u := s.to(); w.label[u] == unreached {
				w.reroot(u)
				enter(u, w.label[order[i]]+1)
			}
		}
	}
	return order, nil
}

// passOn moves what u carries to nodes that the search found earlier, whose
// places in its order are in leader.
func (w *worker) passOn(u uint32) {
	excess, n := w.carry[u], &w.nodes[u]
	if excess == 0 {
		return
	}
	w.carry[u] = 0
	if n.isRoot() {
		n.amount += excess
	} else {
		parent := n.up.to()
		w.carry[parent] += w.raise(u, excess)
	}
	for n.isRoot() && n.amount > 0 && n.cursor < n.count {
		v := w.steps[n.first+int64(n.cursor)].to()
		if w.label[v] == cutOff || w.leader[v] > w.leader[u] {
			n.cursor++
			continue
		}
		s, capacity := w.takeStep(n, n.cursor)
		w.carry[v] += w.send(u, s, capacity, capacity)
	}
}
