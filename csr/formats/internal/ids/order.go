package ids

import (
	"cmp"
	"context"
	"slices"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/csr/formats/internal/text"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// entry is an interned name and what it is ordered by.
type entry struct {
	key uint64
	id  uint32 // provisional
}

func (c *Collector) name(id uint32) []byte { return c.shards[id%shards].name(id >> shardBits) }

// orderNames resolves a Collector whose batches are all interned.
func (c *Collector) orderNames(ctx context.Context) (*csr.Names, error) {
	var nodes, longest, bytes int
	for s := range c.shards {
		shard := &c.shards[s]
		shard.slots = nil
		nodes, longest, bytes = nodes+shard.len(), max(longest, shard.len()), bytes+len(shard.text)
	}
	if err := mem.Check("ordering the names", int64(bytes+28*nodes)); err != nil {
		return nil, err
	}
	numeric := c.keyByValue()
	order, err := c.sortEntries(ctx, nodes)
	if err != nil {
		return nil, err
	}
	final := mem.Make[uint32](longest << shardBits)
	par.Blocks(c.threads, nodes, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			final[order[u].id] = uint32(u)
		}
	})
	c.renumber = func(ends [][2]uint32) { Renumber(ends, final) }
	defer clear(c.shards[:])
	if !numeric {
		return c.pack(order), ctx.Err()
	}
	numbers := mem.Make[uint64](nodes)
	par.Blocks(c.threads, nodes, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			numbers[u] = order[u].key
		}
	})
	return csr.NumberNames(numbers), nil
}

// keyByValue makes the names' values their keys if all of them are numbers.
func (c *Collector) keyByValue() (numeric bool) {
	var other atomic.Bool
	par.Each(c.threads, shards, func(_, s int) {
		for i := 0; i < c.shards[s].len() && !other.Load(); i++ {
			if _, ok := text.Uint(c.shards[s].name(uint32(i))); !ok {
				other.Store(true)
			}
		}
	})
	if other.Load() {
		return false
	}
	par.Each(c.threads, shards, func(_, s int) {
		for i := range c.shards[s].keys {
			c.shards[s].keys[i], _ = text.Uint(c.shards[s].name(uint32(i)))
		}
	})
	return true
}

// sortEntries is a sample sort. Hashing has made any one shard a random sample,
// so its keys cut all of them into buckets of about equal size.
func (c *Collector) sortEntries(ctx context.Context, nodes int) ([]entry, error) {
	const maxBuckets, leastSample = 1 << 12, 8
	sample := slices.Sorted(slices.Values(c.shards[0].keys))
	var splitters []uint64
	for i, step := 0, max(len(sample)/maxBuckets, leastSample); i < len(sample); i += step {
		splitters = append(splitters, sample[i])
	}
	// A shard's keys mostly ascend, so the last bucket is tried before a search.
	bucketOf := func(key uint64, last int) int {
		if (last == 0 || splitters[last-1] < key) && (last == len(splitters) || key <= splitters[last]) {
			return last
		}
		bucket, _ := slices.BinarySearch(splitters, key)
		return bucket
	}
	cursors := make([]int, (len(splitters)+1)*shards+1) // by bucket and then shard
	par.Each(c.threads, shards, func(_, s int) {
		bucket := 0
		for _, key := range c.shards[s].keys {
			bucket = bucketOf(key, bucket)
			cursors[bucket*shards+s]++
		}
	})
	par.Prefix(c.threads, cursors)
	starts := slices.Clone(cursors)
	order := mem.Make[entry](nodes)
	err := par.Run(ctx, c.threads, shards, func(_, s int) {
		bucket := 0
		for i, key := range c.shards[s].keys {
			bucket = bucketOf(key, bucket)
			order[cursors[bucket*shards+s]] = entry{key, uint32(i<<shardBits | s)}
			cursors[bucket*shards+s]++
		}
		c.shards[s].keys = nil
	})
	if err != nil {
		return nil, err
	}
	return order, par.Run(ctx, c.threads, len(splitters)+1, func(_, bucket int) {
		slices.SortFunc(order[starts[bucket*shards]:starts[(bucket+1)*shards]], func(a, b entry) int { return cmp.Compare(a.key, b.key) })
	})
}

// pack copies the names into one text in their final order.
func (c *Collector) pack(order []entry) *csr.Names {
	offsets := mem.Make[int64](len(order) + 1)
	par.Blocks(c.threads, len(order), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			offsets[u] = int64(len(c.name(order[u].id)))
		}
	})
	packed := mem.Make[byte](int(par.Prefix(c.threads, offsets)))
	par.Blocks(c.threads, len(order), func(lo, hi int) {
		for u := lo; u < hi; u++ {
			copy(packed[offsets[u]:], c.name(order[u].id))
		}
	})
	return csr.PackedNames(packed, offsets)
}
