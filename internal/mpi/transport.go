package mpi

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
