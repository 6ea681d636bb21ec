//go:build mpi && cgo

package mpi

/*
#cgo pkg-config: ompi-c
#include <mpi.h>
#include <stdlib.h>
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
	"strings"
	"unsafe"
)

// A message is an equal share of stagingBytes for each process, but no longer than
// maxMessage and no shorter than minMessage.
const (
	stagingBytes = 16 << 20
	minMessage   = 16 << 10
	maxMessage   = 1 << 20
)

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

// linked says whether this build has MPI.
const linked = true

// world is MPI_COMM_WORLD. No call on it returns an error: by default MPI reports
// a failure itself and ends the whole job, which is all that could be done.
//
// All data pass through two staging areas in C's memory. Over InfiniBand, MPI remembers
// which physical pages lie behind a buffer until the C library reports that they are
// gone. Go releases pages by raw system calls, so MPI could go on using the old ones.
type world struct {
	index, size       int
	message           int    // the most bytes in one
	inbound, outbound []byte // room for one message a process
}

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
	w := world{index: int(index), size: int(size)}
	switch {
	case provided < C.MPI_THREAD_FUNNELED:
		w.Close()
		return nil, fmt.Errorf("%s was built without support for threads; use a build that has it", Version())
	case w.size < launch.Size || w.size > launch.Size && !launch.MayBeMore:
		w.Close()
		return nil, fmt.Errorf("%d processes were started, but MPI connects %d; start them with the mpirun of %s, or with srun --mpi=pmix",
			launch.Size, w.size, Version())
	}
	w.message = min(max(stagingBytes/w.size, minMessage), maxMessage)
	w.inbound, w.outbound = allocate(w.size*w.message), allocate(w.size*w.message)
	return w, nil
}

func (w world) Index() int { return w.index }
func (w world) Size() int  { return w.size }

func (w world) Close() {
	C.MPI_Finalize()
	C.free(address(w.inbound))
	C.free(address(w.outbound))
}

func (w world) AllGatherBytes(all, mine []byte) {
	requireMainThread()
	for at := 0; at < len(mine); at += w.message {
		size := copy(w.outbound, w.piece(mine, at))
		C.all_gather(address(w.inbound), address(w.outbound), C.int(size))
		for peer := range w.size {
			copy(all[peer*len(mine)+at:], w.inbound[peer*size:][:size])
		}
	}
}

// Exchange works in rounds, each of which moves one message to and from every process
// that has some left. A round starts all its transfers before it waits for any. Messages
// between two processes arrive in the order they were sent, so they need no tags.
func (w world) Exchange(receive, send [][]byte) error {
	requireMainThread()
	copy(receive[w.index], send[w.index])
	var requests []C.MPI_Request
	for at := 0; ; at += w.message {
		requests = requests[:0]
		for peer := range w.others {
			if size := len(w.piece(receive[peer], at)); size > 0 {
				requests = append(requests, C.start_receiving(address(w.inbound[peer*w.message:]), C.int(size), C.int(peer)))
			}
		}
		for peer := range w.others {
			staged := w.outbound[peer*w.message:]
			if size := copy(staged, w.piece(send[peer], at)); size > 0 {
				requests = append(requests, C.start_sending(address(staged), C.int(size), C.int(peer)))
			}
		}
		if len(requests) == 0 {
			return nil
		}
		C.MPI_Waitall(C.int(len(requests)), &requests[0], C.MPI_STATUSES_IGNORE)
		for peer := range w.others {
			copy(w.piece(receive[peer], at), w.inbound[peer*w.message:])
		}
	}
}

// others yields the other processes from the next one on, so that not all start with the same.
func (w world) others(yield func(peer int) bool) {
	for step := 1; step < w.size; step++ {
		if !yield((w.index + step) % w.size) {
			return
		}
	}
}

// piece returns the message of a buffer that starts at the given byte. It is empty past the end.
func (w world) piece(buffer []byte, at int) []byte {
	return buffer[min(at, len(buffer)):min(at+w.message, len(buffer))]
}

// allocate returns memory from C's allocator. The process ends if there is none.
func allocate(bytes int) []byte { return unsafe.Slice((*byte)(C.malloc(C.size_t(bytes))), bytes) }

func address(b []byte) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(b)) }

func requireMainThread() {
	var isMain C.int
	C.MPI_Is_thread_main(&isMain)
	if isMain == 0 {
		panic("mpi: called from a goroutine other than the main one")
	}
}
