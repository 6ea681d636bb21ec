// Package group builds collective operations on any transport between processes,
// MPI or other.
//
// Every function that takes a Group is collective unless it says otherwise: all
// processes must call it, in the same order. Process 0 is the leader.
package group

import (
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Transport is cluster.Transport.
type Transport interface {
	Index() int
	Size() int
	Exchange(receive, send [][]byte) error
}

// gatherer is a Transport with a faster way to give all processes the same short
// message than Exchange. It sets all to the concatenation of every process's mine.
type gatherer interface {
	AllGatherBytes(all, mine []byte)
}

// Group is the processes of a job, as one of them sees it.
//
// A process that fails must not leave the others waiting. So every collective call
// begins with a roll call, and a process with an error simply returns it up to
// Finish, which answers the next roll call with that error. From then on every call
// on every process returns it, and so does Err.
type Group struct {
	transport Transport
	failure   error
}

// New returns the group that a transport connects. A Group is a Transport too, and
// is returned as it is, so that a caller and a library share one record of failure.
func New(t Transport) *Group {
	if g, ok := t.(*Group); ok {
		return g
	}
	return &Group{transport: t}
}

// Alone returns a group of this process only.
func Alone() *Group { return New(loopback{}) }

type loopback struct{}

func (loopback) Index() int { return 0 }
func (loopback) Size() int  { return 1 }

func (loopback) Exchange(receive, send [][]byte) error {
	copy(receive[0], send[0])
	return nil
}

// Index returns the number of this process. It is not collective.
func (g *Group) Index() int { return g.transport.Index() }

// Size returns the number of processes. It is not collective.
func (g *Group) Size() int { return g.transport.Size() }

// Leads reports whether this process is the leader. It is not collective.
func (g *Group) Leads() bool { return g.Index() == leader }

const leader = 0

// Err returns the failure that has ended the group, or nil. After a failure every collective
// call returns at once, so a run of calls needs only one check, at its end. Err is not
// collective.
func (g *Group) Err() error { return g.failure }

// Finish tells the others the outcome of this process's work. It returns that if it
// is an error, and otherwise the error of any other process.
func (g *Group) Finish(outcome error) error {
	if err := g.rollCall(outcome); outcome == nil {
		return err
	}
	return outcome
}

// rollCall returns the error of the first process that has one.
func (g *Group) rollCall(mine error) error {
	if g.failure != nil {
		return g.failure
	}
	var message []byte
	length := int64(-1)
	if mine != nil {
		message = encodeFailure(mine)
		length = int64(len(message))
	}
	lengths := make([]int64, g.Size())
	if err := g.allGather(mem.Bytes(lengths), mem.Bytes([]int64{length})); err != nil {
		return err
	}
	failed := slices.IndexFunc(lengths, func(length int64) bool { return length >= 0 })
	if failed < 0 {
		return nil
	}
	receive, send := make([][]byte, g.Size()), make([][]byte, g.Size())
	receive[failed] = make([]byte, lengths[failed])
	if failed == g.Index() {
		send = slices.Repeat([][]byte{message}, g.Size())
	}
	if err := g.transfer(receive, send); err != nil {
		return err
	}
	g.failure = decodeFailure(failed, receive[failed])
	return g.failure
}

// Exchange is that of the transport, after a roll call.
func (g *Group) Exchange(receive, send [][]byte) error {
	if err := g.rollCall(nil); err != nil {
		return err
	}
	return g.transfer(receive, send)
}

// transfer is Exchange without a roll call. A transport that fails is not used again.
func (g *Group) transfer(receive, send [][]byte) error {
	if err := g.transport.Exchange(receive, send); err != nil {
		g.failure = fmt.Errorf("process %d cannot reach the others: %w", g.Index(), err)
	}
	return g.failure
}

// allGather sets all to the concatenation of every process's mine, without a roll call.
func (g *Group) allGather(all, mine []byte) error {
	if fast, ok := g.transport.(gatherer); ok {
		fast.AllGatherBytes(all, mine)
		return nil
	}
	receive := make([][]byte, g.Size())
	for q := range receive {
		receive[q] = all[q*len(mine):][:len(mine)]
	}
	return g.transfer(receive, slices.Repeat([][]byte{mine}, g.Size()))
}
