package cluster

import (
	"fmt"
	"slices"

	"github.com/linkwinnow/linkwinnow/internal/mem"
)

// Transport moves bytes between the processes of a job, which are numbered from 0.
// If it cannot, it ends the job.
type Transport interface {
	Index() int
	Size() int
	// AllGather sets all to the concatenation of every process's mine. Those are
	// short, and of one length.
	AllGather(all, mine []byte)
	// Exchange copies send[q] of each process p into receive[p] of process q, which
	// is of the same length.
	Exchange(receive, send [][]byte)
	Close()
}

// Group is the processes of a job, as one of them sees it.
//
// A process that fails must not leave the others waiting. So every collective call
// begins with a roll call, and a process with an error simply returns it up to
// Close, which answers the next roll call with that error. From then on every call
// on every process returns it.
type Group struct {
	transport Transport
	failure   error
}

// NewGroup returns the group that a transport connects.
func NewGroup(t Transport) *Group { return &Group{transport: t} }

// Index returns the number of this process. It is not collective.
func (g *Group) Index() int { return g.transport.Index() }

// Size returns the number of processes. It is not collective.
func (g *Group) Size() int { return g.transport.Size() }

// Leads reports whether this process is the leader. It is not collective.
func (g *Group) Leads() bool { return g.Index() == leader }

const leader = 0

// Close leaves the group with the outcome of this process's work. It returns that
// if it is an error, and otherwise the error of any other process.
func (g *Group) Close(outcome error) error {
	defer g.transport.Close()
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
		message = []byte(mine.Error())
		length = int64(len(message))
	}
	lengths := make([]int64, g.Size())
	g.transport.AllGather(mem.Bytes(lengths), mem.Bytes([]int64{length}))
	failed := slices.IndexFunc(lengths, func(length int64) bool { return length >= 0 })
	if failed < 0 {
		return nil
	}
	receive, send := make([][]byte, g.Size()), make([][]byte, g.Size())
	receive[failed] = make([]byte, lengths[failed])
	if failed == g.Index() {
		send = slices.Repeat([][]byte{message}, g.Size())
	}
	g.transport.Exchange(receive, send)
	g.failure = fmt.Errorf("process %d: %s", failed, receive[failed])
	return g.failure
}

// Sum replaces each value by its sum over the processes. They all add in the same
// order, which MPI's own reduction does not promise, and so get the same bits.
func (g *Group) Sum(values []float64) error { return sum(g, values) }
