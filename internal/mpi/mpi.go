//go:build mpi && cgo

package mpi

/*
#cgo pkg-config: ompi-c
#include <mpi.h>
#include <unistd.h>

// MPI_COMM_WORLD and MPI_BYTE are macros that cgo cannot follow.
static MPI_Comm world(void) { return MPI_COMM_WORLD; }

static MPI_Request start_receiving(void *bytes, int size, int peer) {
	MPI_Request request;
	MPI_Irecv(bytes, size, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &request);
	return request;
}

static MPI_Request start_sending(void *bytes, int size, int peer) {
	MPI_Request request;
	MPI_Isend(bytes, size, MPI_BYTE, peer, 0, MPI_COMM_WORLD, &request);
	return request;
}

// all_gather is MPI_Allgather, except that a long wait is spent asleep. Open MPI
// would spin, on a core that the awaited process may need.
static void all_gather(void *all, void *mine, int size) {
	const double spin_seconds = 200e-6;
	const useconds_t nap = 50;
	MPI_Request request;
	MPI_Iallgather(mine, size, MPI_BYTE, all, size, MPI_BYTE, MPI_COMM_WORLD, &request);
	double start = MPI_Wtime();
	for (int done = 0; MPI_Test(&request, &done, MPI_STATUS_IGNORE), !done;) {
		if (MPI_Wtime() - start > spin_seconds) usleep(nap);
	}
}
*/
import "C"

import (
	"fmt"
	"os"
	"runtime"
	"slices"
	"strings"
	"unsafe"
)

// maxMessage is the most bytes in one message, since MPI counts them in 32 bits.
// Tests lower it.
var maxMessage = 1 << 30

// MPI_THREAD_FUNNELED allows calls from the main thread alone. Locking it during
// initialisation keeps the main goroutine there.
func init() { runtime.LockOSThread() }

// Version names the MPI library.
func Version() string {
	var text [C.MPI_MAX_LIBRARY_VERSION_STRING]C.char
	var length C.int
	C.MPI_Get_library_version(&text[0], &length)
	name, _, _ := strings.Cut(C.GoString(&text[0]), ",")
	return name
}

// world is MPI_COMM_WORLD. No call on it returns an error: by default MPI reports
// a failure itself and ends the whole job, which is all that could be done.
type world struct{ index, size int }

// Join connects this process to the others. It may be called once, and it and all
// methods of its result only from the main goroutine.
func Join(launch Launch) (Transport, error) {
	// Open MPI's handlers of faults would displace those of the Go runtime.
	if err := os.Setenv("OMPI_MCA_opal_signal", ""); err != nil {
		return nil, err
	}
	var provided, index, size C.int
	C.MPI_Init_thread(nil, nil, C.MPI_THREAD_FUNNELED, &provided)
	C.MPI_Comm_rank(C.world(), &index)
	C.MPI_Comm_size(C.world(), &size)
	w := world{int(index), int(size)}
	switch {
	case provided < C.MPI_THREAD_FUNNELED:
		w.Close()
		return nil, fmt.Errorf("%s was built without support for threads; use a build that has it", Version())
	case w.size != launch.Size:
		w.Close()
		return nil, fmt.Errorf("%d processes were started, but MPI connects %d; start them with the mpirun of %s, or with srun --mpi=pmix",
			launch.Size, w.size, Version())
	}
	return w, nil
}

func (w world) Index() int { return w.index }
func (w world) Size() int  { return w.size }
func (world) Close()       { C.MPI_Finalize() }

func (world) AllGatherBytes(all, mine []byte) {
	requireMainThread()
	C.all_gather(address(all), address(mine), C.int(len(mine)))
}

// Exchange starts all transfers before it waits for any. Messages between two
// processes arrive in the order they were sent, so the pieces need no tags.
func (w world) Exchange(receive, send [][]byte) error {
	requireMainThread()
	var pinner runtime.Pinner // MPI keeps the addresses between calls
	defer pinner.Unpin()
	var requests []C.MPI_Request
	for peer, buffer := range receive {
		for piece := range slices.Chunk(buffer, maxMessage) {
			pinner.Pin(&piece[0])
			requests = append(requests, C.start_receiving(address(piece), C.int(len(piece)), C.int(peer)))
		}
	}
	for step := range w.size {
		peer := (w.index + step) % w.size // so that not all start with the same one
		for piece := range slices.Chunk(send[peer], maxMessage) {
			pinner.Pin(&piece[0])
			requests = append(requests, C.start_sending(address(piece), C.int(len(piece)), C.int(peer)))
		}
	}
	if len(requests) > 0 {
		C.MPI_Waitall(C.int(len(requests)), &requests[0], C.MPI_STATUSES_IGNORE)
	}
	return nil
}

func address(b []byte) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(b)) }

func requireMainThread() {
	var isMain C.int
	C.MPI_Is_thread_main(&isMain)
	if isMain == 0 {
		panic("mpi: called from a goroutine other than the main one")
	}
}
