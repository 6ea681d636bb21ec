// Package peers carries the messages between the processes that share a network. Package cut
// defines the terms.
package peers

import (
	"context"
	"slices"
	"sort"

	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// Share is how a network is divided among processes. Local ids count a process's own nodes
// first, and then its ghosts.
type Share struct {
	Group *group.Group
	// Process q owns the global nodes in [Bounds[q], Bounds[q+1]).
	Bounds []uint32
	// Ghosts has, in ascending order, the global ids of the other ends of the arcs.
	Ghosts []uint32
	// These copy the values of own nodes to their ghosts in the other processes. They
	// take a value for each local id.
	ShareBytes    func([]uint8) error
	ShareIntegers func([]uint32) error
	ShareReals    func([]float64) error
}

// Peers are the processes that share a network, as one of them sees them. A whole
// network has nil peers, which only the functions that say so accept.
//
// The methods that take a context are collective. One that fails cancels the context, and
// from then on none sends anything: the others learn of it when this process returns.
type Peers struct {
	Share
	cancel     context.CancelFunc
	Failure    error      // of the collective call that failed
	First, Own uint32     // the global id of the first own node, and their number
	Outbox     [][]uint64 // by process: what the next Post sends
	headers    []uint64   // the storage of Post
	Inbox      [][]uint64 // by process: what the last Post brought
}

// New returns the peers of a share. A collective call that fails calls cancel.
func New(p Share, cancel context.CancelFunc) *Peers {
	first, end, size := p.Bounds[p.Group.Index()], p.Bounds[p.Group.Index()+1], p.Group.Size()
	return &Peers{Share: p, cancel: cancel, First: first, Own: end - first, Outbox: make([][]uint64, size), Inbox: make([][]uint64, size)}
}

// GhostCount returns the number of ghosts, or 0 if p is nil.
func (p *Peers) GhostCount() int {
	if p == nil {
		return 0
	}
	return len(p.Ghosts)
}

// Owner returns the process that owns a ghost.
func (p *Peers) Owner(ghost uint32) int {
	global := p.Ghosts[ghost-p.Own]
	return sort.Search(len(p.Bounds)-1, func(q int) bool { return p.Bounds[q+1] > global })
}

// Address returns the owner of a ghost, and its local id there.
func (p *Peers) Address(ghost uint32) (process int, node uint32) {
	process = p.Owner(ghost)
	return process, p.Ghosts[ghost-p.Own] - p.Bounds[process]
}

// GhostOf is the inverse of Address.
func (p *Peers) GhostOf(process int, node uint32) uint32 {
	i, _ := slices.BinarySearch(p.Ghosts, p.Bounds[process]+node)
	return p.Own + uint32(i)
}

// Try makes a collective call, and tells whether it worked.
func (p *Peers) Try(ctx context.Context, call func() error) bool {
	if ctx.Err() != nil {
		return false
	}
	p.Failure = call()
	if p.Failure != nil {
		p.cancel()
	}
	return p.Failure == nil
}

// Send adds words to what the next Post sends to a process.
func (p *Peers) Send(process int, words ...uint64) {
	p.Outbox[process] = append(p.Outbox[process], words...)
}

// Pack makes one word of two halves.
func Pack(high, low uint32) uint64 { return uint64(high)<<32 | uint64(low) }

// Unpack is the inverse of Pack.
func Unpack(word uint64) (high, low uint32) { return uint32(word >> 32), uint32(word) }

// headerWords is the room for messages in all the headers that a process sends at once.
const headerWords = 1 << 11

// Post moves the outboxes to the inboxes, and tells whether any process sent anything.
// It also replaces each count by its sum over the processes.
//
// Most messages are short, and waiting for the other processes costs more than their length.
// So a header has the counts, the length of the message, and room for its start. A second
// exchange is needed only if some message has more.
func (p *Peers) Post(ctx context.Context, counts ...*int64) (sent bool) {
	size := p.Group.Size()
	room := headerWords / size
	var words, longMessages int64
	for _, message := range p.Outbox {
		words += int64(len(message))
		if len(message) > room {
			longMessages++
		}
	}
	counts = append(counts, &words, &longMessages)
	ours, theirs := make([][]uint64, size), make([][]uint64, size)
	length := len(counts) + 1 + room
	p.headers = slices.Grow(p.headers[:0], 2*size*length)[:2*size*length]
	for q, message := range p.Outbox {
		ours[q], theirs[q] = p.headers[2*q*length:][:length], p.headers[(2*q+1)*length:][:length]
		for i, count := range counts {
			ours[q][i] = uint64(*count)
		}
		ours[q][len(counts)] = uint64(len(message))
		copy(ours[q][len(counts)+1:], message)
	}
	if !p.Try(ctx, func() error { return group.Exchange(p.Group, theirs, ours) }) {
		clear(p.headers)
	}
	for i, count := range counts {
		*count = 0
		for _, header := range theirs {
			*count += int64(header[i])
		}
	}
	// From here on, ours and theirs are what the headers had no room for.
	for q, header := range theirs {
		coming := int(header[len(counts)])
		p.Inbox[q] = slices.Grow(p.Inbox[q][:0], coming)[:coming]
		theirs[q] = p.Inbox[q][copy(p.Inbox[q], header[len(counts)+1:]):]
		ours[q] = p.Outbox[q][min(room, len(p.Outbox[q])):]
		p.Outbox[q] = p.Outbox[q][:0]
	}
	if longMessages > 0 && !p.Try(ctx, func() error { return group.Exchange(p.Group, theirs, ours) }) {
		p.DropBuffers()
		return false
	}
	return words > 0
}

// DropBuffers lets go of the storage of long messages.
func (p *Peers) DropBuffers() {
	clear(p.Outbox)
	clear(p.Inbox)
}

// AllGather returns the values of each process. All must give equally many. If p is nil,
// or after a failure, it returns only this process's values.
func AllGather[T group.Word](ctx context.Context, p *Peers, mine ...T) [][]T {
	var all []T
	gather := func() (err error) {
		all, err = group.AllGather(p.Group, mine...)
		return err
	}
	if p == nil || !p.Try(ctx, gather) {
		return [][]T{mine}
	}
	return slices.Collect(slices.Chunk(all, len(mine)))
}

// Total returns the sum of a number over the processes. The peers may be nil.
func Total[T int64 | float64](ctx context.Context, p *Peers, mine T) (sum T) {
	for _, values := range AllGather(ctx, p, mine) {
		sum += values[0]
	}
	return sum
}
