package gaussseidel

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// minEscape is the least escape at which a first guess is used. Below it nearly
// all mass belongs on dangling nodes, and balancing a guess could overflow.
const minEscape = 1e-100

// load brings the restart distributions into the order of the slots, and starts
// each walk from its own, or from its first guess.
func (s *solver) load() error {
	var even lanes
	for lane, w := range s.walks {
		s.scores[lane] = w.Scores
		if w.Even {
			even[lane] = 1 / float64(s.shard.Nodes)
		}
	}
	err := s.each(0, 1, func(v *blockState, _ *worker) {
		s.findSeeds(v)
		s.restart(v, v.shares, lanes{1, 1, 1, 1}, even)
		for lane := range s.walks {
			for row, scale := range v.scale {
				v.shares[row*s.width+lane] *= scale
			}
		}
		v.tally = s.measure(v.block, v.shares, v.shares)
	})
	s.onSlots = s.sum().mass

	for lane, w := range s.walks {
		if err != nil || w.Start == nil || s.escape(lane) < minEscape {
			continue
		}
		err = s.each(0, 1, func(v *blockState, _ *worker) {
			for row, node := range v.nodes {
				v.shares[row*s.width+lane] = w.Start[v.lo+uint32(node)] * v.scale[row]
			}
			v.tally = s.measure(v.block, v.shares, v.shares)
		})
	}
	s.balance()
	return err
}

// findSeeds lists the rows of a block at which some walk restarts, unless it is Even.
func (s *solver) findSeeds(v *blockState) {
	if !slices.ContainsFunc(s.walks, func(w Walk) bool { return !w.Even }) {
		return
	}
	for u := v.lo; u < v.hi; u++ {
		var restarts lanes
		sum := 0.0
		for lane, scores := range s.scores[:len(s.walks)] {
			if !s.walks[lane].Even {
				restarts[lane] = scores[u]
				sum += scores[u]
			}
		}
		if sum > 0 && s.slot[u] != noSlot {
			v.seeds, v.restarts = append(v.seeds, uint16(int(s.slot[u])-v.first)), append(v.restarts, restarts[:s.width]...)
		}
	}
}

// store turns a block's shares into the scores of its nodes with slots, for each
// lane whose scores are not nil.
func (s *solver) store(b *block, scores *[Lanes][]float64, shares []float64) {
	for lane, all := range scores {
		if all == nil {
			continue
		}
		own, total := all[b.lo:b.hi], s.total[lane]
		for row, node := range b.nodes {
			own[node] = shares[row*s.width+lane] / (b.scale[row] * total)
		}
	}
}

// finish completes the last step: it scores the dangling nodes.
func (s *solver) finish() error {
	in := s.graph.In()
	return s.each(0, 1, func(v *blockState, w *worker) {
		slots := s.slot[v.lo:v.hi]
		w.arcs.clear()
		for i, slot := range slots {
			if slot == noSlot {
				w.arcs.add(&in, v.lo+uint32(i), uint16(i), 0, 0)
			}
		}
		w.arcs.locate(s.slot)
		inflow := w.rows[:len(slots)*s.width]
		s.fill(inflow, s.evenJump)
		w.arcs.deliver(&s.kernels, inflow, s.shares)
		for i, slot := range slots {
			if slot != noSlot {
				continue
			}
			for lane, scores := range s.scores[:len(s.walks)] {
				score := &scores[int(v.lo)+i]
				*score = (*score*s.jump[lane] + inflow[i*s.width+lane]) / s.total[lane]
			}
		}
	})
}

// observe reports a round to the meter and to the walks that ask for it.
func (s *solver) observe(round int) error {
	if err := s.shard.Group.Err(); err != nil {
		return err
	}
	s.opts.Meter.Add(1)
	for lane, w := range s.walks {
		if w.Observe != nil {
			if err := w.Observe(round, func() []float64 { return s.snapshot(lane) }); err != nil {
				return err
			}
		}
	}
	return nil
}

// snapshot returns the scores of a walk, leaving out the dangling nodes.
func (s *solver) snapshot(lane int) []float64 {
	var scores [Lanes][]float64
	scores[lane] = mem.Make[float64](s.shard.Own)
	par.Each(s.threads, len(s.states), func(_, i int) { s.store(s.states[i].block, &scores, s.states[i].shares) })
	return scores[lane]
}
