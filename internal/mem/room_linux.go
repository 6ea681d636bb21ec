package mem

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"runtime"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/sys/unix"
)

func systemRooms() []room {
	root := os.DirFS("/")
	rooms := cgroupRooms(root)
	if kib, ok := readNumber(root, "proc/meminfo", "MemAvailable:"); ok {
		rooms = append(rooms, room{bytes: kib << 10, under: "on this machine"})
	}
	for _, m := range mappingLimits {
		var limit unix.Rlimit
		if unix.Getrlimit(m.resource, &limit) == nil && limit.Cur < math.MaxInt64 {
			kib, _ := readNumber(root, "proc/self/status", m.usage)
			rooms = append(rooms, m.room(int64(limit.Cur), kib<<10))
		}
	}
	return rooms
}

// mappingLimit is a limit on the memory that a process maps, whether or not it uses it.
type mappingLimit struct {
	resource int
	usage    string // the key in /proc/self/status of what counts against it
	name     string
	flag     string // of ulimit
	heapStep int64  // by which the runtime's heap grows, as this limit counts it
}

var mappingLimits = []mappingLimit{
	{unix.RLIMIT_AS, "VmSize:", "address-space", "-v", heapArena},
	{unix.RLIMIT_DATA, "VmData:", "data", "-d", heapChunk},
}

// Address space that the runtime takes beyond the bytes that the program asks for.
const (
	heapArena   = 64 << 20 // the heap is reserved by whole arenas
	heapChunk   = 4 << 20  // and made writable by whole chunks
	threadStack = 8 << 20  // of a thread that the C library starts, by default
	// spareThreads is how many the runtime may need for system calls and for itself.
	spareThreads = 8
)

// room returns the room under a limit of which some is mapped. The runtime cannot recover
// from meeting the limit, so this leaves it what it may need for one more step of the heap
// and for its threads.
func (m mappingLimit) room(limit, mapped int64) room {
	threads := int64(runtime.GOMAXPROCS(0)+spareThreads) - readMetric("/sched/threads/total:threads")
	reserve := m.heapStep + max(threads, 1)*threadStack
	// The runtime reuses the address space of the memory that it has given back.
	free := limit - mapped - reserve + released()
	return room{
		bytes:   free,
		under:   fmt.Sprintf("under the %s limit of %v (ulimit %s)", m.name, Size(limit), m.flag),
		ceiling: max(InUse()+free, 1),
	}
}

// readNumber returns the number after key in a file, or its first word if key is empty.
func readNumber(root fs.FS, file, key string) (int64, bool) {
	text, _ := fs.ReadFile(root, file)
	words := append([]string{""}, strings.Fields(string(text))...)
	at := slices.Index(words, key)
	if at < 0 || at+1 == len(words) {
		return 0, false
	}
	n, err := strconv.ParseInt(words[at+1], 10, 64)
	return n, err == nil
}
