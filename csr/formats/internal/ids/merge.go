package ids

import (
	"sync"

	"github.com/linkwinnow/linkwinnow/internal/par"
)

const (
	mergeShards = 64
	// mergedArcBytes is about what an arc takes in a map.
	mergedArcBytes = 40
)

// merger adds up the weights of repeated arcs before they reach the store.
type merger struct {
	c      *Collector
	limit  int // the arcs at which a shard goes to the store; 0 for no limit
	shards [mergeShards]mergeShard
}

// mergeShard holds the arcs of some sources, between provisional ids.
type mergeShard struct {
	sync.Mutex
	weights map[[2]uint32]float64
}

// Merge makes an empty Collector add up repeated arcs as they come, in about so many
// bytes, or in as many as it takes if that is 0. Positions then mean nothing, and the
// nodes are ordered by name. The names must not be numbers, and the weights must be
// whole, so that their sums do not depend on their order.
func (c *Collector) Merge(bytes int64) {
	c.merger = &merger{c: c}
	if bytes > 0 {
		c.merger.limit = int(bytes/mergedArcBytes/mergeShards) + 1
	}
}

func (m *merger) add(arcs Arcs) (err error) {
	added := 0
	for i := 0; i < len(arcs.Ends) && err == nil; {
		from := arcs.Ends[i][0]
		s := &m.shards[from%mergeShards]
		s.Lock()
		if s.weights == nil {
			s.weights = map[[2]uint32]float64{}
		}
		added -= len(s.weights)
		for ; i < len(arcs.Ends) && arcs.Ends[i][0] == from; i++ {
			weight := 1.0
			if len(arcs.Weights) > 0 {
				weight = arcs.Weights[i]
			}
			s.weights[arcs.Ends[i]] += weight
		}
		added += len(s.weights)
		if m.limit > 0 && len(s.weights) >= m.limit {
			err = m.store(s)
		}
		s.Unlock()
	}
	if err != nil || m.limit > 0 {
		return err
	}
	return m.c.account(int64(added) * mergedArcBytes)
}

// store empties a shard into the Collector's store.
func (m *merger) store(s *mergeShard) error {
	b := batch{interned: true}
	for ends, weight := range s.weights {
		b.Add(ends[0], ends[1], weight)
		if len(b.Ends) == par.Block {
			if err := m.c.store.put(b); err != nil {
				return err
			}
			b.Arcs = Arcs{b.Ends[:0], b.Weights[:0]}
		}
	}
	s.weights = nil
	if len(b.Ends) == 0 {
		return nil
	}
	return m.c.store.put(b)
}
