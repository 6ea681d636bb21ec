package field

import (
	"context"
	"math"

	"github.com/linkwinnow/linkwinnow/detect/internal/shard"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// bucketBits is the logarithm of the number of buckets into which Levels sorts hash values.
const bucketBits = 8

// buckets are lists of hash values, by their first bits.
type buckets [1 << bucketBits][]uint64

func (b *buckets) add(hash uint64) {
	list := &b[hash>>(64-bucketBits)]
	*list = append(*list, hash)
}

// Levels counts the different values among the scores. It sorts their hash values into
// buckets, leaving out most repeats, and then counts each bucket with a set of its own.
func Levels(ctx context.Context, s *shard.Shard, scores []float64, threads int) (int, error) {
	tasks := (len(scores) + par.Block - 1) / par.Block
	workers := min(par.Workers(threads), max(tasks, 1))
	sorted, recents := make([]buckets, workers), make([][1 << 10]uint64, workers)
	err := par.Run(ctx, workers, tasks, func(worker, task int) {
		for _, x := range scores[task*par.Block : min(len(scores), (task+1)*par.Block)] {
			// Adding 1 keeps the hash of 0 from being 0; the rest is a bijection.
			hash := (math.Float64bits(math.Abs(x)) + 1) * 0x9e3779b97f4a7c15
			hash ^= hash >> 32
			if recent := &recents[worker][hash%uint64(len(recents[worker]))]; *recent != hash {
				*recent = hash
				sorted[worker].add(hash)
			}
		}
	})
	if err == nil && !s.Alone() {
		sorted, err = dealBuckets(s.Group, sorted)
	}
	if err != nil {
		return 0, err
	}
	counts, sets := make([]int, 1<<bucketBits), make([]hashSet, workers)
	err = par.Run(ctx, workers, len(counts), func(worker, bucket int) {
		set := &sets[worker]
		set.reset()
		for i := range sorted {
			for _, hash := range sorted[i][bucket] {
				set.add(hash)
			}
		}
		counts[bucket] = set.size
	})
	if err != nil {
		return 0, err
	}
	levels, err := group.Total(s.Group, int64(par.Prefix(1, counts)))
	return int(levels), err
}

// dealBuckets brings the hash values of each bucket together in one process.
func dealBuckets(g *group.Group, sorted []buckets) ([]buckets, error) {
	send := make([][]uint64, g.Size())
	for i := range sorted {
		for bucket, hashes := range &sorted[i] {
			send[bucket%g.Size()] = append(send[bucket%g.Size()], hashes...)
		}
	}
	hashes, _, err := group.Post(g, send)
	mine := make([]buckets, 1)
	for _, hash := range hashes {
		mine[0].add(hash)
	}
	return mine, err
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
