package ids

import (
	"bytes"
	"cmp"
	"context"
	"sync/atomic"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/input/text"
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
	mem.Dropped(int64(bytes + nameOverhead*nodes)) // The slots, and what the shards outgrew.
	if err := mem.Check("ordering the names", int64(bytes+32*nodes)); err != nil {
		return nil, err
	}
	numeric := c.keyByValue()
	order, err := c.sortEntries(ctx)
	if err != nil {
		return nil, err
	}
	mem.Dropped(16 * int64(nodes))
	final := mem.Make[uint32](longest << shardBits)
	par.Blocks(c.threads, nodes, func(lo, hi int) {
		for u := lo; u < hi; u++ {
			final[order[u].id] = uint32(u)
		}
	})
	c.renumber = func(ends [][2]uint32) { Renumber(ends, final) }
	defer mem.Dropped(int64(bytes + nameOverhead*nodes))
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

func (c *Collector) sortEntries(ctx context.Context) ([]entry, error) {
	var starts [shards]int
	for s := range starts {
		starts[s] = c.shards[s].len()
	}
	entries := mem.Make[entry](par.Prefix(1, starts[:]))
	par.Each(c.threads, shards, func(_, s int) {
		for i, key := range c.shards[s].keys {
			entries[starts[s]+i] = entry{key, uint32(i<<shardBits | s)}
		}
		c.shards[s].keys = nil
	})
	mem.Dropped(8 * int64(len(entries)))
	if c.merger != nil {
		return par.Sort(ctx, c.threads, entries, func(a, b entry) int { return bytes.Compare(c.name(a.id), c.name(b.id)) })
	}
	return par.Sort(ctx, c.threads, entries, func(a, b entry) int { return cmp.Compare(a.key, b.key) })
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
