package gaussseidel

import (
	"math"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// round gathers the inflow of every block once, and then calls sweep for it.
func (s *solver[T]) round(sweep func(v *blockState[T], w *worker)) error {
	for wave := range s.waves {
		if err := s.each(wave, s.waves, func(v *blockState[T], _ *worker) { s.gatherInflow(v) }); err != nil {
			return err
		}
		if err := s.each(wave, s.waves, sweep); err != nil {
			return err
		}
	}
	return nil
}

// gatherInflow sets the inflow of a block: its restarts, and what other blocks send.
func (s *solver[T]) gatherInflow(v *blockState[T]) {
	restart(v.inflow, v.seeds[:s.width], s.jump, s.evenJump)
	deliver(&v.outer, s.gather, s.width, v.inflow, s.shares)
}

// restart sets each row of dst to jump times its restart probability, plus evenJump.
// It takes the seeds of each lane of a row.
func restart[S number](dst []S, seeds []seedList, jump, evenJump lanes) {
	width := len(seeds)
	fill(dst, evenJump[:width])
	for lane, list := range seeds {
		for i, row := range list.rows {
			dst[int(row)*width+lane] += S(jump[lane] * list.restarts[i])
		}
	}
}

// fill sets every row of dst to the same values.
func fill[S number](dst []S, row []float64) {
	done := min(len(row), len(dst))
	for lane := range done {
		dst[lane] = S(row[lane])
	}
	for done < len(dst) {
		done += copy(dst[done:], dst[:min(done, 1024)])
	}
}

// sweep sweeps a block. Copying its shares first also brings them into the cache.
func (s *solver[T]) sweep(v *blockState[T], w *worker) {
	before := mem.Recast[T](w.rows)
	copy(before, v.shares)
	for range v.sweeps() {
		s.relax(v.shares, v.shares, v.inflow, v.block)
	}
	s.recount(v, before)
}

// escape returns the chance that a walker on a dangling node is on a node with a
// slot one step later.
func (s *solver[T]) escape(lane int) float64 {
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
func (s *solver[T]) balance() (change float64) {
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
		s.walks[lane].RestartRate = jump / total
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
func (s *solver[T]) step() (bound float64, err error) {
	before := s.sum()
	err = s.each(0, 1, func(v *blockState[T], w *worker) {
		next := w.rows[:len(v.shares)]
		restart(next, v.seeds[:s.width], s.jump, s.evenJump)
		deliver(&v.outer, s.collect, s.width, next, s.shares)
		s.advance(next, v.shares, v.block, &w.long)
		v.rowSums = measure(v.block, s.compare, s.width, next, v.shares)
		for lane := range s.walks {
			store(s, v.block, next, lane, &s.walks[lane])
		}
	})
	// A step conserves mass if balance was exact, so any drift counts as error.
	after := s.sum()
	for lane := range s.walks {
		moved := after.change[lane] + math.Abs(after.mass[lane]-before.mass[lane])
		s.walks[lane].Bound = (moved/s.total[lane] + s.rounding) * s.damping / (1 - s.damping)
		bound = max(bound, s.walks[lane].Bound)
	}
	return bound, err
}
