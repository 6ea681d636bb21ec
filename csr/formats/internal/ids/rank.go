package ids

import (
	"context"
	"math/bits"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// word is 32 bits of a bitmap beside the count of the bits set before them, so
// that one cache line gives a number's rank.
type word struct{ used, before uint32 }

type bitmap []word

func (b bitmap) rank(i uint32) uint32 {
	w := b[i/32]
	return w.before + uint32(bits.OnesCount32(w.used&(1<<(i%32)-1)))
}

// markEnds sets a bit for each end of some arcs, less the least number. Lists are mostly
// sorted by source, which spares half of the look-ups.
func markEnds(marks []uint32, ends [][2]uint32, least uint32) {
	for i := 0; i < len(ends); {
		source := ends[i][0]
		marks[(source-least)/32] |= 1 << ((source - least) % 32)
		for ; i < len(ends) && ends[i][0] == source; i++ {
			target := ends[i][1] - least
			marks[target/32] |= 1 << (target % 32)
		}
	}
}

// rankEnds replaces the ends that markEnds has marked by their ranks.
func (b bitmap) rankEnds(ends [][2]uint32, least uint32) {
	for i := 0; i < len(ends); {
		source := ends[i][0]
		for rank := b.rank(source - least); i < len(ends) && ends[i][0] == source; i++ {
			ends[i][0], ends[i][1] = rank, b.rank(ends[i][1]-least)
		}
	}
}

// rankNumbers resolves a Collector that holds only numbers below 2^32.
func (c *Collector) rankNumbers(ctx context.Context) (*csr.Names, error) {
	if c.numbers == 0 {
		return csr.SequentialNames(0, 0), nil
	}
	least, span := c.least, int(c.largest-c.least)+1
	words := span/32 + 1
	// Each worker marks the numbers that it sees in a bit set of its own, because sharing one is slow.
	// Fewer workers run if the extra sets would outgrow the arcs, or an eighth of the free memory.
	room := max(min(8*c.numbers, mem.Available()/8), 0)
	marks := make([][]uint32, min(int64(par.Workers(c.threads)), 1+room/int64(4*words)))
	for worker := range marks {
		marks[worker] = mem.Make[uint32](words)
	}
	err := par.Try(ctx, len(marks), c.store.len(), func(worker, i int) error {
		b, err := c.store.get(i)
		markEnds(marks[worker], b.Ends, least)
		return err
	})
	if err != nil {
		return nil, err
	}
	used, nodes := bitmap(mem.Make[word](words)), 0
	for i := range used {
		for _, own := range marks {
			used[i].used |= own[i]
		}
		used[i].before = uint32(nodes)
		nodes += bits.OnesCount32(used[i].used)
	}
	if nodes == span {
		c.renumber = func(ends [][2]uint32) {
			for i := 0; least > 0 && i < len(ends); i++ {
				ends[i] = [2]uint32{ends[i][0] - least, ends[i][1] - least}
			}
		}
		return csr.SequentialNames(uint64(least), nodes), nil
	}
	c.renumber = func(ends [][2]uint32) { used.rankEnds(ends, least) }
	numbers := mem.Make[uint64](nodes)
	par.Blocks(c.threads, len(used), func(lo, hi int) {
		for i := lo; i < hi; i++ {
			for w := used[i]; w.used != 0; w.used, w.before = w.used&(w.used-1), w.before+1 {
				numbers[w.before] = uint64(least) + uint64(32*i+bits.TrailingZeros32(w.used))
			}
		}
	})
	return csr.NumberNames(numbers), nil
}
