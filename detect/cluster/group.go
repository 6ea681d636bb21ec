package cluster

import (
	"fmt"

	"github.com/linkwinnow/linkwinnow/internal/mpi/group"
)

// Transport moves bytes between the processes of a group. They must all have the
// same byte order. It is used only from the goroutine that called Run, provided that
// the collective calls are made there too.
type Transport interface {
	// Size returns the number of processes.
	Size() int
	// Index returns the number of this process, from 0 to Size()−1.
	Index() int
	// Exchange sends send[q] to each process q, this one included, and fills
	// receive[q] with what q sends. Sender and receiver agree on each length, which
	// may be 0 or gigabytes. Every process calls it equally often, so it must not wait
	// for its sends to arrive before it starts to receive. It must not keep the slices.
	//
	// After an error it is not called again. The other processes learn of that only
	// when their own calls fail, so close the connections once Run has returned.
	Exchange(receive, send [][]byte) error
}

// Group is the processes that work together, as one of them sees it.
type Group struct{ members *group.Group }

// Leads reports whether this is process 0, which gets the gathered results. It is
// not collective.
func (g *Group) Leads() bool { return g.members.Leads() }

// Run calls work as one process of the group that t connects. It returns the error of
// work, or else that of any other process: when work fails in one process, the
// collective calls of all the others fail too, so that none is left waiting. Their error
// quotes the first, and matches the context's errors or csr.ErrOutOfMemory if that one did.
func Run(t Transport, work func(*Group) error) error {
	if t.Index() < 0 || t.Index() >= t.Size() {
		return fmt.Errorf("the transport has %d processes, so this cannot be process %d", t.Size(), t.Index())
	}
	members := group.New(t)
	return members.Finish(work(&Group{members}))
}
