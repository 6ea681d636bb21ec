package forest

import (
	"context"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/cut/network"
)

// A wave moves all excess in one pass over a breadth-first order of the trees. It
// costs as much as many phases, but no more on long paths, where phases take
// quadratic time.

// wave runs the waves that suit a group, and leaves it ready for more phases. It
// returns how many roots had an excess or a deficit before and after.
func (w *worker) wave(ctx context.Context, g group) (before, after int, err error) {
	before = w.parkLiveRoots(g)
	if !w.KeepDeficits && 2*len(w.parked) < before {
		if err := w.pullWave(ctx, g); err != nil {
			return 0, 0, err
		}
	}
	if err := w.pushWave(ctx, g); err != nil {
		return 0, 0, err
	}
	return before, w.parkLiveRoots(g), nil
}

// pushWave labels every tree with its distance from a deficit, counted in trees,
// and sends all excess towards lower labels.
func (s *searcher) pushWave(ctx context.Context, g group) error {
	s.unlabel(g)
	if err := s.eachLive(ctx, g.members, s.listAsIncoming); err != nil {
		return err
	}
	order, err := s.orderTrees(ctx, g, -1, s.incomingLinks)
	if err != nil {
		return err
	}
	s.closeSearch(g, order)
	slices.Reverse(order)
	return s.eachLive(ctx, order, s.pushOn)
}

// pullWave moves all deficits towards the excess. A push wave stops at the nearest
// deficit, so alone it would take one wave for each of a row of small ones.
func (s *searcher) pullWave(ctx context.Context, g group) error {
	s.unlabel(g)
	order, err := s.orderTrees(ctx, g, +1, func(u uint32) []network.Link { return s.row(&s.nodes[u]) })
	if err != nil {
		return err
	}
	slices.Reverse(order)
	return s.eachLive(ctx, order, s.pullOn)
}

// unlabel makes every node that is not cut off unreached, with no incoming links listed.
func (f *forest) unlabel(g group) {
	for _, u := range g.members {
		if f.label[u] != cutOff {
			f.label[u], f.incoming[u], f.nodes[u].cursor = unreached, 0, 0
		}
	}
}

// listAsIncoming lists the links of u at the nodes that they lead to, in the unused space
// after their rows.
func (f *forest) listAsIncoming(u uint32) {
	for _, l := range f.row(&f.nodes[u]) {
		if v := l.To(); f.label[v] != cutOff {
			n := &f.nodes[v]
			f.links[n.first+int64(n.count+f.incoming[v])] = l.Back(u)
			f.incoming[v]++
		}
	}
}

// incomingLinks returns what listAsIncoming has listed.
func (f *forest) incomingLinks(u uint32) []network.Link {
	n := &f.nodes[u]
	return f.links[n.first+int64(n.count):][:f.incoming[u]]
}

// eachLive calls do for those of some nodes that are not cut off.
func (f *forest) eachLive(ctx context.Context, nodes []uint32, do func(u uint32)) error {
	for i, u := range nodes {
		if i%pollNodes == 0 && ctx.Err() != nil {
			return ctx.Err()
		}
		if f.label[u] != cutOff {
			do(u)
		}
	}
	return nil
}

// orderTrees labels whole trees breadth first from the roots whose excess has the given
// sign, and roots each tree where it is entered. Parents precede their children.
func (f *forest) orderTrees(ctx context.Context, g group, sign int64, onward func(u uint32) []network.Link) ([]uint32, error) {
	order := g.spare[:0]
	enter := func(root, label uint32) {
		i := len(order)
		for order = append(order, root); i < len(order); i++ {
			f.label[order[i]], f.rank[order[i]] = label, uint32(i)
			order = f.appendChildren(order, order[i])
		}
	}
	for _, u := range g.members {
		if sign*f.nodes[u].excess > 0 && f.label[u] == unreached {
			enter(u, 0)
		}
	}
	for done := 0; done < len(order); done++ { //nolint:intrange // order grows in the loop
		if done%pollNodes == 0 && ctx.Err() != nil {
			return nil, ctx.Err()
		}
		from := order[done]
		for _, l := range onward(from) {
			if u := l.To(); f.label[u] == unreached {
				f.reroot(u)
				enter(u, f.label[from]+1)
			}
		}
	}
	return order, nil
}

// pushOn sends the excess that has reached u to nodes of lower rank.
func (f *forest) pushOn(u uint32) {
	n := &f.nodes[u]
	if !n.isRoot() {
		f.pushUp(u)
	}
	for n.isStrongRoot() && n.cursor < n.count {
		v := f.row(n)[n.cursor].To()
		if f.label[v] == cutOff || f.rank[v] > f.rank[u] {
			n.cursor++
			continue
		}
		l, capacity := f.takeLink(n, n.cursor)
		f.pushAlong(u, l, capacity, capacity)
	}
}

// pullOn makes u take over the deficits of higher rank that it can fill.
func (f *forest) pullOn(u uint32) {
	n := &f.nodes[u]
	for i := int(n.count) - 1; i >= 0; i-- {
		v := f.row(n)[i].To()
		end := &f.nodes[v]
		if f.label[v] == cutOff || f.rank[v] < f.rank[u] || end.excess >= 0 {
			continue
		}
		l, capacity := f.takeLink(n, uint32(i))
		flow := min(-end.excess, capacity)
		n.excess -= flow
		end.excess += flow
		if flow == capacity {
			f.addLink(v, l.Back(u), capacity)
		} else {
			f.attach(v, l.Back(u), flow, capacity)
		}
	}
	if !n.isRoot() {
		f.pushUp(u)
	}
}
