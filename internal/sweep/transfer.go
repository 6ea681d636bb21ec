package sweep

import (
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// minEscape is the least escape at which a first guess is used. Below it nearly
// all mass belongs on dangling nodes, and balancing a guess could overflow.
const minEscape = 1e-100

// load brings the restart distributions and first guesses into slot order.
func (s *solver) load() error {
	// The tally of a vector of scores is that of the shares that it gives.
	spread := func(b *block, t *tally, scores []float64) {
		shares, scale := s.rowsOf(b, s.shares), s.scale[b.first:b.end]
		for row, factor := range scale {
			for i := row * s.width; i < (row+1)*s.width; i++ {
				shares[i] = factor * scores[i]
			}
		}
		s.count(b, t, shares)
	}
	err := s.each(0, 1, func(b *block, t *tally) {
		for lane, w := range s.walks {
			s.place(b, s.restarts[lane:], w.Scores)
		}
		spread(b, t, s.rowsOf(b, s.restarts))
	})
	s.live = s.sum().mass

	var guessed []int
	for lane, w := range s.walks {
		if w.Start != nil && s.escape(lane) >= minEscape {
			guessed = append(guessed, lane)
		}
	}
	if err == nil && guessed != nil {
		err = s.each(0, 1, func(b *block, t *tally) {
			copy(s.rowsOf(b, s.inflow), s.rowsOf(b, s.restarts))
			for _, lane := range guessed {
				s.place(b, s.inflow[lane:], s.walks[lane].Start)
			}
			spread(b, t, s.rowsOf(b, s.inflow))
		})
	}
	s.balance()
	return err
}

// place copies a block's values, one a node, to the first lane of dst.
func (s *solver) place(b *block, dst, values []float64) {
	values = values[b.lo:b.hi]
	for i, slot := range s.slot[b.lo:b.hi] {
		if slot != nowhere {
			dst[int(slot)*s.width] = values[i]
		}
	}
}

// store writes the answers. Nodes with slots have theirs in next, one power step
// on from the shares, and dangling nodes take that step here.
func (s *solver) store(next []float64) error {
	return s.each(0, 1, func(b *block, _ *tally) {
		for v := b.lo; v < b.hi; v++ {
			if slot := int(s.slot[v]); s.slot[v] != nowhere {
				for lane := range s.walks {
					s.walks[lane].Scores[v] = next[slot*s.width+lane] * s.unit[slot] / s.total[lane]
				}
				continue
			}
			arriving := s.arriving(v)
			for lane := range s.walks {
				score := &s.walks[lane].Scores[v]
				*score = (s.jump[lane]**score + s.floor[lane] + arriving[lane]) / s.total[lane]
			}
		}
	})
}

// arriving returns the sum of the shares that the arcs into v bring.
func (s *solver) arriving(v uint32) lanes {
	in := s.graph.In()
	var sum totals
	for arc := in.Offsets[v]; arc < in.Offsets[v+1]; arc++ {
		weight, shares := in.Weight(arc), s.shares[int(s.slot[in.Neighbors[arc]])*s.width:]
		for lane := range s.walks {
			sum[lane].Add(weight * shares[lane])
		}
	}
	return sum.value()
}

// observe reports a round to the meter and to the walks that ask for it.
func (s *solver) observe(round int) error {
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
	scores := mem.Make[float64](s.graph.Nodes())
	par.Blocks(s.threads, len(scores), func(lo, hi int) {
		for v := lo; v < hi; v++ {
			if slot := int(s.slot[v]); s.slot[v] != nowhere {
				scores[v] = s.shares[slot*s.width+lane] * s.unit[slot] / s.total[lane]
			}
		}
	})
	return scores
}
