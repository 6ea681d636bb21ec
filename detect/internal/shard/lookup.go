package shard

import (
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/nodeset"
	"github.com/linkwinnow/linkwinnow/internal/par"
)

// Share reaches only the ghosts, which the arcs determine. The functions here fetch the values of any
// nodes from their owners, and need only an outline. After a failure they return zeros, and the group's Err says why.

// Wanted collects the nodes of a Request.
type Wanted struct {
	shard *Shard
	nodes nodeset.Set
}

// Add asks for a global node. Own nodes, and numbers beyond the last node, are ignored.
func (w Wanted) Add(u uint32) {
	if !w.shard.Owns(u) && int(u) < w.shard.Nodes {
		w.nodes.AddShared(u)
	}
}

// Request is some nodes of other processes, whose owners know that this process wants them.
// It takes two bits for each node of the whole graph.
type Request struct {
	shard  *Shard
	nodes  nodeset.Numbering
	counts []int      // of the nodes, by owner
	asked  [][]uint32 // the own nodes that each process wants, by ascending local number
}

// Ask returns the request for the nodes that list adds. It calls list in parallel for each of so many
// items, unless the process works alone.
func Ask(s *Shard, threads, items int, list func(w Wanted, item uint32)) *Request {
	return ask(s, threads, func(w Wanted) {
		par.Blocks(threads, items, func(lo, hi int) {
			for item := lo; item < hi; item++ {
				list(w, uint32(item))
			}
		})
	})
}

// AskFor is Ask for the nodes of some lists.
func AskFor(s *Shard, threads int, lists ...[]uint32) *Request {
	return ask(s, threads, func(w Wanted) {
		for _, nodes := range lists {
			par.Blocks(threads, len(nodes), func(lo, hi int) {
				for _, u := range nodes[lo:hi] {
					w.Add(u)
				}
			})
		}
	})
}

func ask(s *Shard, threads int, fill func(Wanted)) *Request {
	if s.Alone() {
		return &Request{shard: s}
	}
	w := Wanted{s, nodeset.New(s.Nodes)}
	fill(w)
	nodes := w.nodes.Numbering(threads)
	r := AskForFew(s, nodes.List())
	r.nodes = nodes
	return r
}

// AskForFew is Ask for distinct ascending nodes of other processes. It takes no time or memory for the
// rest of the graph, and so allows neither Place nor a Lookup's At.
func AskForFew(s *Shard, nodes []uint32) *Request {
	r, wanted := &Request{shard: s}, s.byOwner(nodes)
	for _, part := range wanted {
		r.counts = append(r.counts, len(part))
	}
	r.asked = s.postNodes(wanted)
	return r
}

// byOwner cuts a list of ascending global nodes into those of each process.
func (s *Shard) byOwner(nodes []uint32) [][]uint32 {
	parts := make([][]uint32, s.Group.Size())
	for q := range parts {
		count, _ := slices.BinarySearch(nodes, s.Bounds[q+1])
		parts[q], nodes = nodes[:count], nodes[count:]
	}
	return parts
}

// postNodes sends each process some of its nodes, and returns the local numbers of those that arrive, by sender.
func (s *Shard) postNodes(wanted [][]uint32) [][]uint32 {
	all, bySender, err := group.Post(s.Group, wanted)
	if err != nil {
		return make([][]uint32, len(wanted))
	}
	for i := range all {
		all[i] -= s.first
	}
	return bySender
}

// Place returns the index of a requested node among a Lookup's Copies.
func (r *Request) Place(u uint32) uint32 { return r.nodes.Of(u) }

// Lookup holds a value for each own node, and a copy for each node of a request. Their type holds no pointer.
type Lookup[T comparable] struct {
	// Own and Copies are each in the order of the nodes.
	Own, Copies []T

	first   uint32
	request *Request
	byOwner [][]T // the parts of Copies
}

// NewLookup returns a lookup whose copies are zero. It is not collective.
func NewLookup[T comparable](r *Request, own []T) *Lookup[T] {
	total := 0
	for _, count := range r.counts {
		total += count
	}
	l := &Lookup[T]{Own: own, Copies: mem.Make[T](total), first: r.shard.first, request: r}
	rest := l.Copies
	for _, count := range r.counts {
		l.byOwner, rest = append(l.byOwner, rest[:count]), rest[count:]
	}
	return l
}

// Fetch returns a lookup whose copies are what their owners have.
func Fetch[T comparable](r *Request, own []T) *Lookup[T] {
	l := NewLookup(r, own)
	l.Refresh()
	return l
}

// At returns where the value of a global node is, which must be own or requested.
func (l *Lookup[T]) At(u uint32) *T {
	if i := uint(u - l.first); i < uint(len(l.Own)) {
		return &l.Own[i]
	}
	return &l.Copies[l.request.nodes.Of(u)]
}

// Refresh sets the copies to what their owners have now. It is collective.
func (l *Lookup[T]) Refresh() {
	r := l.request
	if r.shard.Alone() {
		return
	}
	send := make([][]T, len(r.asked))
	for q, nodes := range r.asked {
		send[q] = Pick(l.Own, nodes)
	}
	_ = group.Exchange(r.shard.Group, l.byOwner, send)
}

// Return sends the copies to their owners. Each replaces its value by the combination with every copy
// of it, in the order of the processes. It is collective.
func (l *Lookup[T]) Return(combine func(own, copied T) T) {
	r := l.request
	if r.shard.Alone() {
		return
	}
	_, received, err := group.Post(r.shard.Group, l.byOwner)
	if err != nil {
		return
	}
	for q, nodes := range r.asked {
		for i, u := range nodes {
			l.Own[u] = combine(l.Own[u], received[q][i])
		}
	}
}

// FetchLists returns the lists of the requested nodes, one after another. The owner of each node
// calls length and list with its local number.
func FetchLists[T comparable](r *Request, length func(u uint32) int, list func(u uint32) []T) []T {
	if r.shard.Alone() {
		return nil
	}
	send := make([][]T, len(r.asked))
	for q, nodes := range r.asked {
		total := 0
		for _, u := range nodes {
			total += length(u)
		}
		send[q] = make([]T, 0, total)
		for _, u := range nodes {
			send[q] = append(send[q], list(u)...)
		}
	}
	all, _, _ := group.Post(r.shard.Group, send)
	return all
}
