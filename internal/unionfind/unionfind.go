// Package unionfind keeps disjoint sets of nodes, which several goroutines may join at once without locks.
package unionfind

import "sync/atomic"

// Sets gives each node's parent. That is a smaller node or the node itself, so the leader
// of a set is its least node whatever the order of the unions.
type Sets []uint32

// New returns n sets of one node each.
func New(n int) Sets {
	s := make(Sets, n)
	for u := range s {
		s[u] = uint32(u)
	}
	return s
}

// Find returns the leader of a node's set.
func (s Sets) Find(u uint32) uint32 {
	for {
		parent := atomic.LoadUint32(&s[u])
		above := atomic.LoadUint32(&s[parent])
		if above == parent {
			return parent
		}
		atomic.CompareAndSwapUint32(&s[u], parent, above)
		u = above
	}
}

// Flatten points u at its leader, once all unions are done, and returns that.
func (s Sets) Flatten(u uint32) uint32 {
	leader := s.Find(u)
	if atomic.LoadUint32(&s[u]) != leader {
		atomic.StoreUint32(&s[u], leader)
	}
	return leader
}

// Union joins the sets of two nodes, and returns the leader.
func (s Sets) Union(u, v uint32) uint32 {
	for {
		u, v = s.Find(u), s.Find(v)
		u, v = min(u, v), max(u, v)
		if u == v || atomic.CompareAndSwapUint32(&s[v], v, u) {
			return u
		}
	}
}
