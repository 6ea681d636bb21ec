package mrf

import (
	"context"
	"math"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// distinct counts the different values among scores. Each task scans them all and
// keeps its share of the hash values in a set, so little memory is held at once.
func distinct(ctx context.Context, scores []float64, threads int) (int, error) {
	shares := 1
	if len(scores) > par.Block {
		shares = max(16, par.Workers(threads))
	}
	counts := make([]int, shares)
	sets := make([]hashSet, par.Workers(threads))
	err := par.Run(ctx, threads, shares, func(worker, share int) {
		set := &sets[worker]
		set.reset()
		last := -1.0
		for _, x := range scores {
			// Adding 1 keeps the hash of 0 from being 0; the rest is a bijection.
			hash := (math.Float64bits(math.Abs(x)) + 1) * 0x9e3779b97f4a7c15
			if mine, _ := bits.Mul64(hash, uint64(shares)); int(mine) == share && x != last {
				set.add(hash ^ hash>>32)
				last = x
			}
		}
		counts[share] = set.size
	})
	total := 0
	for _, c := range counts {
		total += c
	}
	return total, err
}

// hashSet holds well-mixed numbers other than 0.
type hashSet struct {
	slots []uint64
	size  int
}

func (s *hashSet) reset() {
	clear(s.slots)
	s.size = 0
}

func (s *hashSet) add(hash uint64) {
	if 2*s.size >= len(s.slots) {
		old := s.slots
		s.slots, s.size = make([]uint64, max(2*len(old), 64)), 0
		for _, h := range old {
			if h != 0 {
				s.add(h)
			}
		}
	}
	mask := uint64(len(s.slots) - 1)
	for i := hash & mask; s.slots[i] != hash; i = (i + 1) & mask {
		if s.slots[i] == 0 {
			s.slots[i] = hash
			s.size++
			return
		}
	}
}
