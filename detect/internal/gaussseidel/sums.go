package gaussseidel

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// rowSums holds three sums over some rows, for each lane. The assembly depends on the order of its fields.
type rowSums struct {
	change lanes // the L1 distance that their scores have moved
	mass   lanes // the sum of their scores
	lost   lanes // what they send to dangling nodes
}

// measure returns the sums over the rows of a block.
func measure[S, T number](b *block, count counter[S, T], width int, shares []S, before []T) rowSums {
	var sum accumulator
	for lo := 0; lo < len(b.scale); lo += run {
		sum.add(count(shares[lo*width:], before[lo*width:], b.scale[lo:min(lo+run, len(b.scale))], b.toDangling[lo:]), width)
	}
	return sum.value()
}

// recount sets the sums of a block, given its earlier shares.
func (s *solver[T]) recount(v *blockState[T], before []T) {
	v.rowSums = measure(v.block, s.count, s.width, v.shares, before)
}

// sum adds up the sums of all blocks, in all processes.
func (s *solver[T]) sum() rowSums {
	var sum accumulator
	for i := range s.states {
		sum.add(s.states[i].rowSums, s.width)
	}
	return s.sumOverProcesses(sum.value())
}

// accumulator adds up rowSums, with compensation for rounding.
type accumulator [Lanes]struct{ change, mass, lost vec.Total }

func (sum *accumulator) add(t rowSums, width int) {
	for lane := range width {
		sum[lane].change.Add(t.change[lane])
		sum[lane].mass.Add(t.mass[lane])
		sum[lane].lost.Add(t.lost[lane])
	}
}

func (sum *accumulator) value() (t rowSums) {
	for lane, s := range sum {
		t.change[lane], t.mass[lane], t.lost[lane] = s.change.Value(), s.mass.Value(), s.lost.Value()
	}
	return t
}
