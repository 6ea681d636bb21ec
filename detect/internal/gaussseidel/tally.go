package gaussseidel

import "github.com/linkwinnow/linkwinnow/internal/linalg/vec"

// tally sums up some rows. The assembly knows its layout.
type tally struct {
	change lanes // the L1 distance that their scores have moved
	mass   lanes // the sum of their scores
	lost   lanes // what they send to dangling nodes
}

// measure tallies the rows of a block.
func measure[S, T number](b *block, count counter[S, T], width int, shares []S, before []T) tally {
	var sum tallies
	for lo := 0; lo < len(b.scale); lo += run {
		sum.add(count(shares[lo*width:], before[lo*width:], b.scale[lo:min(lo+run, len(b.scale))], b.toDangling[lo:]), width)
	}
	return sum.value()
}

// recount sets the tally of a block, given its earlier shares.
func (s *solver[T]) recount(v *blockState[T], before []T) {
	v.tally = measure(v.block, s.count, s.width, v.shares, before)
}

// sum adds up the tallies of all blocks, in all processes.
func (s *solver[T]) sum() tally {
	var sum tallies
	for i := range s.states {
		sum.add(s.states[i].tally, s.width)
	}
	return s.sumOverProcesses(sum.value())
}

// tallies is a compensated sum of tallies.
type tallies [Lanes]struct{ change, mass, lost vec.Total }

func (sum *tallies) add(t tally, width int) {
	for lane := range width {
		sum[lane].change.Add(t.change[lane])
		sum[lane].mass.Add(t.mass[lane])
		sum[lane].lost.Add(t.lost[lane])
	}
}

func (sum *tallies) value() (t tally) {
	for lane, s := range sum {
		t.change[lane], t.mass[lane], t.lost[lane] = s.change.Value(), s.mass.Value(), s.lost.Value()
	}
	return t
}
