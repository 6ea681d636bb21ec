package gaussseidel

import (
	"github.com/linkwinnow/linkwinnow/detect/internal/slab"
	"github.com/linkwinnow/linkwinnow/internal/linalg/vec"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// minEscape is the least escape at which a first guess is used. Below it nearly
// all mass belongs on dangling nodes, and balancing a guess could overflow.
const minEscape = 1e-100

// load brings the restart distributions into the order of the slots, and starts
// each walk from its own, or from its first guess.
func (s *solver[T]) load() error {
	var even lanes
	for lane, w := range s.walks {
		if w.Even {
			even[lane] = 1 / float64(s.shard.Nodes)
		}
	}
	err := s.each(0, 1, func(v *blockState[T], _ *worker) {
		s.findSeeds(v)
		restart(v.shares, v.seeds[:s.width], lanes{1, 1, 1, 1, 1, 1, 1, 1}, even)
		for row, scale := range v.scale {
			for lane := range s.walks {
				v.shares[row*s.width+lane] *= T(scale)
			}
		}
		s.recount(v, v.shares)
	})
	for lane := range s.walks {
		s.onSlots[lane] = s.restartsOnSlots(lane)
	}

	for lane, w := range s.walks {
		if err != nil || w.Start == nil || s.escape(lane) < minEscape {
			continue
		}
		err = s.each(0, 1, func(v *blockState[T], _ *worker) {
			for row, node := range v.nodes {
				v.shares[row*s.width+lane] = T(w.Start[v.lo+uint32(node)] * v.scale[row])
			}
			s.recount(v, v.shares)
		})
	}
	s.balance()
	return err
}

// findSeeds lists the rows of a block at which each walk restarts.
func (s *solver[T]) findSeeds(v *blockState[T]) {
	for lane := range s.walks {
		list := &v.seeds[lane]
		for u, probability := range s.walks[lane].restartsIn(v.block) {
			if s.slot[u] != noSlot {
				list.rows, list.restarts = append(list.rows, uint16(int(s.slot[u])-v.first)), append(list.restarts, probability)
			}
		}
	}
}

// restartsOnSlots returns the share of a walk's restarts that lands on nodes with slots. The
// error bound rests on it, so it is not taken from the shares, which may be float32.
func (s *solver[T]) restartsOnSlots(lane int) float64 {
	if s.walks[lane].Even {
		return float64(s.allSlots) / float64(s.shard.Nodes)
	}
	var sum vec.Total
	for i := range s.states {
		sum.Add(vec.Mass(1, s.states[i].seeds[lane].restarts))
	}
	all, _ := group.Total(s.shard.Group, sum.Value()) // A failure is reported by the next call of solver.each.
	return all
}

// store turns one lane of a block's shares into a walk's scores, for the nodes with slots.
func store[S, T number](s *solver[T], b *block, shares []S, lane int, w *Walk) {
	width, total := s.width, s.total[lane]
	score := func(row int) float64 { return float64(shares[row*width+lane]) / (b.scale[row] * total) }
	if w.Sample != nil {
		for i, u := range b.among(w.Sample) {
			if s.slot[u] != noSlot {
				w.Scores[i] = score(int(s.slot[u]) - b.first)
			}
		}
		return
	}
	own := w.Scores[b.lo:b.hi]
	for row, node := range b.nodes {
		own[node] = score(row)
	}
}

// finish completes the last step: it scores the dangling nodes.
func (s *solver[T]) finish() error {
	return s.each(0, 1, func(v *blockState[T], w *worker) {
		arcs := &v.dangling
		if s.graph != nil {
			arcs = &w.arcs
			arcs.clear()
			v.addDanglingArcs(arcs, slab.Whole(s.graph.In()), s.slot)
			arcs.locate(s.slot)
		}
		inflow := w.rows[:int(v.hi-v.lo)*s.width]
		fill(inflow, s.evenJump[:s.width])
		deliver(arcs, s.collect, s.width, inflow, s.shares)
		for lane := range s.walks {
			s.scoreDangling(v.block, inflow, lane)
		}
	})
}

// scoreDangling scores a block's dangling nodes in one walk. The inflow has a row for
// each node, and lacks only the restarts at seeds.
func (s *solver[T]) scoreDangling(b *block, inflow []float64, lane int) {
	w, width, total := &s.walks[lane], s.width, s.total[lane]
	for u, probability := range w.restartsIn(b) {
		inflow[int(u-b.lo)*width+lane] += probability * s.jump[lane]
	}
	if w.Sample != nil {
		for i, u := range b.among(w.Sample) {
			if s.slot[u] == noSlot {
				w.Scores[i] = inflow[int(u-b.lo)*width+lane] / total
			}
		}
		return
	}
	own := w.Scores[b.lo:b.hi]
	for i, slot := range s.slot[b.lo:b.hi] {
		if slot == noSlot {
			own[i] = inflow[i*width+lane] / total
		}
	}
}

// observe reports a round to the meter and to the walks that ask for it.
func (s *solver[T]) observe(round int) error {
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
func (s *solver[T]) snapshot(lane int) []float64 {
	w := Walk{Scores: mem.Make[float64](s.shard.Own)}
	par.Each(s.threads, len(s.states), func(_, i int) { store(s, s.states[i].block, s.states[i].shares, lane, &w) })
	return w.Scores
}
