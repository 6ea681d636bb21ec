package mpi

import "github.com/linkwinnow/linkwinnow/internal/mpi/group"

// Transport connects the processes of an MPI job. If it cannot, it ends the job.
type Transport interface {
	group.Transport
	// AllGatherBytes sets all to the concatenation of every process's mine. Those
	// are short, and of one length.
	AllGatherBytes(all, mine []byte)
	Close()
}
