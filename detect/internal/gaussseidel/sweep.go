package gaussseidel

import "math"

// round gathers the inflow of every block once, and then calls sweep for it.
func (s *solver) round(sweep func(v *blockState, w *worker)) error {
	for wave := range s.waves {
		if err := s.each(wave, s.waves, func(v *blockState, _ *worker) { s.gatherInflow(v, v.inflow) }); err != nil {
			return err
		}
		if err := s.each(wave, s.waves, sweep); err != nil {
			return err
		}
	}
	return nil
}

// gatherInflow sets the inflow of a block: its restarts, and what other blocks send.
func (s *solver) gatherInflow(v *blockState, inflow []float64) {
	s.restart(v, inflow, s.jump, s.evenJump)
	v.outer.deliver(&s.kernels, inflow, s.shares)
}

// restart sets each row of dst to jump times its restart probability, plus evenJump.
func (s *solver) restart(v *blockState, dst []float64, jump, evenJump lanes) {
	s.fill(dst, evenJump)
	for i, row := range v.seeds {
		for lane, restart := range v.restarts[i*s.width:][:s.width] {
			dst[int(row)*s.width+lane] += jump[lane] * restart
		}
	}
}

// fill sets every row of dst to the same values.
func (s *solver) fill(dst []float64, row lanes) {
	for done := copy(dst, row[:s.width]); done < len(dst); {
		done += copy(dst[done:], dst[:min(done, 1024)])
	}
}

// sweep sweeps a block. Copying its shares first also brings them into the cache.
func (s *solver) sweep(v *blockState, w *worker) {
	copy(w.rows, v.shares)
	for range v.sweeps() {
		s.relax(v.shares, v.shares, v.inflow, v.block)
	}
	v.tally = s.measure(v.block, v.shares, w.rows)
}

// escape returns the chance that a walker on a dangling node is on a node with a
// slot one step later.
func (s *solver) escape(lane int) float64 {
	if s.opts.Uniform {
		return (1-s.damping)*s.onSlots[lane] + s.damping*float64(s.allSlots)/float64(s.shard.Nodes)
	}
	return s.onSlots[lane]
}

// balance sets the ghosts and the restarts that match the present shares. It returns
// the largest change of a walk in its last update, relative to its total.
//
// The dangling nodes hold the mass d that makes them steady: they receive what the
// arcs bring them and their part of the other nodes' restarts, and lose d·escape.
func (s *solver) balance() (change float64) {
	s.shareWithGhosts()
	p, sum := s.damping, s.sum()
	for lane, w := range s.walks {
		d := 1.0 // while they are all that holds mass, any amount will do
		if mass := sum.mass[lane]; mass > 0 {
			d = (sum.lost[lane] + (1-p)*max(1-s.onSlots[lane], 0)*mass) / s.escape(lane)
		}
		total := sum.mass[lane] + d
		jump, everywhere := (1-p)*total, 0.0
		if s.opts.Uniform {
			everywhere = p * d
		} else {
			jump += p * d
		}
		if w.Even {
			everywhere += jump
		}
		s.total[lane], s.jump[lane], s.evenJump[lane] = total, jump, everywhere/float64(s.shard.Nodes)
		change = max(change, sum.change[lane]/total)
	}
	return change
}

// step takes a step of the power method, not in the shares but into the answers
// of the nodes with slots. It sets the bounds and returns the largest.
func (s *solver) step() (bound float64, err error) {
	before := s.sum()
	err = s.each(0, 1, func(v *blockState, w *worker) {
		next := w.rows[:len(v.shares)]
		s.gatherInflow(v, next)
		s.relaxAccurately(next, v.shares, v.block, &w.long)
		v.tally = s.measure(v.block, next, v.shares)
		s.store(v.block, &s.scores, next)
	})
	// A step conserves mass if balance was exact, so any drift counts as error.
	after := s.sum()
	for lane := range s.walks {
		moved := after.change[lane] + math.Abs(after.mass[lane]-before.mass[lane])
		s.walks[lane].Bound = moved / s.total[lane] * s.damping / (1 - s.damping)
		bound = max(bound, s.walks[lane].Bound)
	}
	return bound, err
}
