package forest

import (
	"context"
	"slices"
)

const (
	// A cut spends the work of firstPasses passes over its group before its first wave.
	firstPasses = 8
	// It relabels after every relabelPasses, if it has between fewLabels and manyLabels.
	relabelPasses         = 3
	fewLabels, manyLabels = 8, 512
	// Where paths are long, excess needs more work to use up what a relabelling has found.
	// So it comes one pass later for every labelsPerPass labels.
	labelsPerPass = 64
	// pollWork is the work between two looks at the context.
	pollWork = 1 << 20
)

// cut pushes excess to deficits within a group whose labels and cursors are 0 and
// whose strong roots are parked, until no more can get there. It returns the gap:
// the nodes with that label or more hold all the excess and no deficit, and no
// link leaves them. Size is the work of one pass.
func (w *worker) cut(ctx context.Context, g group, size int64) (gap uint32, err error) {
	w.counts = append(w.counts[:0], len(g.members))
	w.limit = 1
	passes := int64(firstPasses)
	for waves := int64(1); ; waves++ {
		if gap, done, err := w.untilWave(ctx, g, size, passes*size); done || err != nil {
			return gap, err
		}
		before, after, err := w.wave(ctx, g)
		if err != nil {
			return 0, err
		}
		// Waves win where paths are long, and phases where arcs are narrow.
		if 4*after <= 3*before {
			passes = max(passes/2, waves/4, 1)
		} else {
			passes *= 2
		}
	}
}

// untilWave alternates phases with relabellings until the cut is done or the budget is spent.
func (s *searcher) untilWave(ctx context.Context, g group, size, budget int64) (gap uint32, done bool, err error) {
	s.work = 0
	for {
		passes := relabelPasses + int64(len(s.counts))/labelsPerPass
		if gap, done, err := s.phases(ctx, s.work+passes*size, budget); done || err != nil {
			return gap, done, err
		}
		if !s.relabelPays() || s.work >= budget {
			return 0, false, nil
		}
		if err := s.relabel(ctx, g); err != nil {
			return 0, false, err
		}
	}
}

// relabelPays is false with few labels, as the gap is then only a few phases away, and with
// so many that only a wave helps.
func (s *searcher) relabelPays() bool {
	return len(s.counts) > fewLabels && len(s.counts) <= manyLabels
}

// phases discharges the parked roots until the cut is done, or the work reaches soon while
// a relabelling would pay, or else the budget.
//
// Each phase lets labels rise by one more. It goes through the strong roots in
// memory order, and follows each push through while its nodes are in the cache.
func (s *searcher) phases(ctx context.Context, soon, budget int64) (gap uint32, done bool, err error) {
	for len(s.parked) > 0 {
		s.startPhase()
		s.budget = budget
		if s.relabelPays() {
			s.budget = soon
		}
		poll := int64(0)
		for _, root := range s.phase {
			for s.active = append(s.active[:0], root); len(s.active) > 0; {
				if s.work >= poll {
					if err := ctx.Err(); err != nil || s.work >= s.budget {
						return 0, false, err
					}
					poll = min(s.budget, s.work+pollWork)
				}
				last := len(s.active) - 1
				root, s.active = s.active[last], s.active[:last]
				s.discharge(root)
			}
		}
		if gap := slices.Index(s.counts[:s.limit], 0); gap >= 0 {
			return uint32(gap), true, nil
		}
	}
	return cutOff, true, nil
}

// startPhase raises the limit and moves the parked roots to s.phase, each once.
func (s *searcher) startPhase() {
	s.limit++
	for len(s.counts) <= int(s.limit) {
		s.counts = append(s.counts, 0)
	}
	slices.Sort(s.parked)
	s.phase, s.parked = slices.Compact(s.parked), s.phase[:0]
	s.work += int64(len(s.phase)) + int64(s.limit)
}

// parkLiveRoots parks the strong roots that may still reach a deficit, with the limit
// at the lowest of their labels, and counts them together with the deficits.
func (s *searcher) parkLiveRoots(g group) (unbalanced int) {
	s.parked, s.limit = s.parked[:0], unreached
	for _, u := range g.members {
		excess := s.nodes[u].excess
		if excess == 0 || s.label[u] == cutOff {
			continue
		}
		unbalanced++
		if excess > 0 {
			s.parked = append(s.parked, u)
			s.limit = min(s.limit, max(s.label[u], 1))
		}
	}
	return unbalanced
}
