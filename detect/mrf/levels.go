package mrf

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

// shareBits is the logarithm of the number of shares into which distinct cuts the hash values.
const shareBits = 8

// distinct counts the different values among scores. It sorts their hash values into
// shares, leaving out most repeats, and then counts each share with a set of its own.
func distinct(ctx context.Context, scores []float64, threads int) (int, error) {
	type sorter struct {
		recent [1 << 10]uint64
		shares [1 << shareBits][]uint64
	}
	tasks := (len(scores) + par.Block - 1) / par.Block
	workers := min(par.Workers(threads), max(tasks, 1))
	sorters := make([]sorter, workers)
	err := par.Run(ctx, workers, tasks, func(worker, task int) {
		s := &sorters[worker]
		for _, x := range scores[task*par.Block : min(len(scores), (task+1)*par.Block)] {
			// Adding 1 keeps the hash of 0 from being 0; the rest is a bijection.
			hash := (math.Float64bits(math.Abs(x)) + 1) * 0x9e3779b97f4a7c15
			hash ^= hash >> 32
			if recent := &s.recent[hash%uint64(len(s.recent))]; *recent != hash {
				*recent = hash
				share := &s.shares[hash>>(64-shareBits)]
				*share = append(*share, hash)
			}
		}
	})
	if err != nil {
		return 0, err
	}
	counts, sets := make([]int, 1<<shareBits), make([]hashSet, workers)
	err = par.Run(ctx, workers, len(counts), func(worker, share int) {
		set := &sets[worker]
		set.reset()
		for i := range sorters {
			for _, hash := range sorters[i].shares[share] {
				set.add(hash)
			}
		}
		counts[share] = set.size
	})
	return par.Prefix(1, counts), err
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
