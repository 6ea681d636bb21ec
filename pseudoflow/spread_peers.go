package pseudoflow

import (
	"context"
	"math"
	"slices"
	"sort"

	"github.com/linkwinnow/linkwinnow/csr"
	collective "github.com/linkwinnow/linkwinnow/internal/mpi/group"
	"github.com/linkwinnow/linkwinnow/internal/mpi/spreadcut"
)

// peers are the processes that share a network, as one of them sees them. It is nil for a
// whole network, which only the methods that say so allow.
//
// The methods that take a context are collective. One that fails cancels the context, and
// from then on none sends anything: the others learn of it when this process returns.
type peers struct {
	spreadcut.Problem
	cancel     context.CancelFunc
	failure    error      // of the collective call that failed
	first, own uint32     // the global id of the first own node, and their number
	outbox     [][]uint64 // by process: what the next post sends
	headers    []uint64   // the storage of post
	inbox      [][]uint64 // by process: what the last post brought
}

func newPeers(p spreadcut.Problem, cancel context.CancelFunc) *peers {
	first, end, size := p.Bounds[p.Group.Index()], p.Bounds[p.Group.Index()+1], p.Group.Size()
	return &peers{Problem: p, cancel: cancel, first: first, own: end - first, outbox: make([][]uint64, size), inbox: make([][]uint64, size)}
}

// ghosts returns their number, or 0 for nil.
func (p *peers) ghosts() int {
	if p == nil {
		return 0
	}
	return len(p.Ghosts)
}

func (p *peers) owner(ghost uint32) int {
	global := p.Ghosts[ghost-p.own]
	return sort.Search(len(p.Bounds)-1, func(q int) bool { return p.Bounds[q+1] > global })
}

// address returns the owner of a ghost, and its local id there.
func (p *peers) address(ghost uint32) (process int, node uint32) {
	process = p.owner(ghost)
	return process, p.Ghosts[ghost-p.own] - p.Bounds[process]
}

// ghostOf is the inverse of address.
func (p *peers) ghostOf(process int, node uint32) uint32 {
	i, _ := slices.BinarySearch(p.Ghosts, p.Bounds[process]+node)
	return p.own + uint32(i)
}

// firstGhost returns the position at which the ghosts start in the row of u.
func (p *peers) firstGhost(a csr.Adjacency, u uint32) int64 {
	at := a.Offsets[u+1]
	for at > a.Offsets[u] && a.Neighbors[at-1] >= p.own {
		at--
	}
	return at
}

// try makes a collective call, and tells whether it worked.
func (p *peers) try(ctx context.Context, call func() error) bool {
	if ctx.Err() != nil {
		return false
	}
	p.failure = call()
	if p.failure != nil {
		p.cancel()
	}
	return p.failure == nil
}

func (p *peers) send(process int, words ...uint64) {
	p.outbox[process] = append(p.outbox[process], words...)
}

// pack makes one word of two halves.
func pack(high, low uint32) uint64 { return uint64(high)<<32 | uint64(low) }

func unpack(word uint64) (high, low uint32) { return uint32(word >> 32), uint32(word) }

// headerWords is the room for messages in all the headers that a process sends at once.
const headerWords = 1 << 11

// post moves the outboxes to the inboxes, and tells whether any process sent anything.
// It also replaces each count by its sum over the processes.
//
// Most messages are short, and waiting for the other processes costs more than their length.
// So a header has the counts, the length of the message, and room for its start. A second
// exchange is needed only if some message has more.
func (p *peers) post(ctx context.Context, counts ...*int64) (sent bool) {
	size := p.Group.Size()
	room := headerWords / size
	var words, longMessages int64
	for _, message := range p.outbox {
		words += int64(len(message))
		if len(message) > room {
			longMessages++
		}
	}
	counts = append(counts, &words, &longMessages)
	ours, theirs := make([][]uint64, size), make([][]uint64, size)
	length := len(counts) + 1 + room
	p.headers = slices.Grow(p.headers[:0], 2*size*length)[:2*size*length]
	for q, message := range p.outbox {
		ours[q], theirs[q] = p.headers[2*q*length:][:length], p.headers[(2*q+1)*length:][:length]
		for i, count := range counts {
			ours[q][i] = uint64(*count)
		}
		ours[q][len(counts)] = uint64(len(message))
		copy(ours[q][len(counts)+1:], message)
	}
	if !p.try(ctx, func() error { return collective.Exchange(p.Group, theirs, ours) }) {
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
		p.inbox[q] = slices.Grow(p.inbox[q][:0], coming)[:coming]
		theirs[q] = p.inbox[q][copy(p.inbox[q], header[len(counts)+1:]):]
		ours[q] = p.outbox[q][min(room, len(p.outbox[q])):]
		p.outbox[q] = p.outbox[q][:0]
	}
	if longMessages > 0 && !p.try(ctx, func() error { return collective.Exchange(p.Group, theirs, ours) }) {
		p.dropBuffers()
		return false
	}
	return words > 0
}

// dropBuffers lets go of the storage of long messages.
func (p *peers) dropBuffers() {
	clear(p.outbox)
	clear(p.inbox)
}

// allGather returns the values of each process, of which all give the same number. For nil,
// and after a failure, those are this process's alone.
func allGather[T collective.Word](ctx context.Context, p *peers, mine ...T) [][]T {
	var all []T
	gather := func() (err error) {
		all, err = collective.AllGather(p.Group, mine...)
		return err
	}
	if p == nil || !p.try(ctx, gather) {
		return [][]T{mine}
	}
	return slices.Collect(slices.Chunk(all, len(mine)))
}

// total returns the sum of a number over the processes. It allows nil.
func total[T int64 | float64](ctx context.Context, p *peers, mine T) (sum T) {
	for _, values := range allGather(ctx, p, mine) {
		sum += values[0]
	}
	return sum
}

// joinExtents returns the extent of all shares. It allows nil.
func (p *peers) joinExtents(ctx context.Context, e extent) extent {
	all := extent{lightest: math.Inf(1), leastSupply: math.Inf(1), limit: e.limit}
	for _, x := range allGather(ctx, p, e.supply, e.load, e.lightest, e.leastSupply, float64(e.arcDecimals), float64(e.nodeDecimals)) {
		all.join(extent{supply: x[0], load: x[1], lightest: x[2], leastSupply: x[3], arcDecimals: int(x[4]), nodeDecimals: int(x[5])})
	}
	return all
}

// joinSurveys returns the survey of all shares of a group. It leaves out the steepest node,
// which only exact cuts need. For nil it returns v.
func (p *peers) joinSurveys(ctx context.Context, v survey) survey {
	if p == nil {
		return v
	}
	reals := allGather(ctx, p, v.constant.head, v.constant.tail, v.slope.head, v.slope.tail, v.steepness,
		v.implied.low, v.implied.high, v.degrees, v.weightedLevels)
	all := newSurvey()
	for q, n := range allGather(ctx, p, v.excess.high, int64(v.excess.low), int64(v.nodes), int64(v.anchors)) {
		x := reals[q]
		all.join(survey{
			totals:  totals{constant: double{x[0], x[1]}, slope: double{x[2], x[3]}, steepness: x[4], excess: wide{n[0], uint64(n[1])}},
			implied: interval{x[5], x[6]}, degrees: x[7], weightedLevels: x[8], nodes: int(n[2]), anchors: int(n[3]),
		})
	}
	return all
}
