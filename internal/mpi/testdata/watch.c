// Preloaded into a job, this says of each buffer that MPI is given whether it lies in
// Go's heap. The variable GO_HEAP has an address there, and the heap of the test is small.
#include <mpi.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

static void watch(const char *call, const void *buffer) {
	const long long reach = 256 << 20;
	long long distance = (intptr_t)buffer - strtoll(getenv("GO_HEAP"), NULL, 16);
	fprintf(stderr, "%s: %s\n", call, llabs(distance) < reach ? "in Go's heap" : "elsewhere");
}

int MPI_Isend(const void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
	watch(__func__, buffer);
	return PMPI_Isend(buffer, count, type, peer, tag, comm, request);
}

int MPI_Irecv(void *buffer, int count, MPI_Datatype type, int peer, int tag, MPI_Comm comm, MPI_Request *request) {
	watch(__func__, buffer);
	return PMPI_Irecv(buffer, count, type, peer, tag, comm, request);
}

int MPI_Iallgather(const void *mine, int count, MPI_Datatype type, void *all, int each, MPI_Datatype all_type, MPI_Comm comm, MPI_Request *request) {
	watch(__func__, mine);
	watch(__func__, all);
	return PMPI_Iallgather(mine, count, type, all, each, all_type, comm, request);
}
