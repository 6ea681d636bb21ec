package ids

import (
	"context"

	"github.com/linkwinnow/linkwinnow/csr"
	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Distinct numbers n items by their names, which name appends to dst on several
// goroutines. It returns the distinct names, and which of them each item has.
func Distinct(ctx context.Context, n, threads int, name func(dst []byte, item int) []byte) (*csr.Names, []uint32, error) {
	c := NewCollector(threads)
	if err := c.AddItems(ctx, n, name); err != nil {
		return nil, nil, err
	}
	names, err := c.Resolve(ctx)
	if err != nil {
		return nil, nil, err
	}
	nodes := mem.Make[uint32](n)
	return names, nodes, c.Drain(ctx, func(position uint64, pairs Arcs) error {
		PlaceItems(nodes, position, pairs)
		return nil
	})
}

// AddItems adds n names at the positions below n. Two of them travel as one arc.
func (c *Collector) AddItems(ctx context.Context, n int, name func(dst []byte, item int) []byte) error {
	encoders := c.Encoders(c.threads)
	return par.Try(ctx, c.threads, (n+par.Block-1)/par.Block, func(worker, task int) error {
		e, buf := encoders[worker], []byte(nil)
		e.Begin(uint64(task * par.Block))
		for item := task * par.Block; item < min(n, (task+1)*par.Block); item += 2 {
			buf = name(buf[:0], item)
			split := len(buf)
			buf = name(buf, min(item+1, n-1))
			e.AddNamed(buf[:split], buf[split:], 1)
		}
		return e.End()
	})
}

// PlaceItems stores the nodes of the items that Drain gave at a position.
func PlaceItems(nodes []uint32, position uint64, pairs Arcs) {
	for i, pair := range pairs.Ends {
		copy(nodes[int(position)+2*i:], pair[:])
	}
}
